package core

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// paperShapes are inputs on which a careless step takes quadratic time.
var paperShapes = []struct {
	name  string
	edges func(add func(members ...int))
}{
	{"hub", func(add func(...int)) {
		for v := 1; v <= 1e6; v++ {
			add(0, v)
		}
	}},
	{"two-hubs-in-triples", func(add func(...int)) {
		for v := 2; v < 5e5; v++ {
			add(0, 1, v)
		}
	}},
	{"hub-over-triangles", func(add func(...int)) {
		for v := 1; v < 1e6; v += 4 {
			add(0, v)
			add(v, v+1)
			add(v+1, v+2, v+3)
			add(v+1, v+2)
			add(v+2, v+3)
			add(v+1, v+3)
		}
	}},
	{"wide-hyperedges", func(add func(...int)) {
		var all, even []int
		for v := range int(1e5) {
			add(v, (v*7+1)%1e5)
			all, even = append(all, v), append(even, 2*v)
		}
		add(all...)
		add(even...)
	}},
	{"tiny-components", func(add func(...int)) {
		for v := 0; v < 3e6; v += 3 {
			add(v, v+1)
			add(v+1, v+2)
		}
	}},
	{"path", func(add func(...int)) {
		for v := 1; v < 1e6; v++ {
			add(v-1, v)
		}
	}},
}

func benchIndex(b *testing.B, weighted bool, edges func(add func(...int))) *hypergraph.Index {
	builder, random := hypergraph.NewBuilder(), rand.New(rand.NewPCG(1, 1))
	var set []hypergraph.Node
	edges(func(members ...int) {
		set = set[:0]
		for _, v := range members {
			set = append(set, hypergraph.Node(v))
		}
		weight := 1.0
		if weighted {
			weight += random.Float64()
		}
		if err := builder.Add(set, weight); err != nil {
			b.Fatal(err)
		}
	})
	h, err := builder.Build(hypergraph.BuildOptions{KeepMax: true})
	if err != nil {
		b.Fatal(err)
	}
	return h
}

func BenchmarkPaperCorners(b *testing.B) {
	rewards := []model.Reward{{Shape: model.Whole}, {Shape: model.Pairs}, {Shape: model.Power, Exponent: 1.5}}
	for _, shape := range paperShapes {
		b.Run(shape.name, func(b *testing.B) {
			h := benchIndex(b, true, shape.edges)
			b.Run("cancelled", func(b *testing.B) {
				ctx, cancel := context.WithCancel(context.Background())
				cancel()
				for b.Loop() {
					runPaper(ctx, &model.Problem{H: h, K: 10_000, Reward: rewards[2], ExactSize: true}, Paper)
				}
			})
			for _, k := range []int{2, 50, 10_000} {
				for i, objective := range []Objective{Whole, Pairs, Power} {
					for _, connectivity := range []Connectivity{Connected, Tight, Unconnected} {
						p := &model.Problem{H: h, K: k, Reward: rewards[i], Linking: connectivity.linking(), ExactSize: true}
						b.Run(fmt.Sprintf("k=%d/%s/%s", k, objective, connectivity), func(b *testing.B) {
							for b.Loop() {
								runPaper(context.Background(), p, Paper)
							}
						})
					}
				}
			}
		})
	}
}

// BenchmarkPaperSkewed runs on 10 million edges whose degrees follow a power law.
func BenchmarkPaperSkewed(b *testing.B) {
	for _, weighted := range []bool{false, true} {
		b.Run(fmt.Sprintf("weighted=%v", weighted), func(b *testing.B) {
			h := benchIndex(b, weighted, func(add func(...int)) {
				random := rand.New(rand.NewPCG(2, 2))
				names := random.Perm(1e6)
				end := func() int { return names[int(1e6*math.Pow(random.Float64(), 2.5))] }
				for range int(1e7) {
					if u, v := end(), end(); u != v {
						add(u, v)
					}
				}
			})
			p := &model.Problem{H: h, K: 50}
			for name, run := range map[string]func(){
				"peel":  func() { peelOrder(context.Background(), p) },
				"paper": func() { runPaper(context.Background(), p, Paper) },
			} {
				b.Run(name, func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						run()
					}
				})
			}
		})
	}
}
