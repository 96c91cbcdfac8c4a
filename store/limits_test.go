package store

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// These tests press on the limits that TestMain sets.

// numbered returns a result of top communities of k accounts each, whose keys count up from first.
func numbered(top, k, first int) Result {
	result := groups()
	result.Communities = make([]Community, top)
	for i := range top * k {
		community := &result.Communities[i/k]
		community.Members = append(community.Members, Member{Node: graphdb.NodeRef{Key: strconv.Itoa(first + i)}})
	}
	return result
}

const createNumbered = `UNWIND range($first, $first + $count - 1) AS i CREATE (:Account {key: toString(i)})`

func TestAPublicationOutlastsTheServersTimeout(t *testing.T) {
	w := newWorld(t)
	user := w.begin(`MATCH (n {key: 'a'}) SET n.key = 'a'`)
	published := w.publishLater(rings, groups("abc"))
	w.awaitBlocked()
	time.Sleep(5 * time.Second) // the limit, and the 2 s between the server's checks of it
	require.NoError(t, user.commit())
	require.NoError(t, <-published)
}

func TestALongHistoryIsDiscardedWithinTheMemoryLimit(t *testing.T) {
	w := newWorld(t)
	for _, end := range []func(){func() { w.publish(rings, groups("ab").keeping(0)) }, func() { w.clean(rings) }} {
		w.publish(rings, groups("ab"))
		w.publish(rings, groups("ab"))
		for range 5 {
			w.rows(`MATCH (past:DensePastCommunity)-[:FOUND_BY]->(run) WITH past, run LIMIT 1
				UNWIND range(1, 2000) AS i CREATE (copy:DensePastCommunity)-[:FOUND_BY]->(run) SET copy = properties(past)`)
		}
		end()
		w.expect(`MATCH (x:DensePastCommunity|DenseRetiredHistory|DenseRun) WHERE NOT EXISTS { (:DenseCommunity)-->(x) } RETURN count(x)`, "0")
	}
}

func TestAResultBeyondTheMemoryLimitNamesTheSetting(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("ab"))
	w.rows(createNumbered, graphdb.Params{"first": 0, "count": 10000})
	_, err := w.tryPublish(rings, numbered(1, 10000, 0))
	require.ErrorIs(t, err, fault.ErrTooLarge)
	require.ErrorContains(t, err, "raise db.memory.transaction.max")
	w.expect(currentMembers, "rings 1 [a b]")
}
