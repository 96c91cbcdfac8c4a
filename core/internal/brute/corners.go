package brute

import (
	"math/rand/v2"
	"testing"

	"densejob/hypergraph"
)

// Corners are inputs on which a careless step takes quadratic time.
var Corners = []struct {
	Name  string
	Edges func(add func(members ...int))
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

// CornerIndex builds the index of one of the Corners.
func CornerIndex(b *testing.B, weighted bool, edges func(add func(...int))) *hypergraph.Index {
	builder, random := hypergraph.NewBuilder(), rand.New(rand.NewPCG(1, 1))
	var set []hypergraph.Node
	edges(func(members ...int) {
		set = set[:0]
		for _, v := range members {
			set = append(set, hypergraph.Node(v))
		}
		weight := 1.0
		if weighted {
			weight += float64(random.Float64())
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
