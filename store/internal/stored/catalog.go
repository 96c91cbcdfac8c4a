package stored

import (
	"slices"
	"sync/atomic"

	"densejob/internal/graphdb"
)

// A Catalog remembers where the nodes of each partition of a job are. It is only a hint:
// a partition that has changed since is scanned for as usual. A nil Catalog knows nothing.
type Catalog struct {
	job        string
	partitions []string
	listed     map[Scope]Inventory
	runs       map[Scope]string // The run that wrote each scope's complete result.
	busy       map[Scope]bool   // These scopes may have been caught half written.
	// unpartitioned says that the job may have a result as a whole, which the first partition must replace.
	unpartitioned atomic.Bool
}

// ReadCatalog scans what a job has stored.
//
// A read is no snapshot, so the order matters. If a run is seen on a DenseResult, and its
// lease is gone after that, then it has written all of its nodes before the last scan.
func ReadCatalog(tx *graphdb.Tx, job string) (*Catalog, error) {
	c := &Catalog{job: job, listed: map[Scope]Inventory{}, runs: map[Scope]string{}, busy: map[Scope]bool{}}
	params := graphdb.Params{"job": job}
	results, err := tx.All(`MATCH (h:DenseResult {job: $job}) RETURN `+PartitionOf("h")+`, h.runId`, params)
	if err != nil {
		return nil, err
	}
	for _, row := range results {
		c.runs[ScopeOf(job, row.At(0))] = row.At(1).String()
	}
	leases, err := tx.All(`MATCH (l:DenseLease {job: $job}) RETURN l.partition`, params)
	if err != nil {
		return nil, err
	}
	for _, row := range leases {
		c.busy[ScopeOf(job, row.At(0))] = true
	}
	all, err := ScanJob(tx, job)
	if err != nil {
		return nil, err
	}
	for _, have := range all {
		c.listed[have.Scope] = have
		if have.HasResult() && have.Scope.Partitioned {
			c.partitions = append(c.partitions, have.Scope.Partition)
		} else if have.HasResult() {
			c.unpartitioned.Store(true)
		}
	}
	return c, CheckVersion(tx, job)
}

// Partitions lists, in order, the partitions that had a result.
func (c *Catalog) Partitions() []string { return slices.Clone(c.partitions) }

// Covers reports whether the catalog can speak for a scope.
func (c *Catalog) Covers(scope Scope) bool {
	return c != nil && scope.Job == c.job && scope.Partitioned && !c.busy[scope] && !c.unpartitioned.Load()
}

// Published tells the catalog that a scope has a result, which has replaced those of the other layout.
func (c *Catalog) Published(scope Scope) {
	if c != nil && c.job == scope.Job {
		c.unpartitioned.Store(!scope.Partitioned)
	}
}

// isUnchanged reports whether no run has written to the scope, or to its job as a whole,
// since the catalog was read. Any such run has changed, deleted or created the scope's DenseResult.
func (c *Catalog) isUnchanged(tx *graphdb.Tx, scope Scope) (bool, error) {
	if !c.Covers(scope) {
		return false, nil
	}
	if run, ok := c.runs[scope]; ok {
		rows, err := tx.All(`MATCH (h) WHERE id(h) IN $hints`+graphdb.Barrier("h")+`
			WHERE h:DenseResult AND h.runId = $run AND coalesce(h.complete <> false, true) AND `+scope.Owns("h")+` RETURN 1`,
			scope.With(graphdb.Params{"hints": c.listed[scope].Of(graphdb.ResultLabel), "run": run}))
		return len(rows) > 0, err
	}
	// Only a scan shows that there is still no DenseResult. It reads one node for each partition.
	rows, err := tx.All(`MATCH (h:DenseResult) WHERE coalesce(`+PartitionOf("h")+`, $partition) = $partition AND h.job = $job
		RETURN 1 LIMIT 1`, scope.With(nil))
	return len(rows) == 0, err
}

// Inventory lists a scope's nodes that have one of the labels. It reports whether the
// catalog served. If it did not, Inventory has checked the job's format.
func (c *Catalog) Inventory(tx *graphdb.Tx, scope Scope, labels ...string) (have Inventory, served bool, err error) {
	served, err = c.isUnchanged(tx, scope)
	if err != nil {
		return have, false, err
	}
	if served {
		have, err = Recheck(tx, scope, c.listed[scope].Of(labels...), labels...)
		return have, true, err
	}
	if err := CheckVersion(tx, scope.Job); err != nil {
		return have, false, err
	}
	have, err = Scan(tx, scope, labels...)
	return have, false, err
}
