// Package job carries out a run. It takes the lease, and calls the loader, the solver,
// the store and the report in turn.
//
// A scope is what is solved and published in one piece: the whole input, or one
// partition of it. Only one scope's index is in memory at a time. [scope.run] is the
// place to start reading: it calls the steps of a night in their order.
package job

import (
	"cmp"
	"context"
	"io"
	"time"

	"densejob/cmd/densejob/internal/console"
	"densejob/cmd/densejob/internal/report"
	"densejob/config"
	"densejob/core"
	"densejob/internal/files/keylist"
	"densejob/internal/graphdb"
	"densejob/internal/memory"
	"densejob/loader"
	"densejob/store"
)

// Job is one run of the settings.
type Job struct {
	Settings *config.Settings
	RunID    string
	Console  *console.Console
	Stdin    io.Reader
	Stdout   io.Writer
	// Connect opens the database. A run on a file does not call it.
	Connect func(context.Context) (*graphdb.DB, error)

	selection *loader.Selection // nil in a run on a file
	excluded  *keylist.List     // from --exclude and --exclude-file
	catalog   *store.Catalog    // of a partitioned job
	known     *keylist.List     // from --known-file
	said      map[string]bool   // the advice that is given once for all scopes
}

// Run does the job, prints its result and returns it. When ctx ends, Run frees
// the lease and returns without waiting for a computation, which the caller is
// expected to end by exiting.
func (j *Job) Run(ctx context.Context) (report.Run, error) {
	s := j.Settings
	run := report.Run{Job: s.Job, RunID: j.RunID, Scoring: scoring(s), Question: question(s), Date: time.Now()}
	if err := cmp.Or(checkWritable(s.Report), j.prepare(ctx)); err != nil {
		return run, err
	}
	solve := j.runOnDatabase
	if s.Input != "" {
		solve = j.runOnFile
	}
	if err := solve(ctx, &run); err != nil {
		return run, err
	}
	j.reportMissingKeys(&run)
	return run, j.print(ctx, run)
}

func (j *Job) prepare(ctx context.Context) error {
	memory.Govern(Rules(j.Settings).MaxMemory)
	j.said = map[string]bool{}
	return j.readLists(ctx)
}

// Rules returns the input rules that the settings ask for.
func Rules(s *config.Settings) loader.Rules {
	return loader.Rules{
		KeepMax:          s.Duplicates == "max",
		DefaultWeight:    s.DefaultWeight,
		SkipInvalid:      s.InvalidWeights == "skip",
		MaxHyperedgeSize: s.MaxHyperedgeSize,
		AllowEmpty:       s.AllowEmpty,
		KeepUnlinked:     s.All,
		SkipZero:         s.Search.Score == core.Surprise,
		MaxMemory:        cmp.Or(s.MaxMemory, memory.Limit()),
		Work:             Work(s),
	}
}

// Work returns what the settings say about a run's memory.
func Work(s *config.Settings) memory.Work {
	return memory.Work{
		Score: string(s.Search.Score), Learning: s.Learn, EveryNode: s.All, Reweighted: len(s.Search.Reweight) > 0,
		Thorough: s.Search.Effort == core.Thorough, Weighted: s.Weight != "" || s.Query != "",
	}
}

// interruptible returns what work returns, or the cause as soon as ctx ends.
// Sorting an index or waiting on a pipe does not watch a context, so work may
// be left running; it must write nothing that the caller reads.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		result T
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		result, err := work()
		done <- outcome{result, err}
	}()
	var o outcome
	select {
	case o = <-done:
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		o.err = context.Cause(ctx)
	}
	return o.result, o.err
}
