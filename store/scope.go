package store

import (
	"context"
	"fmt"
	"maps"

	"densejob/database"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// schemaVersion numbers the stored format. Every later release must read every earlier version.
const schemaVersion = 1

// Scope names a result: that of a job, or of one partition of a job.
type Scope struct {
	Job         string
	Partition   string // the partition's value as text, which may be empty
	Partitioned bool   // whether Partition applies
}

// String names the scope for a message.
func (s Scope) String() string {
	if s.Partitioned {
		return fmt.Sprintf("partition %q of job %q", s.Partition, s.Job)
	}
	return fmt.Sprintf("job %q", s.Job)
}

// owns returns the Cypher condition that a node belongs to the scope.
func (s Scope) owns(node string) string {
	if s.Partitioned {
		return fmt.Sprintf("(%[1]s.job = $job AND %[1]s.partition = $partition)", node)
	}
	return fmt.Sprintf("(%[1]s.job = $job AND %[1]s.partition IS NULL)", node)
}

// with adds $job and $partition to a query's other parameters.
func (s Scope) with(others graphdb.Params) graphdb.Params {
	params := graphdb.Params{"job": s.Job, "partition": nil}
	if s.Partitioned {
		params["partition"] = s.Partition
	}
	maps.Copy(params, others)
	return params
}

func scopeOf(job string, partition graphdb.Value) Scope {
	return Scope{Job: job, Partition: partition.String(), Partitioned: !partition.IsNull()}
}

// Partitions lists the partitions of a job that have a result.
func Partitions(ctx context.Context, db *database.DB, job string) (partitions []string, err error) {
	err = db.Read(ctx, func(tx *graphdb.Tx) (err error) {
		partitions, err = column(tx, `MATCH (x:DenseResult|DenseCommunity {job: $job}) WHERE x.partition IS NOT NULL
			RETURN DISTINCT x.partition AS partition ORDER BY partition`, graphdb.Params{"job": job})
		return err
	})
	return partitions, err
}

// checkVersion refuses a job that a later release has written to.
func checkVersion(tx *graphdb.Tx, job string) error {
	row, err := tx.One(`MATCH (x:DenseResult|DenseRun {job: $job}) RETURN max(x.schemaVersion)`, graphdb.Params{"job": job})
	if err != nil {
		return err
	}
	if stored := row.At(0); stored.Float() > schemaVersion {
		return fault.Mark(fault.ErrData, fmt.Errorf(
			"job %q is stored with schemaVersion %s, but this densejob knows only up to %d; nothing was changed; "+
				"upgrade densejob, or use another --job", job, stored, schemaVersion))
	}
	return nil
}
