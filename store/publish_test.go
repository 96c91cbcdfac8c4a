package store

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

const currentMembers = `MATCH (c:DenseCommunity)
	RETURN c.job, c.rank, COLLECT { MATCH (c)<-[:IN_DENSE_COMMUNITY]-(n) RETURN n.key ORDER BY n.key } ORDER BY c.job, c.rank`

func TestPublishWritesTheSchema(t *testing.T) {
	w := newWorld(t)
	result := groups("abc", "de")
	result.Communities[0].UpperBound, result.Communities[0].Optimal = new(6.5), false
	result.Input = Input{Nodes: 16, Hyperedges: 20, Pins: 41, Rank: 3, Merged: 2, Skipped: 1}
	identities := w.publish(rings, result)

	require.Equal(t, FirstID(rings, []string{"c", "a", "b"}), identities[0].ID)
	w.expect(`MATCH (c:DenseCommunity)-[:FOUND_BY]->(r:DenseRun {runId: c.runId})
		RETURN c.job, c.id, c.rank, c.size, c.value, c.density, c.algorithm, c.upperBound, c.optimal, c.joined, c.left,
			c.memberKeys, c.firstSeen = r.finishedAt ORDER BY c.rank`,
		"rings "+identities[0].ID+" 1 3 6 2 stars 6.5 false 3 0 [a b c] true",
		"rings "+identities[1].ID+" 2 2 4 2 stars null null 2 0 [d e] true")
	w.expect(`MATCH (r:DenseRun) RETURN r.job, r.partition, r.schemaVersion, r.sequence, r.nodes, r.hyperedges, r.pins, r.rank,
		r.merged, r.skipped, r.communities, r.bestValue, r.settings, r.startedAt <= r.finishedAt`,
		"rings null 1 1 16 20 41 3 2 1 2 6 {} true")
	w.expect(`MATCH (n:DenseMember)-[m:IN_DENSE_COMMUNITY]->() RETURN DISTINCT keys(n), m.contribution`, "[key] 4")

	w.publish(rings, groups("abcf"))
	w.expect(currentMembers, "rings 1 [a b c f]")
	w.expect(`MATCH (c:DenseCommunity) RETURN c.upperBound, c.optimal, COUNT { (c)-[:FOUND_BY]->() }`, "null null 1")
	require.Equal(t, "abcf", w.labelled("DenseMember"))

	w.publish(rings, groups())
	w.expect(`MATCH (n:DenseCommunity|DenseMember) RETURN n`)
}

func TestMembersAreFoundByTypedKey(t *testing.T) {
	w := emptyWorld(t)
	w.rows(`CREATE (:Account {key: 7, name: 'number'}), (:Account {key: '7', name: 'text'}), (:Account {key: '007', name: 'padded'}),
		(:Person {key: 7, name: 'person'})`)
	result := groups()
	result.Communities = []Community{{Value: 1, Members: []Member{
		{Node: graphdb.NodeRef{Key: "7", Integer: true}}, {Node: graphdb.NodeRef{Key: "007"}},
	}}}
	for range 2 {
		w.publish(rings, result)
		w.expect(`MATCH (n:DenseMember) RETURN n.name ORDER BY n.name`, "number", "padded")
		w.rows(`CREATE INDEX IF NOT EXISTS FOR (n:Account) ON (n.key)`)
		w.rows(`CALL db.awaitIndexes()`)
	}
}

// byElementID turns a result of groups into one of a run without a key property.
func (w world) byElementID(result Result) Result {
	w.Helper()
	result.NodeKey = ""
	for _, community := range result.Communities {
		for i, member := range community.Members {
			rows, err := w.db.Query(w.Context(), `MATCH (n:Account {key: $key}) RETURN elementId(n), `+graphdb.Identity("n"),
				graphdb.Params{"key": member.Node.Key})
			require.NoError(w, err)
			community.Members[i].Node = graphdb.NodeRef{Key: rows[0].At(0).String(), Fingerprint: graphdb.Fingerprint(rows[0].At(1))}
		}
	}
	return result
}

func TestAMemberThatIsGonePublishesNothing(t *testing.T) {
	for name, test := range map[string]struct {
		change  string
		keyless bool
	}{
		"deleted":               {change: `DETACH DELETE n`},
		"relabelled":            {change: `REMOVE n:Account`},
		"key changed":           {change: `SET n.key = 'z'`},
		"key repeated":          {change: `CREATE (:Account {key: 'e'})`},
		"deleted, keyless":      {change: `DETACH DELETE n`, keyless: true},
		"id means another node": {change: `SET n = {key: 'stranger'}`, keyless: true},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.publish(rings, groups("abc"))
			result := groups("abd", "ef")
			if test.keyless {
				result = w.byElementID(result)
			}
			w.rows(`MATCH (n:Account {key: 'e'}) ` + test.change)
			before := w.everything()

			_, err := w.tryPublish(rings, result)
			require.ErrorIs(t, err, fault.ErrData)
			require.ErrorContains(t, err, `("`+result.Communities[1].Members[0].Node.Key+`"); nothing was published`)
			require.Equal(t, before, w.everything())
		})
	}
}

func TestAMemberThatGoesWhileWeWaitForItPublishesNothing(t *testing.T) {
	for _, change := range []string{`DETACH DELETE n`, `SET n.key = 'z'`} {
		w := newWorld(t)
		user := w.begin(`MATCH (n:Account {key: 'b'}) ` + change)
		published := w.publishLater(rings, groups("abc"))
		w.awaitBlocked()
		require.NoError(t, user.commit())
		require.ErrorIs(t, <-published, fault.ErrData, change)
		w.expect(`MATCH (n:DenseCommunity|DenseMember|DenseRun) RETURN n`)
	}
}

func TestHostileNamesStayNames(t *testing.T) {
	for _, name := range []string{"a b", "x`) DETACH DELETE n //", `x\u0060) DETACH DELETE n //`, `back\`, `'"$job{}:&|`, "名前\n"} {
		w := emptyWorld(t)
		w.rows(`UNWIND ['a', 'b', $name] AS key CREATE (n:Account) SET n:$($name), n[$name] = key, n.key = key`, graphdb.Params{"name": name})
		before := w.everything()
		scope := Scope{Job: name, Partition: name, Partitioned: true}
		result := groups("a").as(name + "{rank}")
		result.NodeLabel, result.NodeKey = name, name
		result.Communities[0].Members = append(result.Communities[0].Members, Member{Node: graphdb.NodeRef{Key: name}})

		first := w.publish(scope, result)
		require.Equal(t, first[0].ID, w.publish(scope, result)[0].ID)
		require.Len(t, w.labelled(name+"1"), len("a"+name))
		w.clean(Scope{Job: name})
		require.Equal(t, before, w.everything(), name)
	}
}

func TestCheckLabel(t *testing.T) {
	for _, label := range append(graphdb.OwnLabels(), "", "a\x00", "\xff") {
		require.ErrorIs(t, CheckLabel(label), fault.ErrSettings, label)
	}
	require.NoError(t, CheckLabel("DenseCommunity{rank}"))
}

func TestPartitionsAreSeparateResults(t *testing.T) {
	w := newWorld(t)
	partitions := func() []string {
		names, err := Partitions(t.Context(), w.db, rings.Job)
		require.NoError(t, err)
		return names
	}
	w.publish(other, groups("op"))
	w.publish(rings, groups("mn"))
	w.publish(part("north"), groups("abc"))
	w.publish(part(""), groups("de"))
	w.publish(part("south"), groups("fg"))
	w.publish(part("north"), groups("abh"))
	require.Equal(t, []string{"", "north", "south"}, partitions())
	require.Equal(t, "abdefghop", w.labelled("DenseMember"), "the unpartitioned result is replaced")

	require.Equal(t, Cleaned{Communities: 1, Runs: 2}, w.clean(part("north")))
	require.Equal(t, []string{"", "south"}, partitions())
	require.Equal(t, "defgop", w.labelled("DenseMember"))

	w.publish(rings, groups("ad"))
	require.Empty(t, partitions())
	require.Equal(t, "adop", w.labelled("DenseMember"))
	w.expect(`MATCH (n) WHERE n.partition IS NOT NULL RETURN n`)
}

func TestCleanLeavesNoTrace(t *testing.T) {
	w := newWorld(t)
	w.rows(`MATCH (n {key: 'a'}) SET n:DenseMember`)
	w.publish(other, groups("bc"))
	before := w.everything()
	w.publish(part("north"), groups("abd"))
	w.publish(part("north"), groups("ef"))
	w.publish(part("south"), groups("gh", "ij"))
	w.rows(`CREATE (:DenseLease {job: 'rings', partition: 'west', token: 'crashed', expiresAt: datetime() - duration('PT1S')})`)

	require.Equal(t, Cleaned{Communities: 3, Runs: 3}, w.clean(rings))
	require.Equal(t, before, w.everything())
	require.Zero(t, w.clean(rings))
	w.expect(`SHOW INDEXES YIELD type WHERE type <> 'LOOKUP'`)
}
