package job

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/finding"
	"densejob/internal/fault"
	"densejob/internal/memory"
	"densejob/loader"
	"densejob/store"
)

// A scopeRun is the work on one scope. Each phase fills in more of it.
type scopeRun struct {
	*Job
	scope store.Scope
	log   zerolog.Logger

	restarts int // how often a member that was gone has made it start over

	graph       *loader.Graph
	found       []core.Community
	outcome     report.Outcome
	communities []finding.Finding // found, as they are printed
}

func (j *Job) newScopeRun(scope store.Scope) *scopeRun {
	log := j.Console.Log
	if scope.Partitioned {
		log = log.With().Str("partition", scope.Partition).Logger()
	}
	return &scopeRun{Job: j, scope: scope, log: log}
}

// phase announces a phase, and returns the function that ends it and records its time.
func (r *scopeRun) phase(name, message, unit string, seconds *float64) (progress func(done, total int64), end func()) {
	r.log.Info().Str("phase", name).Msg(message)
	start, bar := time.Now(), r.Console.Progress(name, unit)
	return bar.Set, func() {
		bar.Done()
		*seconds = float64(time.Since(start).Microseconds()) / 1e6
	}
}

// load reads the scope through read, which reports its progress in unit.
func (r *scopeRun) load(ctx context.Context, unit string, read func(loader.Rules) (*loader.Graph, error)) error {
	progress, end := r.phase("load", "loading", unit, &r.outcome.Seconds.Load)
	defer end()
	rules := Rules(r.Settings)
	rules.Progress = progress
	// A partition that is emptied during a run must not fail the job. The next run removes its result.
	rules.AllowEmpty = rules.AllowEmpty || r.scope.Partitioned && r.restarts > 0
	graph, err := interruptible(ctx, func() (*loader.Graph, error) { return read(rules) })
	if err != nil {
		return err
	}
	for _, warning := range graph.Warnings {
		r.log.Warn().Msg(warning)
	}
	h := graph.Index
	r.graph, r.outcome.Input = graph, report.Input{
		Nodes: h.Nodes(), Hyperedges: h.Edges(), Pins: h.Pins(), Rank: h.Rank(), Merged: h.Merged(), Skipped: graph.Skipped,
	}
	r.log.Info().Int("nodes", h.Nodes()).Int("hyperedges", h.Edges()).Int("pins", h.Pins()).Msg("loaded")
	work := Work(r.Settings)
	work.Weighted = h.Weighted()
	return memory.Check(memory.Size{Nodes: int64(h.Nodes()), Hyperedges: int64(h.Edges()), Pins: int64(h.Pins())}, work, rules.MaxMemory)
}

func (r *scopeRun) solve(ctx context.Context) error {
	options, err := r.options()
	if err != nil {
		return err
	}
	progress, end := r.phase("solve", "solving", "communities", &r.outcome.Seconds.Solve)
	defer end()
	options.Progress = func(found int) { progress(int64(found), int64(options.Top)) }
	h := r.graph.Index
	result, err := interruptible(ctx, func() (core.Result, error) { return core.Solve(ctx, h, options) })
	switch infeasible := errors.Is(err, core.ErrInfeasible); {
	case infeasible && (r.scope.Partitioned || h.Edges() == 0):
		// One small tenant must not fail every run of the job.
		r.log.Warn().Msg(err.Error())
	case infeasible:
		return fault.Mark(fault.ErrData, err)
	case errors.Is(err, core.ErrOptions):
		return fault.Mark(fault.ErrSettings, err)
	case err != nil:
		return err
	}
	r.found, r.outcome.CutShort, r.outcome.PaperRatio = result.Communities, result.CutShort, result.RatioApplies
	r.communities = finding.Describe(r.graph, options.Score, r.found)
	for i, f := range r.communities {
		r.communities[i].ID = store.FirstID(r.scope, f.Members) // until it is published
	}
	r.advise()
	return nil
}

// options returns the solver's options, with nodes in place of keys.
func (r *scopeRun) options() (core.Options, error) {
	options := r.Settings.Search
	options.Unshared = r.graph.Skipped["too_small"]
	for _, key := range r.Settings.Contains {
		v, ok := r.graph.Find(key)
		if !ok {
			return options, fault.Mark(fault.ErrData, fmt.Errorf("--contains: no hyperedge of the input holds a node with the key %q; %s", key, r.keyAdvice()))
		}
		options.Contains = append(options.Contains, v)
	}
	for _, key := range r.Settings.Exclude {
		if v, ok := r.graph.Find(key); ok {
			options.Exclude = append(options.Exclude, v)
			r.excluded[key] = true
		}
	}
	return options, nil
}
