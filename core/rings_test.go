package core

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"sort"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/ranking"
	"densejob/hypergraph"
)

// A ring is a dense set to hide, on the nodes from 0 to size−1.
type ring struct {
	name  string
	size  int
	edges [][]int
}

func ringOf(name string, size int, joined func(u, v int) bool) ring {
	r := ring{name: name, size: size}
	for u := range size {
		for v := range u {
			if joined(u, v) {
				r.edges = append(r.edges, []int{u, v})
			}
		}
	}
	return r
}

var (
	clique   = ringOf("clique", 12, func(int, int) bool { return true })
	biclique = ringOf("biclique", 20, func(u, v int) bool { return u%2 != v%2 })
)

// hide adds the ring, on random nodes, to a Chung–Lu graph with the given pins and
// a mean degree of 30. Its expected degrees follow a power law with exponent 2.5,
// up to the given cap.
func (r ring) hide(tb testing.TB, seed uint64, pins int, highest float64) *hypergraph.Index {
	rng, n := rand.New(rand.NewPCG(seed, 0)), pins/30
	upTo, total := make([]float64, n), 0.0
	for v := range upTo {
		total += min(highest, 11*math.Pow(1-rng.Float64(), -1/1.5))
		upTo[v] = total
	}
	b := hypergraph.NewBuilder()
	add := func(u, v int) {
		if u == v {
			return
		}
		if err := b.Add([]hypergraph.Node{hypergraph.Node(u), hypergraph.Node(v)}, 1); err != nil {
			tb.Fatal(err)
		}
	}
	for range pins / 2 {
		add(sort.SearchFloat64s(upTo, total*rng.Float64()), sort.SearchFloat64s(upTo, total*rng.Float64()))
	}
	hosts := rng.Perm(n)
	for _, e := range r.edges {
		add(hosts[e[0]], hosts[e[1]])
	}
	h, err := b.Build(hypergraph.BuildOptions{Nodes: n, KeepMax: true})
	if err != nil {
		tb.Fatal(err)
	}
	return h
}

// found reports whether the best community of the ring's size is worth as much as the ring.
func (r ring) found(t rapid.TB, h *hypergraph.Index, effort Effort) bool {
	return solved(t, h, Options{K: r.size, Effort: effort})[0].Value >= float64(len(r.edges))
}

func TestRingsAmongOrdinaryNodesAreFoundOutsideTheHubsRegion(t *testing.T) {
	withLocal := regionOnly
	withLocal.LocalPerPin, withLocal.LocalStarts = ranking.Default.LocalPerPin, ranking.Default.LocalStarts
	for _, r := range []ring{clique, biclique} {
		missedWithout := 0
		for seed := range uint64(3) {
			h := r.hide(t, seed, 150_000, 100)
			if !r.found(t, h, withBudget(t, withLocal)) {
				t.Errorf("missed the %s of seed %d", r.name, seed)
			}
			if !r.found(t, h, withBudget(t, regionOnly)) {
				missedWithout++
			}
		}
		if missedWithout == 0 {
			t.Errorf("every %s is found without local starts, so the input hides nothing", r.name)
		}
	}
}

var firstRingSeed = flag.Uint64("ring.seed", 0, "the first seed of BenchmarkHiddenRings")

// BenchmarkHiddenRings counts the rings that the default effort finds. Each
// iteration has its own seed, so run it with -benchtime 20x.
func BenchmarkHiddenRings(b *testing.B) {
	for _, pins := range []int{1_500_000, 20_000_000} {
		for _, r := range []ring{clique, biclique} {
			b.Run(fmt.Sprintf("pins=%d/%s", pins, r.name), func(b *testing.B) {
				found := 0.0
				for seed := *firstRingSeed; b.Loop(); seed++ {
					b.StopTimer()
					h := r.hide(b, seed, pins, 400)
					b.StartTimer()
					if r.found(b, h, Default) {
						found++
					}
				}
				b.ReportMetric(found, "found")
			})
		}
	}
}
