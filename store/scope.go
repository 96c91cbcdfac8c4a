package store

import (
	"context"
	"fmt"
	"maps"
	"strings"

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

// resultScopes lists the job's scopes that have a result, in one of the two layouts.
func resultScopes(tx *graphdb.Tx, job string, partitioned bool) ([]Scope, error) {
	layout := "x.partition IS NULL"
	if partitioned {
		layout = "x.partition IS NOT NULL"
	}
	return storedScopes(tx, job, layout, graphdb.ResultLabel, graphdb.CommunityLabel)
}

// storedScopes lists the job's scopes that have a node x with one of the labels, of which the condition holds.
func storedScopes(tx *graphdb.Tx, job, condition string, labels ...string) ([]Scope, error) {
	var scopes []Scope
	err := tx.Each(`MATCH (x:`+strings.Join(labels, "|")+` {job: $job}) WHERE `+condition+`
		RETURN DISTINCT x.partition AS partition ORDER BY partition`,
		graphdb.Params{"job": job}, func(row graphdb.Row) error {
			scopes = append(scopes, scopeOf(job, row.At(0)))
			return nil
		})
	return scopes, err
}

// Partitions lists the partitions of a job that have a result.
func Partitions(ctx context.Context, db *database.DB, job string) ([]string, error) {
	var scopes []Scope
	err := db.Read(ctx, func(tx *graphdb.Tx) (err error) {
		scopes, err = resultScopes(tx, job, true)
		return err
	})
	var partitions []string
	for _, scope := range scopes {
		partitions = append(partitions, scope.Partition)
	}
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

// column returns the first column of a query's rows as text.
func column(tx *graphdb.Tx, query string, params graphdb.Params) ([]string, error) {
	values := []string{}
	err := tx.Each(query, params, func(row graphdb.Row) error {
		values = append(values, row.At(0).String())
		return nil
	})
	return values, err
}

// lock takes the write locks of nodes until the transaction ends, in a fixed
// order so that jobs seldom deadlock. Removing a label that a node does not have
// locks it and changes nothing. The server skips that step for a label that it
// has never seen, so the label is the lease's, which every writer has used.
func lock(tx *graphdb.Tx, nodes []string) error {
	return tx.Exec(`MATCH (n) WHERE elementId(n) IN $nodes
		WITH n ORDER BY elementId(n) REMOVE n:DenseLease`, graphdb.Params{"nodes": nodes})
}
