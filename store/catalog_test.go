package store

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/database"
	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

func (w world) catalog() *Catalog {
	w.Helper()
	catalog, err := ReadCatalog(w.Context(), w.db, rings.Job)
	require.NoError(w, err)
	return catalog
}

func claimWith(catalog *Catalog, scope Scope) Claim {
	claim := claimOf(scope)
	claim.Catalog = catalog
	return claim
}

func publishWith(ctx context.Context, t testing.TB, db *database.DB, claim Claim, result Result) {
	t.Helper()
	lease, err := Acquire(ctx, db, claim)
	require.NoError(t, err)
	_, err = lease.Publish(ctx, result)
	require.NoError(t, err)
	require.NoError(t, lease.Release())
}

// Whatever happens after a catalog is read, a run with it must leave what a run without it does.
func TestAStaleCatalogChangesNothing(t *testing.T) {
	starts := map[string]func(world){
		"first run": func(world) {},
		"later run": func(w world) { w.publish(part("north"), groups("abc")); w.publish(part("south"), groups("mn")) },
		"whole job": func(w world) { w.publish(rings, groups("abc", "mn")) },
	}
	events := map[string]func(world){
		"nothing":        func(world) {},
		"another run":    func(w world) { w.publish(part("north"), groups("de", "fg")) },
		"a whole run":    func(w world) { w.publish(rings, groups("hi")) },
		"ids are reused": func(w world) { w.rows(`MATCH (x:DenseCommunity|DenseRun) SET x.job = 'other'`) },
	}
	outcome := func(start, event func(world), catalogued bool) []string {
		w := newWorld(t)
		start(w)
		var catalog *Catalog
		if catalogued {
			catalog = w.catalog()
		}
		event(w)
		publishWith(t.Context(), t, w.db, claimWith(catalog, part("north")), groups("abd").keeping(1))
		_, err := Clean(t.Context(), w.db, claimWith(catalog, part("south")))
		require.NoError(t, err)
		return w.rows(`MATCH (x) WITH [labels(x), x.job, x.partition, x.key, x.id, x.sequence, x.memberKeys, COUNT { (x)--() }] AS row
			RETURN row ORDER BY row`)
	}
	for _, story := range [][2]string{
		{"first run", "another run"}, {"first run", "a whole run"}, {"whole job", "nothing"},
		{"later run", "another run"}, {"later run", "a whole run"}, {"later run", "ids are reused"},
	} {
		start, event := starts[story[0]], events[story[1]]
		require.Equal(t, outcome(start, event, false), outcome(start, event, true), story)
	}
}

func TestACatalogSparesTheScansOfOtherPartitions(t *testing.T) {
	w := newWorld(t)
	w.publish(part("north"), groups("abc"))
	w.publish(part("south"), groups("de"))
	w.publish(part("west"), groups("fg"))
	w.acquire(claimOf(part("west")))
	catalog := w.catalog()
	require.Equal(t, []string{"north", "south", "west"}, catalog.Partitions())
	require.False(t, catalog.catalog.Covers(stored.Scope(part("west"))), "it may have been caught half written")

	var scans atomic.Int64
	config := w.server.Config()
	config.URI = w.proxy(&proxy{aim: func(r request) bool {
		if r.has("MATCH (x:Dense") || r.has("MATCH (h:Dense") {
			scans.Add(1)
		}
		return false
	}}).uri
	db, err := graphdb.Open(t.Context(), config)
	require.NoError(t, err)
	defer db.Close()

	publishWith(t.Context(), t, db, claimWith(catalog, part("north")), groups("abh"))
	_, err = Clean(t.Context(), db, claimWith(catalog, part("south")))
	require.NoError(t, err)
	require.Zero(t, scans.Load())
	publishWith(t.Context(), t, db, claimOf(part("north")), groups("abi"))
	require.Positive(t, scans.Load())
}
