package store

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/store/internal/write"
)

func TestALabelThatANodeHadBeforeStays(t *testing.T) {
	w := newWorld(t)
	w.rows(`MATCH (n {key: 'a'}) SET n:Flagged`)
	w.publish(rings, groups("abc").as("Flagged"))
	w.publish(rings, groups("abc").as("Flagged"))
	w.publish(rings, groups("de").as("Flagged"))
	require.Equal(t, "ade", w.labelled("Flagged"))
}

func TestLabelsFollowRankAndSetting(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("abc", "cde").as("Ring{rank}"))
	w.publish(rings, groups("cde", "abc").as("Ring{rank}"))
	require.Equal(t, []string{"cde", "abc"}, []string{w.labelled("Ring1"), w.labelled("Ring2")})
	w.publish(rings, groups("cde", "abc").as("Suspect"))
	w.expect(`MATCH (n:Ring1|Ring2) RETURN n`)
	require.Equal(t, "abcde", w.labelled("Suspect"))
}

func TestLabelsAreTakenBackAfterTheUserDeletesThings(t *testing.T) {
	for _, deletion := range []string{
		`MATCH (c:DenseCommunity) DETACH DELETE c`,
		`MATCH (x:DenseCommunity|DenseRun) DETACH DELETE x`,
		`MATCH (x:DenseResult|DenseRun) DETACH DELETE x`,
		`MATCH ()-[m:IN_DENSE_COMMUNITY]->() DELETE m`,
		`MATCH (n:Account {key: 'b'}) DETACH DELETE n`,
		`MATCH (n:Account {key: 'b'}) SET n.key = 'z'`,
		`MATCH (n:Account {key: 'd'}) REMOVE n:Flagged`,
	} {
		for _, keyless := range []bool{false, true} {
			w := newWorld(t)
			w.rows(`MATCH (n {key: 'a'}) SET n:Flagged`)
			first := groups("abcd").as("Flagged")
			if keyless {
				first = w.byElementID(first)
			}
			w.publish(rings, first)
			w.rows(deletion)
			w.publish(rings, groups("de").as("Flagged"))
			require.Equal(t, "ade", w.labelled("Flagged"), deletion)
			w.clean(rings)
			require.Equal(t, "a", w.labelled("Flagged"), deletion)
			w.expect(`MATCH (n:!Account) RETURN n`)
		}
	}
}

func TestAStrangerWithAReusedIDKeepsItsLabel(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("ab").as("Flagged"))
	// What a later node with b's element id would look like.
	w.rows(`MATCH (n {key: 'b'})-[m]->() DELETE m SET n.key = 'z'`)
	w.clean(rings)
	require.Equal(t, "z", w.labelled("Flagged"))
}

// A node must have a label exactly if the user gave it or a current result needs it.
func TestSharedLabelsAgreeWithAModel(t *testing.T) {
	w := newWorld(t)
	w.rows(`MATCH (n {key: 'a'}) SET n:L1`)
	random := rand.New(rand.NewPCG(1, 2))
	word := func() string {
		letters := strings.Split("abcde", "")
		random.Shuffle(len(letters), func(i, j int) { letters[i], letters[j] = letters[j], letters[i] })
		return strings.Join(letters[:2+random.IntN(2)], "")
	}
	scopes := []Scope{other, part("north"), part("south")}
	current := map[Scope]Result{}
	for step := range 40 {
		scope := scopes[random.IntN(len(scopes))]
		if random.IntN(4) == 0 {
			w.clean(scope)
			delete(current, scope)
		} else {
			current[scope] = groups(word(), word()).as([]string{"L1", "L2", "L{rank}"}[random.IntN(3)]).keeping(1)
			w.publish(scope, current[scope])
		}
		want := []string{"L1 a"}
		for _, result := range current {
			for i, community := range result.Communities {
				for _, member := range community.Members {
					want = append(want, result.label(i+1)+" "+member.Node.Key)
				}
			}
		}
		slices.Sort(want)
		require.Equal(t, slices.Compact(want), w.rows(`MATCH (n:Account) UNWIND labels(n) AS label
			WITH n, label WHERE label <> 'Account' RETURN label, n.key ORDER BY label, n.key`), "step %d", step)
	}
}

func TestLockHoldsOffOtherWriters(t *testing.T) {
	w := newWorld(t)
	w.acquire(claimOf(rings))
	nodes := w.ids(`MATCH (n {key: 'a'})`)
	var wrote <-chan error
	require.NoError(t, w.db.Write(t.Context(), func(tx *graphdb.Tx) error {
		require.NoError(t, write.Lock(tx, nodes))
		wrote = background(func() error {
			return w.db.Write(t.Context(), func(tx *graphdb.Tx) error { return tx.Exec(`MATCH (n {key: 'a'}) SET n:Flagged`, nil) })
		})
		w.awaitBlocked()
		return nil
	}))
	require.NoError(t, <-wrote)
}

func TestJobsThatShareALabelRunSideBySide(t *testing.T) {
	w := newWorld(t)
	for round, words := range [][]string{{"abc", "cba", "bcd"}, {"ef", "ab", "fe"}, {"ab", "gh", "bg"}, {"ij", "ij", "ji"}} {
		var running []<-chan error
		for job, word := range words {
			running = append(running, w.publishLater(Scope{Job: fmt.Sprint("job", job)}, groups(word)))
		}
		for _, done := range running {
			require.NoError(t, <-done)
		}
		require.Equal(t, []string{"abcd", "abef", "abgh", "ij"}[round], w.labelled("DenseMember"))
	}
}
