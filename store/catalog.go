package store

import (
	"context"
	"sync/atomic"

	"densejob/database"
	"densejob/internal/graphdb"
)

// A Catalog remembers where the nodes of each partition of a job are. Without
// one, every partition that is published or cleaned costs a scan of the results
// of all. Read it once, and give it to each partition's [Claim].
//
// It is only a hint: a partition that has changed since is scanned for as usual.
// It is safe for concurrent use.
type Catalog struct {
	job        string
	partitions []string
	listed     map[Scope]inventory
	runs       map[Scope]string // the run that wrote each scope's ledger
	busy       map[Scope]bool   // scopes that had a lease, and may have been caught half written
	// unpartitioned says that the job may have a result as a whole, which the first partition must replace.
	unpartitioned atomic.Bool
}

// ReadCatalog scans what a job has stored. It writes nothing, and refuses a job
// that is stored in a newer format.
func ReadCatalog(ctx context.Context, db *database.DB, job string) (*Catalog, error) {
	var c *Catalog
	err := db.Read(ctx, func(tx *graphdb.Tx) error {
		c = &Catalog{job: job, listed: map[Scope]inventory{}, runs: map[Scope]string{}, busy: map[Scope]bool{}}
		return c.read(tx)
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

// read is no snapshot, so its order matters. A run that is seen in a ledger, and
// whose lease is gone after that, has written all of its nodes before the last scan.
func (c *Catalog) read(tx *graphdb.Tx) error {
	params := graphdb.Params{"job": c.job}
	if err := tx.Each(`MATCH (h:DenseResult {job: $job}) RETURN h.partition, h.runId`, params, func(row graphdb.Row) error {
		c.runs[scopeOf(c.job, row.At(0))] = row.At(1).String()
		return nil
	}); err != nil {
		return err
	}
	if err := tx.Each(`MATCH (l:DenseLease {job: $job}) RETURN l.partition`, params, func(row graphdb.Row) error {
		c.busy[scopeOf(c.job, row.At(0))] = true
		return nil
	}); err != nil {
		return err
	}
	all, err := scanInventories(tx, c.job, "true")
	if err != nil {
		return err
	}
	for _, have := range all {
		c.listed[have.scope] = have
		if have.hasResult() && have.scope.Partitioned {
			c.partitions = append(c.partitions, have.scope.Partition)
		} else if have.hasResult() {
			c.unpartitioned.Store(true)
		}
	}
	return checkVersion(tx, c.job)
}

// Partitions lists, in order, the partitions that had a result.
func (c *Catalog) Partitions() []string { return append([]string(nil), c.partitions...) }

// covers reports whether the catalog, which may be nil, can speak for a scope.
func (c *Catalog) covers(scope Scope) bool {
	return c != nil && scope.Job == c.job && scope.Partitioned && !c.busy[scope] && !c.unpartitioned.Load()
}

// unchanged reports whether no run has written to the scope, or to its job as a
// whole, since the catalog was read. Any such run has left its id in the scope's
// ledger, or has deleted that ledger, or has created one.
func (c *Catalog) unchanged(tx *graphdb.Tx, scope Scope) (bool, error) {
	if !c.covers(scope) {
		return false, nil
	}
	if run, ok := c.runs[scope]; ok {
		rows, err := tx.All(`MATCH (h) WHERE elementId(h) IN $hints AND h.runId = $run AND `+scope.owns("h")+`
			AND 'DenseResult' IN labels(h) RETURN 1`,
			scope.with(graphdb.Params{"hints": c.listed[scope].of(graphdb.ResultLabel), "run": run}))
		return len(rows) > 0, err
	}
	// Only a scan shows that there is still no ledger. It reads one node for each partition, on a partition's first run.
	rows, err := tx.All(`MATCH (h:DenseResult) WHERE coalesce(h.partition, $partition) = $partition AND h.job = $job
		RETURN 1 LIMIT 1`, scope.with(nil))
	return len(rows) == 0, err
}

// inventory lists the nodes of the claim's scope, whose lease the caller holds.
// It reports whether the catalog served; if not, it has checked the job's format.
func (c Claim) inventory(tx *graphdb.Tx, labels ...string) (have inventory, catalogued bool, err error) {
	if catalogued, err = c.Catalog.unchanged(tx, c.Scope); err != nil {
		return have, false, err
	}
	if catalogued {
		have, err = inventory{scope: c.Scope, nodes: c.Catalog.listed[c.Scope].nodes}.recheck(tx, labels...)
		return have, true, err
	}
	if err := checkVersion(tx, c.Job); err != nil {
		return have, false, err
	}
	have, err = scanInventory(tx, c.Scope, labels...)
	return have, false, err
}
