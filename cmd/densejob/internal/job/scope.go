package job

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/core/risk"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/loader"
	"densejob/store"
)

// A scopeRun is the work on one scope. Each phase fills in more of it.
type scopeRun struct {
	*Job
	scope store.Scope
	log   zerolog.Logger

	restarts int // how often a member that was gone has made it start over

	knownNodes, excludedNodes []hypergraph.Node

	graph       *loader.Graph
	source      *loader.Neo4jGraph // the same graph; nil in a run on a file
	past        *past              // nil in a run on a file
	model       *risk.Model        // nil unless the run learns
	asked       core.Options
	searched    core.Result
	found       []core.Community
	outcome     report.Outcome
	communities []finding.Finding // found, as they are printed
	unlisted    [][]string        // the keys of other groups that have members which the job remembers
	suspects    []finding.Suspect
	reasonings  []finding.Reasoning // of the first suspects
	names       map[string]string   // by key; nil without --display-property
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
	rules.Excluded = r.excluded.Mentions
	// One tenant without a usable link must not fail the job.
	rules.AllowEmpty = rules.AllowEmpty || r.scope.Partitioned
	graph, err := interruptible(ctx, func() (*loader.Graph, error) { return read(rules) })
	if err != nil {
		return err
	}
	for _, warning := range graph.Warnings {
		r.log.Warn().Msg(warning)
	}
	if graph.Columns != "" {
		r.log.Info().Msg(graph.Columns)
	}
	if r.knownNodes, err = r.known.In(graph); err != nil {
		return err
	}
	if r.excludedNodes, err = r.excluded.In(graph); err != nil {
		return err
	}
	h := graph.Index
	r.graph, r.outcome.Input = graph, report.Input{
		Nodes: h.Nodes(), Hyperedges: h.Edges(), Pins: h.Pins(), Rank: h.Rank(), Merged: h.Merged(), Skipped: graph.Skipped,
	}
	r.log.Info().Int("nodes", h.Nodes()).Int("hyperedges", h.Edges()).Int("pins", h.Pins()).Msg("loaded")
	return nil
}

// find solves a scope that is loaded, and names the evidence and the members. A file needs no db.
func (r *scopeRun) find(ctx context.Context, db *graphdb.DB) error {
	if err := r.solve(ctx); err != nil {
		return err
	}
	if err := r.addEvidence(ctx); err != nil {
		return err
	}
	r.placeSuspects()
	return r.name(ctx, db)
}

func (r *scopeRun) solve(ctx context.Context) error {
	options, err := r.options()
	if err != nil {
		return err
	}
	progress, end := r.phase("solve", "solving", "communities", &r.outcome.Seconds.Solve)
	defer end()
	r.past.steer(&options)
	lesson := r.lesson()
	if len(lesson.Cases) > 0 {
		options.Top, options.Brief = core.All, true
	}
	options.Progress = func(found int) { progress(int64(found), int64(options.Top%core.All)) }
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
	r.asked, r.searched, r.outcome.CutShort, r.outcome.PaperRatio = options, result, result.CutShort, result.RatioApplies
	if err := r.learn(ctx, lesson); err != nil {
		return err
	}
	r.choose()
	chosen, err := r.inFull(ctx, r.found)
	if err != nil {
		return err
	}
	r.found, r.searched.LargerK = chosen.Communities, chosen.LargerK
	r.communities = finding.Describe(r.graph, r.Settings.Search.Score, r.found)
	r.rateCommunities()
	r.listSuspects()
	r.compareWithPast()
	r.advise()
	return nil
}

// inFull completes some of the searched groups, which a run that learns lists only briefly.
func (r *scopeRun) inFull(ctx context.Context, groups []core.Community) (core.Result, error) {
	if !r.asked.Brief {
		return core.Result{Communities: groups, LargerK: r.searched.LargerK}, nil
	}
	return interruptible(ctx, func() (core.Result, error) { return core.Describe(ctx, r.graph.Index, r.asked, groups) })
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
	options.Exclude = r.excludedNodes
	return options, nil
}
