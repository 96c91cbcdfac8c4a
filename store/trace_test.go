package store

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/store/internal/write"
)

// reload gives every node of the user's a new element id, and drops the memberships.
func (w world) reload() {
	w.Helper()
	w.rows(`MATCH (old) WHERE none(label IN labels(old) WHERE label IN $own)
		CREATE (n) SET n = properties(old), n:$(labels(old)) DETACH DELETE old`, graphdb.Params{"own": graphdb.OwnLabels()})
}

func TestAStoredIDThatALeaseHasNowHarmsNoLease(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("abc"))
	w.rows(`MATCH (n:DenseMember) DETACH DELETE n`)
	w.acquire(claimOf(other))
	lease := w.acquire(claimOf(rings))
	w.rows(`MATCH (h:DenseResult) SET h.addedToNodes = COLLECT { MATCH (l:DenseLease) RETURN elementId(l) } + ['4:elsewhere:0']`)
	before := w.dump("n.job = 'other'")

	_, err := lease.Publish(t.Context(), groups("de"))
	require.NoError(t, err)
	require.Equal(t, before, w.dump("n.job = 'other'"))
}

func TestLockChangesNoNode(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("abc"))
	w.acquire(claimOf(other))
	before, nodes := w.everything(), w.ids(`MATCH (n)`)
	require.NoError(t, w.db.Write(t.Context(), func(tx *graphdb.Tx) error { return write.Lock(tx, nodes) }))
	require.Equal(t, before, w.everything())
}

func TestLabelsAreTakenBackAfterEveryIDHasChanged(t *testing.T) {
	for name, restamp := range map[string]func(world, Result) Result{
		"by key":            func(_ world, r Result) Result { return r },
		"by all properties": world.byElementID,
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.rows(`MATCH (n {key: 'a'}) SET n:Ring1`)
			w.publish(rings, restamp(w, groups("abc", "cd").as("Ring{rank}")))
			w.rows(`MATCH (x:DenseCommunity|DenseRun) DETACH DELETE x`)
			w.reload()
			// An element id also names its database.
			w.rows(`MATCH (h:DenseResult) SET h.addedToNodes = [id IN h.addedToNodes |
				'4:00000000-0000-0000-0000-000000000000:' + split(id, ':')[2]]`)
			w.rows(`CREATE (:Person:Ring1 {key: 'b'})`)
			w.clean(rings)
			w.expect(`MATCH (n:Ring1|Ring2) RETURN n:Account, n.key ORDER BY n.key`, "true a", "false b")
		})
	}
}

func TestAnEqualKeyInAnotherPartitionKeepsItsLabel(t *testing.T) {
	for name, forget := range map[string]string{
		"the ledger names the population": `MATCH (x:DenseCommunity|DenseRun) DETACH DELETE x`,
		"only the run's settings do":      `MATCH (h:DenseResult) REMOVE h.nodeLabel, h.partitionBy`,
	} {
		w := emptyWorld(t)
		w.rows(`UNWIND ['north', 'south'] AS tenant UNWIND ['a', 'b'] AS key CREATE (:Account {key: key, tenant: tenant})`)
		w.rows(`MATCH (n {tenant: 'south'}) SET n:DenseMember CREATE (:Person:DenseMember {key: n.key, tenant: 'north'})`)
		result := groups("ab")
		result.Settings = `{"node-label": "Account", "partition-by": "tenant"}`
		for i := range result.Communities[0].Members {
			result.Communities[0].Members[i].Node.Partition = graphdb.Partition{Property: "tenant", Name: "north"}
		}
		w.publish(part("north"), result)
		w.rows(forget)
		w.reload()
		w.clean(rings)
		require.Equal(t, []string{"north 2"}, w.rows(`MATCH (n:Account&!DenseMember) RETURN n.tenant, count(*)`), name)
		w.expect(`MATCH (n:DenseMember) RETURN count(n)`, "4")
	}
}

func TestALabelStaysWhereItMayBeTheUsers(t *testing.T) {
	t.Run("two nodes with the key", func(t *testing.T) {
		w := newWorld(t)
		w.publish(rings, groups("ab").as("Flagged"))
		w.rows(`CREATE (:Account:Flagged {key: 'b'})`)
		w.reload()
		w.clean(rings)
		require.Equal(t, "bb", w.labelled("Flagged"))
	})
	t.Run("lookalikes of a deleted member", func(t *testing.T) {
		w := newWorld(t)
		w.publish(rings, w.byElementID(groups("ab").as("Flagged")))
		w.rows(`MATCH (n {key: 'b'}) CREATE (:Account:Flagged {key: 'b'}), (:Account {key: 'b'}) DETACH DELETE n`)
		w.clean(rings)
		require.Equal(t, "b", w.labelled("Flagged"))
	})
}

func TestALabelThatIsLeftToAnotherJobEntersItsLedger(t *testing.T) {
	for _, keyless := range []bool{false, true} {
		w := newWorld(t)
		w.publish(rings, groups("abc"))
		w.rows(`MATCH (c:DenseCommunity) DETACH DELETE c`)
		heir := groups("bcd")
		if keyless {
			heir = w.byElementID(heir)
		}
		w.publish(other, heir)
		w.clean(rings)
		require.Equal(t, "bcd", w.labelled("DenseMember"))
		w.reload()
		w.clean(other)
		require.Empty(t, w.labelled("DenseMember"))
	}
}

func TestFormat1IsContinuedAfterAReload(t *testing.T) {
	w := emptyWorld(t)
	w.rows(format1)
	w.reload()
	ids := w.publish(rings, groups("bce", "fg").as("Flagged"))
	require.Equal(t, []string{"00000000000000aa", "00000000000000bb"}, []string{ids[0].ID, ids[1].ID})
	require.Equal(t, "abcefg", w.labelled("Flagged"))
	w.clean(rings)
	require.Equal(t, "a", w.labelled("Flagged"))
}
