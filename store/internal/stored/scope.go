// Package stored reads what a job has stored in Neo4j. It writes nothing.
//
// [Read] returns a [State]. Each of its communities is there in two forms: as the database
// holds it, which a writer compares with what it wants, and as the last complete run left
// it, which the review compares with what was found. The two differ only while a run in
// steps is unfinished.
//
// Nodes are known by their ids. The server gives the id of a deleted node to a new one, so
// an id from an earlier transaction is only a hint, and its node is checked before use.
package stored

import (
	"fmt"
	"maps"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// SchemaVersion numbers the stored format. Every later release must read every earlier version.
const SchemaVersion = 1

// Scope names a result: that of a job, or that of one partition of a job.
type Scope review.Scope

// String names the scope for a message.
func (s Scope) String() string {
	if s.Partitioned {
		return fmt.Sprintf("partition %q of job %q", s.Partition, s.Job)
	}
	return fmt.Sprintf("job %q", s.Job)
}

// PartitionOf returns Cypher for the partition of one of the job's nodes. In a job
// without partitions, an analyst's note may have that name.
func PartitionOf(node string) string {
	return fmt.Sprintf("CASE WHEN %[1]s.partition IS NULL OR 'partition' IN coalesce(%[1]s.%s, ['partition']) THEN %[1]s.partition END", node, OwnList)
}

// Owns returns the Cypher condition that a node belongs to the scope. See also [Scope.With].
func (s Scope) Owns(node string) string {
	if s.Partitioned {
		return fmt.Sprintf("(%[1]s.job = $job AND %[1]s.partition = $partition AND %s IS NOT NULL)", node, PartitionOf(node))
	}
	return fmt.Sprintf("(%s.job = $job AND %s IS NULL)", node, PartitionOf(node))
}

// With adds job and partition to a query's parameters, or to a node's properties.
func (s Scope) With(others graphdb.Params) graphdb.Params {
	params := graphdb.Params{"job": s.Job, "partition": nil}
	if s.Partitioned {
		params["partition"] = s.Partition
	}
	maps.Copy(params, others)
	return params
}

// ScopeOf returns the scope of a node, given the value of its [PartitionOf].
func ScopeOf(job string, partition graphdb.Value) Scope {
	return Scope{Job: job, Partition: partition.String(), Partitioned: !partition.IsNull()}
}

// CheckVersion refuses a job that a later release has written to.
func CheckVersion(tx *graphdb.Tx, job string) error {
	row, err := tx.One(`MATCH (x:DenseResult|DenseRun {job: $job}) RETURN max(x.schemaVersion)`, graphdb.Params{"job": job})
	if err != nil {
		return err
	}
	if version := row.At(0); version.Float() > SchemaVersion {
		return fault.Mark(fault.ErrData, fmt.Errorf(
			"job %q is stored with schemaVersion %s, but this densejob knows only up to %d; nothing was changed; "+
				"upgrade densejob, or use another --job", job, version, SchemaVersion))
	}
	return nil
}
