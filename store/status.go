package store

import (
	"cmp"
	"context"
	"time"

	"densejob/core"
	"densejob/database"
	"densejob/internal/graphdb"
	"densejob/store/internal/lease"
	"densejob/store/internal/stored"
)

// JobStatus is what the database holds of a job.
type JobStatus struct {
	Runs    []Run    // by partition, the latest first
	Holders []Holder // by partition
	// Unfinished lists the scopes that a run has begun to publish in steps, and has not finished.
	Unfinished []Scope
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

// Status reads a job's kept runs and its leases. It writes nothing.
func Status(ctx context.Context, db *database.DB, job string) (JobStatus, error) {
	var status JobStatus
	params := graphdb.Params{"job": job}
	err := db.Read(ctx, func(tx *graphdb.Tx) error {
		status = JobStatus{}
		if err := stored.CheckVersion(tx, job); err != nil {
			return err
		}
		if err := tx.Each(`MATCH (run:DenseRun {job: $job}) RETURN properties(run), `+stored.PartitionOf("run")+` AS partition
			ORDER BY partition, run.sequence DESC`,
			params, func(row graphdb.Row) error {
				run := runOf(Scope(stored.ScopeOf(job, row.At(1))), row.At(0))
				run.Current = len(status.Runs) == 0 || status.Runs[len(status.Runs)-1].Scope != run.Scope
				status.Runs = append(status.Runs, run)
				return nil
			}); err != nil {
			return err
		}
		unfinished, err := tx.All(`MATCH (h:DenseResult {job: $job, complete: false}) RETURN `+stored.PartitionOf("h")+` AS partition ORDER BY partition`, params)
		if err != nil {
			return err
		}
		for _, row := range unfinished {
			status.Unfinished = append(status.Unfinished, Scope(stored.ScopeOf(job, row.At(0))))
		}
		holders, err := lease.Holders(tx, job)
		for _, h := range holders {
			status.Holders = append(status.Holders, Holder{Scope(h.Scope), h.Name, h.RunID, h.AcquiredAt, h.ExpiresAt, h.Expired})
		}
		return err
	})
	return status, err
}

func runOf(scope Scope, run graphdb.Value) Run {
	count := func(property string) int { return int(run.Get(property).Int()) }
	return Run{
		Scope: scope, RunID: run.Get("runId").String(),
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
