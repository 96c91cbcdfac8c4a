package core

import (
	"fmt"
	"testing"

	"densejob/core/internal/brute"
	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
)

// BenchmarkCorners solves, at the default effort, the shapes and settings on
// which a careless step takes quadratic time.
func BenchmarkCorners(b *testing.B) {
	run := func(name string, index func(*testing.B) *hypergraph.Index) {
		b.Run(name, func(b *testing.B) {
			h := index(b)
			for _, opts := range []Options{
				{K: 50, Top: 10, Objective: Whole}, {K: 50, Top: 10, Objective: Pairs},
				{K: 10_000, Top: 1, Objective: Whole}, {K: 10, Top: 1000, Objective: Whole},
			} {
				b.Run(fmt.Sprintf("k=%d,top=%d,%s", opts.K, opts.Top, opts.Objective), func(b *testing.B) {
					for b.Loop() {
						if len(solved(b, h, opts)) == 0 {
							b.Fatal("no community")
						}
					}
				})
			}
		})
	}
	for _, shape := range brute.Corners {
		run(shape.Name, func(b *testing.B) *hypergraph.Index { return brute.CornerIndex(b, true, shape.Edges) })
	}
	run("skewed", func(b *testing.B) *hypergraph.Index {
		h, err := synth.Graph(1e6).Index()
		if err != nil {
			b.Fatal(err)
		}
		return h
	})
}
