package main_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/cmd/densejob/internal/report"
	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

// A desk is an analyst's database: a random crowd, and cliques a0…a7, b0…b6 and c0…c5.
type desk struct {
	*testing.T
	server *neotest.Server
	flags  string
}

func newDesk(t *testing.T, flags string) desk {
	d := desk{t, neotest.Shared(t), relationships + "--display-property name --k 20 --effort fast " + flags + " "}
	crowd := randomData(1, keys("x", 300), 300, 2)
	for i := range crowd {
		crowd[i].weight = 0.25
	}
	slices.Concat(crowd, clique(keys("a", 8)), clique(keys("b", 7)), clique(keys("c", 6))).asRelationships(t, d.server)
	return d
}

func (d desk) run(flags string, more ...string) report.Run {
	d.Helper()
	return densejob(d.T, d.server.Env(), runWith(d.flags+flags, more...)...).result(d.T)
}

// shows runs the job, and requires each community's first member, size, change and review.
func (d desk) shows(flags string, want ...string) report.Run {
	d.Helper()
	run := d.run(flags)
	var got []string
	for _, c := range run.Communities {
		got = append(got, strings.TrimSpace(fmt.Sprint(c.Members[0], " ", c.Size, " ", c.Change, " ", c.Review)))
	}
	require.Equal(d, want, got)
	return run
}

func (d desk) on(id, change string) {
	d.Helper()
	d.server.Exec(d.T, "MATCH (c:DenseCommunity|DenseRetiredCommunity|DenseDormantCommunity {id: $id}) "+change, graphdb.Params{"id": id})
}

func (d desk) link(members ...string) { clique(members).asRelationships(d.T, d.server) }

// join links a node to each of some others.
func (d desk) join(key string, others []string) {
	var links dataset
	for _, other := range others {
		links = append(links, hyperedge{[]string{key, other}, 1})
	}
	links.asRelationships(d.T, d.server)
}

func (d desk) expect(query string, want ...string) {
	d.Helper()
	require.Equal(d, want, lines(d.T, d.server, query))
}

func TestAGroupThatReturnsIsNoNews(t *testing.T) {
	for _, score := range []string{"value", "surprise"} {
		d := newDesk(t, "--score "+score)
		first := d.shows("--top 2", "a0 8 new", "b0 7 new")
		require.True(t, first.More)
		require.Empty(t, d.shows("--top 1", "a0 8 same").Ended)
		require.Empty(t, d.shows("--contains c0", "c0 6 new").Ended)
		require.Equal(t, first.Communities[1].ID, d.shows("--top 2", "a0 8 same", "b0 7 same").Communities[1].ID)

		d.server.Exec(t, `MATCH (n:Item)-[r:LINK]-() WHERE n.key STARTS WITH 'b' OR n.key = 'a7' DELETE r`)
		d.join("a8", keys("a", 7))
		dry, before := d.run("--top 2 --dry-run"), everything(t, d.server)
		table := densejob(t, d.server.Env(), runWith(d.flags+"--top 2 --dry-run --output=table")...).stdout
		require.Equal(t, before, everything(t, d.server))
		require.True(t, strings.HasPrefix(table, "Communities: 0 new, 1 changed, 1 the same, 1 ended. Waiting for a decision: 2. There are more groups"), table)
		require.Contains(t, table, "Community 1: joined by Item a8; left by Item a7.")
		last := d.shows("--top 2", "a0 8 changed", "c0 6 same")
		require.Equal(t, []string{first.Communities[1].ID}, last.Ended)
		require.Equal(t, dry.Communities, last.Communities)
		d.expect(`MATCH (c:DenseCommunity {rank: 1}) RETURN c.change, c.joinedNames, c.leftKeys`, "changed [Item a8] [a7]")
	}
}

func TestADismissalCoversTheGroupAsItWas(t *testing.T) {
	d := newDesk(t, "--score surprise --top 2")
	office := d.shows("", "a0 8 new", "b0 7 new").Communities[0].ID
	d.on(office, "SET c:DenseDismissed, c.note = 'an office'")
	require.Equal(t, 1, d.shows("", "b0 7 same", "c0 6 new").Dismissed)
	d.expect(`MATCH (n:DenseMember) RETURN DISTINCT left(n.key, 1)`, "b", "c")
	for _, newcomer := range []string{"a8", "a9"} {
		d.join(newcomer, keys("a", 8))
		d.shows("", "b0 7 same", "c0 6 same")
	}
	d.join("ax", keys("a", 10))
	metrics := filepath.Join(t.TempDir(), "job.prom")
	for _, want := range []struct {
		change string
		unseen float64
	}{{"changed", 1}, {"same", 0}} {
		require.Equal(t, office, d.shows("--metrics-file "+metrics, "a0 11 "+want.change+" reopened", "b0 7 same").Communities[0].ID)
		require.Equal(t, want.unseen, gauges(t, metrics)["densejob_new_communities"])
	}
	d.on(office, "REMOVE c.reviewedKeys")
	d.shows("", "b0 7 same", "c0 6 same")
	require.Zero(t, densejob(t, d.server.Env(), "clean").code)
	d.expect(`MATCH (c:!Item) RETURN c:DenseDismissed, c.note`, "true an office")
	d.shows("", "b0 7 new", "c0 6 new")
	d.on(office, "REMOVE c:DenseDismissed")
	d.shows("", "a0 11 same", "b0 7 same")
}

func TestMergesAndSplitsLeadToTheNotes(t *testing.T) {
	d := newDesk(t, "--score surprise")
	first := d.shows("--top 2", "a0 8 new", "b0 7 new").Communities
	d.on(first[0].ID, "SET c:DenseDismissed, c.verdict = 'benign'")
	d.on(first[1].ID, "SET c:DenseConfirmed, c.verdict = 'fraud'")
	for _, key := range keys("b", 7) {
		d.join(key, keys("a", 8))
	}
	merged := d.shows("--top 1", "a0 15 changed reopened", "c0 6 new").Communities[0]
	require.Equal(t, []string{first[0].ID, first[1].ID}, merged.Continues)
	d.expect(`MATCH (:DenseCommunity {rank: 1})-[:CONTINUES*0..]->(c) RETURN c.verdict`, "benign", "fraud")
	d.shows("--top 1", "a0 15 same reopened", "c0 6 same")

	d.on(merged.ID, "REMOVE c:DenseDismissed SET c:DenseConfirmed")
	d.server.Exec(t, `MATCH (u)-[r:LINK]-(v) WHERE u.key =~ '[ab].' AND toInteger(right(u.key, 1)) % 3 <> toInteger(right(v.key, 1)) % 3 DELETE r`)
	d.shows("--top 1", "a0 6 new confirmed", "c0 6 same", "a1 5 new confirmed", "a2 4 new confirmed")
	require.Empty(t, d.shows("--top 1", "a0 6 same confirmed", "c0 6 same", "a1 5 same confirmed", "a2 4 same confirmed").Ended)
	d.expect(`MATCH (:DenseRetiredCommunity {verdict: 'fraud'})<-[:CONTINUES*]-(c:DenseCommunity) RETURN c.size`, "4", "5", "6")
}

func TestDecisionsHoldInPartitionsWithTwoLabelsAfterAReload(t *testing.T) {
	d := newDesk(t, "--node-label Shop --partition-by region --top 1 --trim")
	d.server.Exec(t, `MATCH (n:Item) SET n.region = 'all' WITH n WHERE n.key = 'a7' REMOVE n:Item SET n:Shop`)
	d.on(d.shows("", "Item:a0 8 new").Communities[0].ID, "SET c:DenseDismissed")
	d.server.Exec(t, `MATCH (n:Item|Shop) CREATE (copy:$(labels(n))) SET copy = properties(n) SET n:Old`)
	d.server.Exec(t, `MATCH (u:Old)-[r:LINK]->(v), (a:!Old {key: u.key}), (b:!Old {key: v.key}) CREATE (a)-[:LINK {w: r.w}]->(b)`)
	d.server.Exec(t, `MATCH (n:Old) DETACH DELETE n`)
	d.shows("", "Item:b0 7 new")
}

func TestWritePropertyTouchesOnlyItsOwnValues(t *testing.T) {
	d := newDesk(t, "--write-property ring")
	const coloured = `MATCH (n:Item) WHERE n.ring IS NOT NULL
		RETURN left(n.key, 1), EXISTS { (:DenseCommunity {id: n.ring}) }, count(*)`
	d.server.Exec(t, `MATCH (n {key: 'a0'}) SET n.ring = 'mine'`)
	o := densejob(t, d.server.Env(), runWith(d.flags+"--top 2")...)
	require.Contains(t, strings.Join(o.logged(t, "warn"), ""), "1 of 15 members already have")
	d.expect(coloured, "a false 1", "a true 7", "b true 7")
	d.server.Exec(t, `MATCH (n {key: 'b0'}), (m {key: 'b1'}) SET m.ring = 'edited'`)
	d.server.Exec(t, `MATCH (n {key: 'b2'})-[m:IN_DENSE_COMMUNITY]->() DELETE m`)
	d.run("--top 1")
	d.expect(coloured, "a false 1", "a true 7", "b false 1")
	d.server.Exec(t, `MATCH (c:DenseCommunity) DETACH DELETE c`)
	require.Zero(t, densejob(t, d.server.Env(), "clean").code)
	d.expect(`MATCH (n:Item) WHERE n.ring IS NOT NULL RETURN n.ring`, "edited", "mine")
}

func TestExplainOnlyReads(t *testing.T) {
	d := newDesk(t, "--score surprise --top 2")
	d.server.Exec(t, `CREATE (:Item {key: 'lonely'}), (:Item {key: 'closed'})-[:LINK {w: 1}]->(:Item {key: 'z'})`)
	d.on(d.run("").Communities[1].ID, "SET c:DenseDismissed")
	d.run("")
	d.link(keys("d", 5)...)
	d.link(keys("e", 10)...)
	before := everything(t, d.server)
	for key, want := range map[string]string{
		"a1": "member ", "b1": "dismissed ", "d1": "unlisted below_top", "e1": "unlisted not_yet",
		"lonely": "absent no_links", "closed": "absent node_where", "nobody": "absent no_such_node",
	} {
		args := append(strings.Fields("explain "+key+" "+d.flags), "--node-where", "n.key <> 'closed'")
		var answer report.Answer
		o := densejob(t, d.server.Env(), append(args, "--output=json")...)
		require.NoError(t, json.Unmarshal([]byte(o.stdout), &answer), o.stderr)
		assert.Equal(t, want, answer.Status+" "+answer.Cause, key)
		if key == "a1" {
			assert.Len(t, answer.Links, 7)
			assert.Len(t, answer.History, 2)
			assert.Regexp(t, `(?s)^Item a1: it is in community 1.*in the core.*Item a0`, densejob(t, d.server.Env(), args...).stdout)
		}
	}
	require.Equal(t, before, everything(t, d.server))
}

func TestKnownCasesAndDecisionsGiveSuspects(t *testing.T) {
	d := newDesk(t, "--top 3 --suspects 5")
	densejob(t, d.server.Env(), runWith(d.flags+"--known", "n.key ==")...).requireFailure(t, 2, "--known")
	d.expect(`MATCH (n:!Item) RETURN n`, nil...)
	known := []string{"--known", "n.key IN ['c0', 'c1'] OR n.key STARTS WITH 'b'"}
	first := d.run("", known...)
	require.Equal(t, 9, first.Known.Cases)
	require.False(t, slices.ContainsFunc(first.Communities, func(c finding.Finding) bool { return c.Members[0] == "b0" }), "all known")
	const suspects = `MATCH (n:Item)-[:IS_DENSE_SUSPECT]->(s:DenseSuspect) RETURN n.key, s.new, s.reasons[0], s.note`
	const reason = " linked directly to 2 known cases (Item c0 and Item c1) "
	d.expect(suspects, "c2 true"+reason, "c3 true"+reason, "c4 true"+reason, "c5 true"+reason)

	d.server.Exec(t, `MATCH (s:DenseSuspect) WHERE s.key < 'c4' SET s.note = 'called'`)
	known[1] += " OR n.key = 'c2'"
	require.False(t, *d.run("", known...).Suspects[0].New)
	d.expect(`MATCH (s) WHERE s.note IS NOT NULL RETURN labels(s), s.key`, "[DenseRetiredHistory] c2", "[DenseSuspect] c3")

	d.on(first.Communities[0].ID, "SET c:DenseConfirmed")
	d.on(first.Communities[1].ID, "SET c:DenseDismissed")
	last := d.run("--learn")
	require.Equal(t, []int{first.Communities[0].Size, first.Communities[1].Size}, []int{last.Known.Cases, last.Known.Harmless})
	require.Zero(t, densejob(t, d.server.Env(), "clean").code)
	d.expect(`MATCH (n) WHERE n:DenseSuspect OR EXISTS { (n)-[:IS_DENSE_SUSPECT]-() } RETURN n`, nil...)
}

func TestAListOfKnownKeys(t *testing.T) {
	input := slices.Concat(randomData(1, keys("x", 300), 300, 2), dataset{{keys("a", 4), 1}, {keys("a", 3), 1}}).file(t)
	o := densejob(t, nil, runWith("--suspects 3 --input "+input+" --known-file", tempFile(t, "k.csv", "\ufeffaccount_id\r\n\r\n\"a0\"\r\ngone1\r\n"))...)
	run := o.result(t)
	require.Equal(t, []int{1, 1}, []int{run.Known.Cases, run.Known.Missing})
	require.Equal(t, []string{"linked to the known case a0, through e301", "in a group with a known case"}, run.Suspects[0].Reasons)
	require.Len(t, slices.DeleteFunc(o.logged(t, "warn"), func(w string) bool { return !strings.Contains(w, `"gone1"`) }), 1)
	densejob(t, nil, runWith("--known-file absent --input "+input)...).requireFailure(t, 2, "--known-file")
}

func TestARunThatLearnsDescribesItsGroupsInFull(t *testing.T) {
	input := slices.Concat(randomData(1, keys("x", 300), 300, 2), clique(keys("a", 8)), clique(keys("b", 7))).file(t)
	flags, known := " --k 8 --top 1 --score surprise --input "+input, " --known-file "+tempFile(t, "k.csv", "a0\n")
	plain, learning := densejob(t, nil, runWith(flags)...).result(t).Communities[0], densejob(t, nil, runWith(flags+known)...).result(t).Communities[0]
	require.Equal(t, []float64{28, plain.Lift}, []float64{learning.Value, learning.Lift})
	require.True(t, learning.Significant)

	var answer report.Answer
	require.NoError(t, json.Unmarshal([]byte(densejob(t, nil, strings.Fields("explain b0 --output json"+flags+known)...).stdout), &answer))
	require.Equal(t, []*bool{new(true), new(true)}, []*bool{answer.Group.Significant, answer.Core}, "a group below --top")
}

// Each query of these pages is run in turn, with a run of the job after it, and must return a row.
func TestTheMorningsCypher(t *testing.T) {
	d := newDesk(t, "--job rings --top 3 --known n.key='c0'")
	d.run("")
	for _, key := range keys("b", 7) {
		d.join(key, keys("a", 8))
	}
	best := d.run("").Communities[0]
	for _, name := range []string{"known-cases.md", "reviewing.md"} {
		page, err := os.ReadFile("../../docs/" + name)
		require.NoError(t, err)
		queries := regexp.MustCompile("(?s)```cypher\n(.*?)```").FindAllStringSubmatch(string(page), -1)
		require.NotEmpty(t, queries)
		for _, query := range queries {
			require.NotEmpty(t, d.server.Exec(t, query[1], graphdb.Params{"id": best.ID, "members": best.Members}), query[1])
			if strings.Contains(query[1], "SET") || strings.Contains(query[1], "REMOVE") {
				d.run("")
			}
		}
	}
}

func TestAConfirmationDoesNotSpreadByAMerge(t *testing.T) {
	d := newDesk(t, "--score surprise --top 3")
	d.on(d.run("").Communities[0].ID, "SET c:DenseConfirmed")
	d.server.Exec(t, "MATCH (a:Item), (b:Item) WHERE a.key STARTS WITH 'a' AND b.key STARTS WITH 'b' CREATE (a)-[:LINK {w: 1, passing: true}]->(b)")
	require.Len(t, d.run("").Communities[0].Members, 15)
	d.server.Exec(t, "MATCH ()-[r:LINK {passing: true}]->() DELETE r")
	for range 2 {
		run := d.run("")
		require.Equal(t, []finding.Review{finding.Confirmed, ""}, []finding.Review{run.Communities[0].Review, run.Communities[1].Review})
	}
}
