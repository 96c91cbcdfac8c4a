package store

import (
	"context"

	"densejob/database"
	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store/internal/stored"
)

// Scope names a result: that of a job, or of one partition of a job.
type Scope struct {
	Job         string
	Partition   string // The partition's value as text, which may be empty.
	Partitioned bool   // It says whether Partition applies.
}

// String names the scope for a message.
func (s Scope) String() string { return stored.Scope(s).String() }

// FirstID returns the id that a community of these members gets when the scope
// has no earlier result. It does not depend on the order of the keys.
func FirstID(scope Scope, keys []string) string {
	return review.Scope(scope).NewID(keys, func(string) bool { return false })
}

// Partitions lists the partitions of a job that have a result.
func Partitions(ctx context.Context, db *database.DB, job string) (partitions []string, err error) {
	err = db.Read(ctx, func(tx *graphdb.Tx) (err error) {
		partitions, err = tx.Column(`MATCH (x:DenseResult|DenseCommunity {job: $job}) WITH `+stored.PartitionOf("x")+` AS partition
			WHERE partition IS NOT NULL RETURN DISTINCT partition ORDER BY partition`, graphdb.Params{"job": job})
		return err
	})
	return partitions, err
}

// A Catalog remembers where the nodes of each partition of a job are. Without
// one, every partition that is published or cleaned costs a scan of the results
// of all. Read it once, and give it to each partition's [Claim].
//
// It is only a hint: a partition that has changed since is scanned for as usual.
// It is safe for concurrent use.
type Catalog struct {
	catalog *stored.Catalog
}

// ReadCatalog scans what a job has stored. It writes nothing, and refuses a job
// that is stored in a newer format.
func ReadCatalog(ctx context.Context, db *database.DB, job string) (*Catalog, error) {
	c := new(Catalog)
	err := db.Read(ctx, func(tx *graphdb.Tx) (err error) {
		c.catalog, err = stored.ReadCatalog(tx, job)
		return err
	})
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Partitions lists, in order, the partitions that had a result.
func (c *Catalog) Partitions() []string { return c.catalog.Partitions() }
