package store

import (
	_ "embed"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/finding"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

//go:embed testdata/format1.cypher
var format1 string

//go:embed testdata/format1-optional.cypher
var format1Optional string

//go:embed testdata/format1-second-release.cypher
var format1SecondRelease string

//go:embed testdata/format1-review.cypher
var format1Review string

//go:embed testdata/format1-third-release.cypher
var format1ThirdRelease string

//go:embed testdata/format1-every-node.cypher
var format1EveryNode string

//go:embed testdata/format1-queue.cypher
var format1Queue string

func TestWhatStepsAndLevelsStoredGoesOn(t *testing.T) {
	w := emptyWorld(t)
	w.rows(format1EveryNode)
	result := groups("ab", "cd").withoutDeprecated().inSteps()
	result.EveryNode = true
	receipt := w.replace(Scope{Job: "levels"}, result)
	require.Equal(t, "00000000000000e1", receipt.Identities[0].ID)
	require.Equal(t, finding.Same, receipt.Identities[0].News.Change, "it is compared with the last complete result")
	w.expect(inconsistent)
	w.expect(`MATCH (r:DenseResult) RETURN r.complete`, "true")
	w.clean(Scope{Job: "levels"})
	w.expect(`MATCH (n:!Account) RETURN n.note`, "kept")
}

func TestWhatTheSecondReleaseStoredGoesOn(t *testing.T) {
	w := emptyWorld(t)
	w.rows(format1SecondRelease)
	receipt := w.replace(rings, surprising("abc"))
	require.Equal(t, "00000000000000aa", receipt.Identities[0].ID)
	require.Len(t, receipt.Warnings, 1)
	w.expect(`MATCH (c:DenseCommunity) RETURN c.change, c.userChange, c.risk, c.review, c.standing, c.userLift`, "same grew in May high Monday open null")
	w.expect(`MATCH (c:DensePastCommunity) RETURN c.surprise, c.evidence, c.risk`, "7.5 [d1] null")
}

func TestWhatTheThirdReleaseStoredGoesOn(t *testing.T) {
	const changed, confirmed, dismissed, ended = "d6c70fe2fe0639ed", "86de60812b1fa892", "1c0d41a593b3e9b4", "53baf548fe4cab9b"
	w := emptyWorld(t)
	w.rows(format1ThirdRelease)
	result := surprising("abc", "efg", "hij", "qrs").withoutDeprecated()
	result.Property = "ring"
	result.Learning = &finding.Learning{Cases: 1}
	for _, key := range []string{"b", "d"} {
		result.Suspects = append(result.Suspects, finding.Suspect{Key: key, Ref: graphdb.NodeRef{Key: key}})
	}

	receipt := w.replace(rings, result)

	require.Empty(t, receipt.Warnings)
	require.Equal(t, []string{"c8cf3f13fa5a8feb"}, receipt.Ended)
	w.expect(`MATCH (c:DenseCommunity) RETURN c.id, c.change, c.review, c.leftKeys, c.firstSeen < datetime() - duration('P1D') ORDER BY c.rank`,
		changed+" changed null [d] true", confirmed+" same confirmed null true", ended+" same null null true")
	w.expect(`MATCH (c:DenseRetiredCommunity:DenseDismissed) RETURN c.id, c.note, c.reviewedKeys`, dismissed+" an office [e f g]")
	w.expect(`MATCH (later)-[:CONTINUES]->(earlier) RETURN later.memberKeys, earlier.memberKeys`, "[k l m n o p] [n o p]")
	w.expect(`MATCH (n)-[:IS_DENSE_SUSPECT]->(s:DenseSuspect) RETURN n.key, s.new, s.note ORDER BY n.key`, "b false called", "d true null")
	w.expect(`MATCH (n:Account) WHERE n.ring IS NOT NULL WITH n ORDER BY n.key RETURN n.ring, collect(n.key) AS keys ORDER BY keys`,
		changed+" [a b c]", confirmed+" [h i j]", ended+" [q r s]")
	require.Equal(t, "abchijqrs", w.labelled("DenseMember"))
}

func TestWhatTheThirdReleaseStoredIsCleaned(t *testing.T) {
	w := emptyWorld(t)
	w.rows(format1ThirdRelease)
	w.clean(rings)
	w.expect(`MATCH (n:Account) WHERE n.ring IS NOT NULL OR n:DenseMember OR EXISTS { (n)--() } RETURN n.key`)
	w.expect(`MATCH (n:!Account) RETURN coalesce(n.key, n.memberKeys[0]) AS first, n.note, n:DenseDismissed, n:DenseConfirmed ORDER BY first`,
		"b called false false", "e an office true false", "h null false true")
}

func TestWhatReviewingStoredIsCleaned(t *testing.T) {
	w := emptyWorld(t)
	w.rows(format1Review)
	w.clean(Scope{Job: "loop"})
	w.expect(`MATCH (n) RETURN properties(n) ORDER BY n.key`, "map[key:x]", "map[key:y]")
}

func TestFormat1IsRead(t *testing.T) {
	w := emptyWorld(t)
	w.rows(format1)
	status, err := Status(t.Context(), w.db, rings.Job)
	require.NoError(t, err)
	require.Len(t, status.Runs, 2)
	require.Equal(t, Input{Nodes: 9, Hyperedges: 12, Pins: 24, Rank: 2, Merged: 3, Skipped: 1}, status.Runs[0].Input)
	require.Equal(t, "node-7:41", status.Holders[0].Name)

	ids := w.publish(rings, groups("bce", "fg").as("Flagged").keeping(1))
	require.Equal(t, []string{"00000000000000aa", "00000000000000bb"}, []string{ids[0].ID, ids[1].ID})
	w.expect(`MATCH (c:DenseCommunity {job: 'rings', rank: 1}) RETURN toString(c.firstSeen), c.change`, "2026-01-01T02:00:05Z changed")
	require.Equal(t, "abcefg", w.labelled("Flagged"))
	w.expect(`MATCH (r:DenseRun {job: 'rings'}) RETURN r.sequence, [(r)<--(c:DensePastCommunity) | c.memberKeys] ORDER BY r.sequence`,
		"2 [[a b c]]", "3 []")

	w.clean(rings)
	w.clean(other)
	w.expect(`MATCH (n) WHERE labels(n) <> ['Account'] RETURN coalesce(n.key, n.note) AS name ORDER BY name`, "a", "cleared")
}

func TestWhatIsWrittenIsFormat1AndDocumented(t *testing.T) {
	const shape = `CALL () {
			MATCH (x:!Account) UNWIND keys(x) AS key RETURN labels(x)[0] AS kind, key, valueType(x[key]) AS type
			UNION MATCH ()-[x]->() UNWIND keys(x) AS key RETURN type(x) AS kind, key, valueType(x[key]) AS type
		} RETURN kind, key, type`
	w := emptyWorld(t)
	w.rows(format1)
	w.rows(format1Optional)
	w.rows(format1Review)
	w.rows(format1ThirdRelease)
	w.rows(format1EveryNode)
	w.rows(format1Queue)
	promised := w.rows(shape)

	w = newWorld(t)
	w.publish(rings, groups("ab"))
	result := groups("ab")
	result.Communities[0].UpperBound = new(4.0)
	w.publish(rings, result)
	w.publish(Scope{Job: "other", Partitioned: true}, groups("cd"))
	for _, result := range []Result{surprising("ef"), reweighted("ef"), surprising("ef")} {
		w.publish(Scope{Job: "odd"}, result)
	}
	learned := surprising("efg").withoutDeprecated()
	learned.Findings[0].Suspicion, learned.Findings[0].Core = &finding.Suspicion{Reasons: []string{"why"}}, []string{"e"}
	learned.Suspects = []finding.Suspect{{Key: "e", Ref: graphdb.NodeRef{Key: "e"}, Reasons: []string{"why"}, Cases: []string{"f"}}}
	learned.Learning, learned.Property, learned.Names = &finding.Learning{}, "ring", map[string]string{}
	w.publish(Scope{Job: "odd"}, learned)
	w.rows(`MATCH (a:Account), (b:Account) WHERE a.key < b.key AND b.key < 'f' CREATE (a)-[:PAID]->(b)`)
	w.exits(0, w.start(strings.Fields("run --job levels --all --k 2 --node-label Account --node-key key --write-property group")...))
	w.acquire(claimOf(rings))
	var unpromised []string
	for _, written := range w.rows(shape) { // An empty list has no type.
		if !slices.Contains(promised, strings.Replace(written, "LIST<NOTHING>", "LIST<STRING NOT NULL>", 1)) {
			unpromised = append(unpromised, written)
		}
	}
	require.Empty(t, unpromised, "add these to a fixture")

	page, err := os.ReadFile("../docs/graph-schema.md")
	require.NoError(t, err)
	for _, key := range w.rows(`MATCH (x:!Account) OPTIONAL MATCH (x)-[r]-() UNWIND keys(x) + coalesce(keys(r), []) AS key RETURN DISTINCT key`) {
		require.Contains(t, string(page), "`"+key+"`")
	}
}

func TestFirstIDsAreTheSameInEveryRelease(t *testing.T) {
	require.Equal(t, "1218668f157350b4", FirstID(rings, []string{"b", "a"}))
}

func TestANewerFormatIsRefused(t *testing.T) {
	for _, label := range []string{"DenseRun", "DenseResult"} {
		w := newWorld(t)
		w.publish(rings, groups("ab"))
		early := w.acquire(claimOf(part("north")))
		w.rows(`MATCH (x:` + label + `) SET x.schemaVersion = 2`)
		before := w.everything()

		_, publishing := early.Publish(t.Context(), groups("cd"))
		_, acquiring := Acquire(t.Context(), w.db, claimOf(part("south")))
		_, cleaning := Clean(t.Context(), w.db, claimOf(rings))
		_, reading := Status(t.Context(), w.db, rings.Job)
		for _, err := range []error{publishing, acquiring, cleaning, reading} {
			require.ErrorIs(t, err, fault.ErrData)
			require.ErrorContains(t, err, "schemaVersion 2")
		}
		require.Equal(t, before, w.everything())
		w.publish(other, groups("ab"))
	}
}
