package store

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestACommunityKeepsItsNodeAndTheUsersNotes(t *testing.T) {
	w := newWorld(t)
	first := w.publish(rings, groups("abcde", "fg"))
	w.rows(`MATCH (c:DenseCommunity {rank: 1})<-[m]-({key: 'a'}) SET c.note = 'seen', c:Open, m.role = 'boss' CREATE (:Case)-[:ABOUT]->(c)`)
	w.rows(`MATCH (n {key: 'e'}) DETACH DELETE n`)

	second := w.publish(rings, groups("hijklm", "abcn"))
	require.Equal(t, first[0].ID, second[1].ID)
	w.expect(`MATCH (c:DenseCommunity), (r:DenseRun {finishedAt: c.firstSeen}) RETURN r.sequence, c.joinedKeys, c.leftKeys ORDER BY c.rank`,
		"2 null null", "1 [n] [d e]")
	w.expect(`MATCH (:Case)-[:ABOUT]->(c:DenseCommunity:Open)<-[m]-({key: 'a'}) RETURN c.id, c.rank, c.note, m.role, c.joined, c.left`,
		first[0].ID+" 2 seen boss 1 2")
	w.expect(currentMembers, "rings 1 [h i j k l m]", "rings 2 [a b c n]")
	w.expect(`MATCH (c:DenseRetiredCommunity) RETURN c`)
}

func TestAnIDSurvivesAReloadAndAChangeOfKey(t *testing.T) {
	w := newWorld(t)
	id := w.publish(rings, groups("abc"))[0].ID
	w.rows(`MATCH (n:Account) CREATE (:Account {key: n.key}) DETACH DELETE n`)
	require.Equal(t, id, w.publish(rings, groups("abd"))[0].ID)
	require.Equal(t, id, w.publish(rings, w.byElementID(groups("ade")))[0].ID)
	require.Equal(t, id, w.publish(rings, groups("def"))[0].ID)

	w.rows(`MATCH (n:Account) CREATE (:Person {key: n.key})`)
	people := groups("def")
	people.NodeLabel = "Person"
	require.NotEqual(t, id, w.publish(rings, people)[0].ID, "the same keys, but other nodes")
}

func TestAnIDIsNotGivenTwice(t *testing.T) {
	w := newWorld(t)
	id := w.publish(rings, groups("abc"))[0].ID
	w.publish(rings, groups("bcd"))
	w.publish(rings, groups("cde"))
	w.publish(rings, groups("def"))
	last := w.publish(rings, groups("abc", "def"))
	require.Equal(t, id, last[1].ID)
	require.NotEqual(t, id, last[0].ID)
}

func TestAnEndedCommunityWithUserDataIsRetired(t *testing.T) {
	for _, test := range []struct{ add, undo string }{
		{`SET c.label = 'fraud'`, `REMOVE c.label`},
		{`SET c:Open`, `REMOVE c:Open`},
		{`CREATE (c)-[:FOUND_BY]->(n)`, `MATCH (c)-[r]-() DELETE r`},
		{`CREATE (n)-[:IN_DENSE_COMMUNITY]->(c)`, `MATCH (c)-[r]-() DELETE r`},
	} {
		w := newWorld(t)
		first := w.publish(rings, groups("abc", "de"))[0]
		w.rows(`MATCH (c:DenseCommunity {rank: 1}), (n {key: 'p'}) ` + test.add)
		retired := func() {
			w.expect(`MATCH (c:DenseRetiredCommunity) RETURN c.id, c:DenseCommunity, c.memberKeys, c.retiredAt IS NOT NULL,
				COUNT { (c)--(n) WHERE n:DenseRun OR n.key <> 'p' }`, first.ID+" false [a b c] true 0")
		}
		w.publish(rings, groups("fg").keeping(0))
		retired()
		require.Equal(t, "fg", w.labelled("DenseMember"))

		back := w.publish(rings, groups("abh"))[0]
		require.Equal(t, first.ID, back.ID)
		w.expect(`MATCH (c:DenseCommunity) RETURN c:DenseRetiredCommunity, c.retiredAt, c.joined, c.left, c.firstSeen < c.lastSeen`, "false null 1 1 true")

		w.publish(rings, groups("abc"))
		require.Equal(t, 1, w.clean(rings).Retired)
		retired()
		w.rows(`MATCH (c:DenseRetiredCommunity) ` + test.undo)
		w.clean(rings)
		w.expect(`MATCH (n:!Account) RETURN n`)
	}
}

func TestANoteWrittenWhileItsCommunityEndsSurvives(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("abc"))
	analyst := w.begin(`MATCH (c:DenseCommunity) SET c.note = 'late'`)
	published := w.publishLater(rings, groups("de"))
	w.awaitBlocked()
	require.NoError(t, analyst.commit())
	require.NoError(t, <-published)
	w.expect(`MATCH (c:DenseRetiredCommunity) RETURN c.note`, "late")
}

func TestHistoryKeepsTheLatestRuns(t *testing.T) {
	const history = `MATCH (r:DenseRun)
		RETURN r.sequence, [(r)<-[:FOUND_BY]-(c:DensePastCommunity {runId: r.runId}) | c.memberKeys] ORDER BY r.sequence`
	w := newWorld(t)
	for _, word := range []string{"ab", "abc", "abd", "ef"} {
		w.publish(rings, groups(word).keeping(2))
	}
	w.expect(history, "2 [[a b c]]", "3 [[a b d]]", "4 []")
	w.expect(`MATCH (c:DensePastCommunity) RETURN count(DISTINCT c.id), count(*)`, "1 2")

	w.rows(`MATCH (r:DenseRun {sequence: 2}), (c:DensePastCommunity {memberKeys: ['a', 'b', 'd']}) SET r.note = 'audit', c.note = 'odd'`)
	w.publish(rings, groups("ef").keeping(0))
	w.expect(history, "5 []")
	require.Equal(t, Cleaned{Communities: 1, Runs: 1, Retired: 2}, w.clean(rings))
	w.expect(`MATCH (x:!Account) RETURN labels(x), x.retiredFrom, x.note ORDER BY x.note`,
		"[DenseRetiredHistory] DenseRun audit", "[DenseRetiredHistory] DensePastCommunity odd")
	w.rows(`MATCH (x:DenseRetiredHistory) REMOVE x.note`)
	w.clean(rings)
	w.expect(`MATCH (x:!Account) RETURN x`)
}
