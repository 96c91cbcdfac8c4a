package main

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"time"

	"densejob/core"
	"densejob/hypergraph"
	"densejob/internal/synth"
)

const igraphVersion = "1.0.0"

//go:embed igraph_baseline.py
var igraphBaseline string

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
	theirs, err := b.igraph(ctx, "coreness", h)
	if err != nil {
		return err
	}
	b.add(timeRow("Peel "+short(b.size)+" unweighted edges", ours, "igraph "+igraphVersion+" `coreness`", theirs))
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
	theirs, err := b.igraph(ctx, "leiden", h)
	if err != nil {
		return err
	}
	b.add(timeRow("Solve "+short(b.size)+" edges, k = 50, top 10", ours, "igraph "+igraphVersion+" Leiden", theirs))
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
	theirs, err := b.igraph(ctx, "leiden", h)
	if err != nil {
		return err
	}
	ours := o.wall - time.Duration(o.Seconds.Load*float64(time.Second))
	b.add(timeRow(fmt.Sprintf("Solve %s edges%s (%d found)", short(b.size), v, len(o.Communities)), ours, "igraph "+igraphVersion+" Leiden", theirs))
	return nil
}

// One worker and two take turns, because a shared machine's speed drifts by more
// than the ratio's distance from its target.
const workerTurns = 5

// workers uses a smaller graph than solve, so that the search is most of the work.
func (b *bench) workers(ctx context.Context) error {
	spec := synth.Graph(b.size / 10)
	h, err := spec.Index()
	if err != nil {
		return err
	}
	var results [2]core.Result
	took := [2]time.Duration{math.MaxInt64, math.MaxInt64}
	for range workerTurns {
		for i := range results {
			start := time.Now()
			if results[i], err = core.Solve(ctx, h, core.Options{K: 50, Top: 10, Workers: i + 1}); err != nil {
				return err
			}
			took[i] = min(took[i], time.Since(start))
		}
		if !reflect.DeepEqual(results[0], results[1]) {
			return errors.New("one worker and two gave different answers")
		}
	}
	b.add(timeRow("Solve "+short(spec.Hyperedges)+" edges with 2 workers, same answer", took[1], "1 worker", took[0]))
	return nil
}

// igraph times an algorithm alone, on the index's edges.
func (b *bench) igraph(ctx context.Context, algorithm string, h *hypergraph.Index) (time.Duration, error) {
	venv, err := b.cached("igraph-"+igraphVersion, func(venv string) error {
		if _, err := output(ctx, nil, "python3", "-m", "venv", venv); err != nil {
			return err
		}
		_, err := output(ctx, nil, filepath.Join(venv, "bin", "python"), "-m", "pip", "install", "igraph=="+igraphVersion)
		return err
	})
	if err != nil {
		return 0, err
	}
	dir := filepath.Dir(b.binary)
	edges, weights := filepath.Join(dir, "edges"), filepath.Join(dir, "weights")
	err = errors.Join(
		writeFile(edges, func(out *bufio.Writer) {
			for e := range hypergraph.Edge(h.Edges()) {
				_, _ = fmt.Fprintln(out, h.Members(e)[0], h.Members(e)[1])
			}
		}),
		writeFile(weights, func(out *bufio.Writer) {
			for e := range hypergraph.Edge(h.Edges()) {
				_, _ = out.Write(binary.NativeEndian.AppendUint64(out.AvailableBuffer(), math.Float64bits(h.Weight(e))))
			}
		}))
	if err != nil {
		return 0, err
	}
	printed, err := output(ctx, nil, filepath.Join(venv, "bin", "python"), "-c", igraphBaseline, algorithm, edges, weights)
	if err != nil {
		return 0, err
	}
	return time.ParseDuration(strings.TrimSpace(string(printed.stdout)) + "s")
}
