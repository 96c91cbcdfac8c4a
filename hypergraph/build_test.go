package hypergraph_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"densejob/hypergraph"
)

type row struct {
	members []hypergraph.Node
	weight  float64
}

func randomRows(rng *rand.Rand, n, rank int, weight func() float64) []row {
	rows := make([]row, rng.IntN(120))
	for i := range rows {
		rows[i].weight = weight()
		for range 1 + rng.IntN(rank) {
			rows[i].members = append(rows[i].members, hypergraph.Node(rng.IntN(n)))
		}
	}
	return rows
}

func build(t *testing.T, rows []row, opts hypergraph.BuildOptions) *hypergraph.Index {
	t.Helper()
	b := hypergraph.NewBuilder()
	for _, r := range rows {
		if err := b.Add(r.members, r.weight); err != nil && !errors.Is(err, hypergraph.ErrTooSmall) {
			t.Fatal(err)
		}
	}
	h, err := b.Build(opts)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func contents(h *hypergraph.Index) []row {
	var rows []row
	for e := range hypergraph.Edge(h.Edges()) {
		rows = append(rows, row{h.Members(e), h.Weight(e)})
	}
	return rows
}

func TestBuildAgreesWithAMap(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		// The index holds weights in three precisions, and a sum may need another than its terms.
		choices := [][]float64{{1}, {1, 2, 3, 4}, {0.5}, {1, 1 << 24}, {1, 1, 1, 3, 1<<30 + 1}, {1, 1<<30 + 1, 1 << 31}}[rng.IntN(6)]
		n := 2 + rng.IntN(9)
		rows := randomRows(rng, n, 2+rng.IntN(3), func() float64 { return choices[rng.IntN(len(choices))] })
		opts := hypergraph.BuildOptions{Nodes: n, KeepMax: seed%2 == 0}
		for _, v := range rng.Perm(n) {
			opts.Renumber = append(opts.Renumber, hypergraph.Node(v))
		}
		want, kept := map[string]float64{}, 0
		for _, r := range rows {
			var set []hypergraph.Node
			for _, v := range r.members {
				set = append(set, opts.Renumber[v])
			}
			slices.Sort(set)
			if set = slices.Compact(set); len(set) < 2 {
				continue
			}
			kept++
			if key := fmt.Sprint(set); opts.KeepMax {
				want[key] = max(want[key], r.weight)
			} else {
				want[key] += r.weight
			}
		}
		h := build(t, rows, opts)
		got := map[string]float64{}
		for _, r := range contents(h) {
			got[fmt.Sprint(r.members)] = r.weight
		}
		if !reflect.DeepEqual(got, want) || h.Edges() != len(want) || h.Merged() != kept-len(want) || h.Nodes() != n {
			t.Fatalf("seed %d: got %v with %d merged, want %v of %d rows", seed, got, h.Merged(), want, kept)
		}
		if weighted := slices.ContainsFunc(contents(h), func(r row) bool { return r.weight != 1 }); h.Weighted() != weighted {
			t.Fatalf("seed %d: Weighted is %v for %v", seed, h.Weighted(), got)
		}
		checkTranspose(t, h)
	}
}

func checkTranspose(t *testing.T, h *hypergraph.Index) {
	t.Helper()
	for v := range hypergraph.Node(h.Nodes()) {
		var edges []hypergraph.Edge
		var others []hypergraph.Node
		for e, r := range contents(h) {
			if slices.Contains(r.members, v) {
				edges = append(edges, hypergraph.Edge(e))
				others = append(others, r.members[0]+r.members[1]-v)
			}
		}
		if !slices.Equal(h.Incident(v), edges) || h.Rank() <= 2 && !slices.Equal(h.Neighbors(v), others) {
			t.Fatalf("node %d has hyperedges %v, want %v", v, h.Incident(v), edges)
		}
	}
}

func TestRowOrderDoesNotChangeABit(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		rows := randomRows(rng, 5, 3, rng.Float64)
		first := contents(build(t, rows, hypergraph.BuildOptions{}))
		rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		if second := contents(build(t, rows, hypergraph.BuildOptions{})); !reflect.DeepEqual(first, second) {
			t.Fatalf("seed %d: %v became %v", seed, first, second)
		}
	}
}

func TestTheNumberOfCPUsDoesNotChangeABit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	const nodes = 5000
	for _, rank := range []int{2, 6} {
		rng := rand.New(rand.NewPCG(uint64(rank), 2))
		var rows []row
		for len(rows) < 70_000 {
			rows = append(rows, randomRows(rng, nodes, rank, rng.Float64)...)
		}
		var opts hypergraph.BuildOptions
		for _, v := range rng.Perm(nodes) {
			opts.Renumber = append(opts.Renumber, hypergraph.Node(v))
		}
		runtime.GOMAXPROCS(1)
		alone := build(t, rows, opts)
		for _, cpus := range []int{2, 7} {
			if runtime.GOMAXPROCS(cpus); !reflect.DeepEqual(alone, build(t, rows, opts)) {
				t.Errorf("rank %d: the index differs with %d CPUs", rank, cpus)
			}
		}
	}
}

func TestBuilderRefusals(t *testing.T) {
	b := hypergraph.NewBuilder()
	pair := []hypergraph.Node{0, 1}
	for _, w := range []float64{-1, math.NaN(), math.Inf(1)} {
		if err := b.Add(pair, w); !errors.Is(err, hypergraph.ErrWeight) {
			t.Errorf("weight %v: %v", w, err)
		}
	}
	if err := b.Add([]hypergraph.Node{0, hypergraph.MaxNodes}, 1); !errors.Is(err, hypergraph.ErrTooLarge) {
		t.Errorf("node beyond the limit: %v", err)
	}
	if err := errors.Join(b.Add(pair, 1e150), b.Add(pair, 1e150)); err != nil {
		t.Fatal(err)
	}
	if _, err := b.Build(hypergraph.BuildOptions{}); !errors.Is(err, hypergraph.ErrWeight) {
		t.Errorf("overflowing sum: %v", err)
	}
	if _, err := b.Build(hypergraph.BuildOptions{NodeWeights: []float64{-1}}); !errors.Is(err, hypergraph.ErrWeight) {
		t.Errorf("negative node weight: %v", err)
	}
}
