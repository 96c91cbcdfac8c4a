package store

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestContinuations(t *testing.T) {
	for name, test := range map[string]struct {
		previous, next string // a word for each community; one in capitals is retired
		want           map[int]int
	}{
		"most stay":              {"abcde", "abcxy", map[int]int{0: 0}},
		"half is not most":       {"abcd", "abxy", map[int]int{}},
		"growth":                 {"ab", "abcdefg", map[int]int{0: 0}},
		"ranks swap":             {"abc def", "def abc", map[int]int{0: 1, 1: 0}},
		"split":                  {"abcde", "de abc", map[int]int{1: 0}},
		"merge takes the larger": {"ab cde", "abcde", map[int]int{0: 1}},
		"tie takes better rank":  {"ab cd", "abcd", map[int]int{0: 0}},
		"current before retired": {"ABCD ab", "abcd", map[int]int{0: 1}},
	} {
		var previous []predecessor
		for word := range strings.FieldsSeq(test.previous) {
			lower := strings.ToLower(word)
			previous = append(previous, predecessor{size: len(word), retired: word != lower, members: strings.Split(lower, "")})
		}
		var next []successor
		for word := range strings.FieldsSeq(test.next) {
			next = append(next, successor{keys: strings.Split(word, ""), members: strings.Split(word, "")})
		}
		got := map[int]int{}
		for n, pair := range continuations(previous, next) {
			got[n] = pair.previous
		}
		require.Equal(t, test.want, got, name)
	}
}

func TestContinuationsAreOneToOneAndLeaveNoPairOut(t *testing.T) {
	sets := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.SampledFrom(strings.Split("abcdefgh", "")), 1, 6, rapid.ID), 0, 5)
	rapid.Check(t, func(t *rapid.T) {
		var previous []predecessor
		for _, set := range sets.Draw(t, "previous") {
			previous = append(previous, predecessor{size: len(set), keys: set, members: set[:len(set)/2]})
		}
		var next []successor
		for _, set := range sets.Draw(t, "next") {
			next = append(next, successor{keys: set, members: set})
		}
		shared := func(n, p int) int {
			return len(slices.DeleteFunc(slices.Clone(next[n].keys), func(key string) bool { return !slices.Contains(previous[p].keys, key) }))
		}
		pairs, continued := continuations(previous, next), map[int]int{}
		for n, pair := range pairs {
			require.NotContains(t, continued, pair.previous)
			require.Equal(t, shared(n, pair.previous), pair.shared)
			require.Greater(t, 2*pair.shared, previous[pair.previous].size)
			continued[pair.previous] = pair.shared
		}
		for n := range next {
			for p := range previous {
				if count := shared(n, p); 2*count > previous[p].size {
					require.GreaterOrEqual(t, max(pairs[n].shared, continued[p]), count, "a better pair was passed over")
				}
			}
		}
	})
}

func TestACommunityKeepsItsNodeAndTheUsersNotes(t *testing.T) {
	w := newWorld(t)
	first := w.publish(rings, groups("abcde", "fg"))
	w.rows(`MATCH (c:DenseCommunity {rank: 1})<-[m]-({key: 'a'}) SET c.note = 'seen', c:Open, m.role = 'boss' CREATE (:Case)-[:ABOUT]->(c)`)
	w.rows(`MATCH (n {key: 'e'}) DETACH DELETE n`)

	second := w.publish(rings, groups("hijklm", "abcn"))
	require.Equal(t, Identity{ID: first[0].ID, firstSeen: first[0].firstSeen, joined: 1, left: 2}, second[1])
	require.True(t, second[0].firstSeen.After(first[0].firstSeen))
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
		require.Equal(t, Identity{ID: first.ID, firstSeen: first.firstSeen, joined: 1, left: 1}, back)
		w.expect(`MATCH (c) WHERE c:DenseRetiredCommunity OR c.retiredAt IS NOT NULL RETURN c`)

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
