package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"densejob/core"
	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
)

func timeSolve(ctx context.Context, h *hypergraph.Index, options core.Options) (time.Duration, error) {
	return fastest(func() error {
		_, err := core.Solve(ctx, h, options)
		return err
	})
}

func (b *bench) peel(ctx context.Context) error {
	spec := b.graph()
	builder := hypergraph.NewBuilder()
	for members := range spec.All() {
		if err := builder.Add(members, 1); err != nil {
			return err
		}
	}
	h, err := builder.Build(hypergraph.BuildOptions{KeepMax: true}) // a sum would give repeated edges a weight
	if err != nil {
		return err
	}
	ours, err := timeSolve(ctx, h, core.Options{K: 50, Algorithm: core.Peeling, Connectivity: core.Unconnected})
	if err != nil {
		return err
	}
	theirs, err := b.timePeer(ctx, igraph, "coreness", h)
	if err != nil {
		return err
	}
	b.add(timeRow("Peel "+short(b.size)+" unweighted edges", ours, igraph.String()+" `coreness`", theirs))
	return nil
}

func (b *bench) solve(ctx context.Context) error {
	h, err := b.graph().Index()
	if err != nil {
		return err
	}
	ours, err := timeSolve(ctx, h, core.Options{K: 50, Top: 10})
	if err != nil {
		return err
	}
	theirs, err := b.timePeer(ctx, igraph, "leiden", h)
	if err != nil {
		return err
	}
	b.add(timeRow("Solve "+short(b.size)+" edges, k = 50, top 10", ours, igraph.String()+" Leiden", theirs))
	return nil
}

// solveBySurprise takes the command's time without its load, as igraph's leaves out reading.
func (b *bench) solveBySurprise(ctx context.Context) error {
	v := bySurprise.with("--top=1000")
	o, err := b.onFile(ctx, b.graph(), v)
	if err != nil {
		return err
	}
	h, err := b.graph().Index()
	if err != nil {
		return err
	}
	theirs, err := b.timePeer(ctx, igraph, "leiden", h)
	if err != nil {
		return err
	}
	ours := o.wall - time.Duration(o.Seconds.Load*float64(time.Second))
	b.add(timeRow(fmt.Sprintf("Solve %s edges%s (%d found)", short(b.size), v, len(o.Communities)), ours, igraph.String()+" Leiden", theirs))
	return nil
}

// One worker and two take turns, because a shared machine's speed drifts.
const workerTurns = 3

// compareWorkers adds the row of two workers against one, and returns the time of two.
func (b *bench) compareWorkers(ctx context.Context, work string, h *hypergraph.Index, options core.Options) (time.Duration, error) {
	var results [2]core.Result
	took := [2]time.Duration{math.MaxInt64, math.MaxInt64}
	for range workerTurns {
		for i := range results {
			options.Workers = i + 1
			start := time.Now()
			result, err := core.Solve(ctx, h, options)
			if err != nil {
				return 0, err
			}
			results[i], took[i] = result, min(took[i], time.Since(start))
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			return 0, errors.New("one worker and two gave different answers")
		}
	}
	serial := 2*took[1].Seconds()/took[0].Seconds() - 1 // by Amdahl's law
	b.add(timeRow(fmt.Sprintf("%s with 2 workers, same answer (%.0f%% serial)", work, 100*serial), took[1], "1 worker", took[0]))
	return took[1], nil
}

// workersByValue uses a smaller graph than solve, so that the search is most of the work.
func (b *bench) workersByValue(ctx context.Context) error {
	h, err := synth.Graph(b.size / 10).Index()
	if err != nil {
		return err
	}
	_, err = b.compareWorkers(ctx, "Solve "+short(b.size/10)+" edges by value", h, core.Options{K: 50, Top: 10})
	return err
}

func (b *bench) workersBySurprise(ctx context.Context) error {
	h, err := b.graph().Index()
	if err != nil {
		return err
	}
	work := "Solve " + short(b.size) + " edges by surprise"
	ours, err := b.compareWorkers(ctx, work, h, core.Options{K: 50, Top: 10, Score: core.Surprise})
	if err != nil {
		return err
	}
	theirs, err := b.timePeer(ctx, networKit, "PLM", h)
	if err != nil {
		return err
	}
	b.add(timeRow(work+" with 2 workers", ours, networKit.String()+" parallel Louvain with 2 threads", theirs))
	return nil
}
