package store

import (
	"cmp"
	"context"
	"time"

	"densejob/core"
	"densejob/database"
	"densejob/internal/graphdb"
)

// JobStatus is what the database holds of a job.
type JobStatus struct {
	Runs    []Run    // by partition, the latest first
	Holders []Holder // by partition
}

// Run describes a run that has published. Its times are by the server's clock.
type Run struct {
	Scope
	RunID                 string
	Current               bool // it wrote the scope's current result
	StartedAt, FinishedAt time.Time
	Input                 Input
	Communities           int
	BestValue             float64 // of the community of rank 1
	CutShort              bool

	// Score is what ranked the communities. Significant and BestSurprise are 0 unless it is surprise.
	Score core.Score
	// BySurprise says that the run ranked by surprise.
	//
	// Deprecated: use Score.
	BySurprise   bool
	Significant  int // how many of its communities are
	BestSurprise float64
}

// Holder describes who has a lease. Its times are by the server's clock.
type Holder struct {
	Scope
	Name                  string // host:pid
	RunID                 string
	AcquiredAt, ExpiresAt time.Time
	Expired               bool // the next run will take the lease over
}

const leaseColumns = `l.partition, l.holder, l.runId, l.acquiredAt, l.expiresAt, l.expiresAt <= datetime.realtime()`

func holderOf(job string, row graphdb.Row) Holder {
	return Holder{
		Scope: scopeOf(job, row.At(0)), Name: row.At(1).String(), RunID: row.At(2).String(),
		AcquiredAt: row.At(3).Time(), ExpiresAt: row.At(4).Time(), Expired: row.At(5).Bool(),
	}
}

// Status reads a job's kept runs and its leases. It writes nothing.
func Status(ctx context.Context, db *database.DB, job string) (JobStatus, error) {
	var status JobStatus
	params := graphdb.Params{"job": job}
	err := db.Read(ctx, func(tx *graphdb.Tx) error {
		status = JobStatus{}
		if err := checkVersion(tx, job); err != nil {
			return err
		}
		if err := tx.Each(`MATCH (run:DenseRun {job: $job}) RETURN properties(run) ORDER BY run.partition, run.sequence DESC`,
			params, func(row graphdb.Row) error {
				run := runOf(job, row.At(0))
				run.Current = len(status.Runs) == 0 || status.Runs[len(status.Runs)-1].Scope != run.Scope
				status.Runs = append(status.Runs, run)
				return nil
			}); err != nil {
			return err
		}
		return tx.Each(`MATCH (l:DenseLease {job: $job}) WHERE l.expiresAt IS NOT NULL
			RETURN `+leaseColumns+` ORDER BY l.partition`, params, func(row graphdb.Row) error {
			status.Holders = append(status.Holders, holderOf(job, row))
			return nil
		})
	})
	return status, err
}

// A Membership is a node's place in the result of one run.
type Membership struct {
	RunID      string    `json:"run_id"`
	FinishedAt time.Time `json:"finished_at"`
	// The community's id, rank and size, which are empty and 0 if none held the node.
	ID   string `json:"id,omitempty"`
	Rank int    `json:"rank,omitempty"`
	Size int    `json:"size,omitempty"`
}

// History says, for each kept run of a scope and the latest first, which community held the member with a key.
func History(ctx context.Context, db *database.DB, scope Scope, key string) ([]Membership, error) {
	rows, err := db.Query(ctx, `MATCH (run:DenseRun) WHERE `+scope.owns("run")+`
		OPTIONAL MATCH (run)<-[:FOUND_BY]-(c:DenseCommunity|DensePastCommunity) WHERE $key IN c.memberKeys
		RETURN run.runId, run.finishedAt, c.id, c.rank, c.size ORDER BY run.sequence DESC, c.rank`, scope.with(graphdb.Params{"key": key}))
	history := []Membership{}
	for _, row := range rows {
		history = append(history, Membership{row.At(0).String(), row.At(1).Time().UTC(), row.At(2).String(), int(row.At(3).Int()), int(row.At(4).Int())})
	}
	return history, err
}

func runOf(job string, run graphdb.Value) Run {
	count := func(property string) int { return int(run.Get(property).Int()) }
	return Run{
		Scope: scopeOf(job, run.Get("partition")), RunID: run.Get("runId").String(),
		StartedAt: run.Get("startedAt").Time(), FinishedAt: run.Get("finishedAt").Time(),
		Input: Input{
			Nodes: count("nodes"), Hyperedges: count("hyperedges"), Pins: count("pins"),
			Rank: count("rank"), Merged: count("merged"), Skipped: count("skipped"),
		},
		Communities: count("communities"), BestValue: run.Get("bestValue").Float(), CutShort: run.Get("cutShort").Bool(),
		Score:      cmp.Or(core.Score(run.Get("rankedBy").String()), core.Value),
		BySurprise: run.Get("rankedBy").String() == "surprise", Significant: count("significantCommunities"), BestSurprise: run.Get("bestSurprise").Float(),
	}
}
