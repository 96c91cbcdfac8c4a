package core_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/core"
	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

// A world is an input under construction, in which groups are planted.
type world struct {
	*rand.Rand
	crowd, nodes int // the first nodes are the crowd; fresh ones follow
	edges        []brute.Edge
}

func newWorld(seed uint64, crowd int) *world {
	return &world{Rand: rand.New(rand.NewPCG(seed, 12)), crowd: crowd, nodes: crowd}
}

func (w *world) add(weight float64, members ...hypergraph.Node) {
	if members = slices.Compact(slices.Sorted(slices.Values(members))); len(members) > 1 {
		w.edges = append(w.edges, brute.Edge{Members: members, Weight: weight})
	}
}

// anyone draws from the crowd, whose first nodes are hubs if skew is near 1.
func (w *world) anyone(skew float64) hypergraph.Node {
	return hypergraph.Node(float64(w.crowd) * math.Pow(w.Float64(), 1+2*skew))
}

func (w *world) chancePairs(count int, skew float64) {
	for range count {
		w.add(1, w.anyone(skew), w.anyone(skew))
	}
}

// pick returns ascending nodes from the less popular half of the crowd.
func (w *world) pick(count int) (nodes []hypergraph.Node) {
	for _, v := range w.Perm(w.crowd / 2)[:count] {
		nodes = append(nodes, hypergraph.Node(w.crowd/2+v))
	}
	slices.Sort(nodes)
	return nodes
}

func (w *world) fresh(count int) (nodes []hypergraph.Node) {
	for range count {
		nodes = append(nodes, hypergraph.Node(w.nodes))
		w.nodes++
	}
	return nodes
}

func (w *world) clique(nodes []hypergraph.Node) {
	for i, u := range nodes {
		for _, v := range nodes[:i] {
			w.add(1, u, v)
		}
	}
}

// block links the two halves of the nodes with the given density.
func (w *world) block(nodes []hypergraph.Node, density float64) {
	for _, u := range nodes[:len(nodes)/2] {
		for _, v := range nodes[len(nodes)/2:] {
			if w.Float64() < density {
				w.add(1, u, v)
			}
		}
	}
}

func (w *world) index(t *testing.T) *hypergraph.Index { return brute.Index(t, w.nodes, w.edges, nil) }

// wantFirst fails unless the first communities are the groups, by F1, and significant.
func wantFirst(t *testing.T, found []core.Community, leastF1 float64, groups ...[]hypergraph.Node) {
	t.Helper()
	for _, group := range groups {
		best := 0.0
		for _, c := range found[:min(len(found), len(groups))] {
			shared := slices.DeleteFunc(slices.Clone(c.Members), func(v hypergraph.Node) bool { return !slices.Contains(group, v) })
			if c.Significant {
				best = max(best, 2*float64(len(shared))/float64(len(group)+len(c.Members)))
			}
		}
		if best < leastF1 {
			t.Errorf("the group of %d from node %d is matched with F1 %.2f, want %v", len(group), group[0], best, leastF1)
		}
	}
}

func TestSurpriseFindsAThinCamouflagedBlock(t *testing.T) {
	w := newWorld(1, 6000)
	w.chancePairs(15_000, 1)
	block := w.fresh(240)
	w.block(block, 0.06)
	for range 700 {
		w.add(1, block[w.IntN(120)], w.anyone(1))
	}
	// With so little effort the clustering is the only source that reaches this size.
	wantFirst(t, solved(t, w.index(t), core.Options{Score: core.Surprise, K: 400, Effort: core.Fast}), 0.97, block)
}

func TestSurpriseFindsSmallBlocksAmongBusyNodes(t *testing.T) {
	w := newWorld(2, 8000)
	w.chancePairs(200_000, 0.3)
	nodes := w.pick(22)
	w.clique(nodes[:8])
	w.block(nodes[8:], 1)
	wantFirst(t, solved(t, w.index(t), core.Options{Score: core.Surprise, K: 16, Top: 2, Effort: core.Fast}), 1, nodes[:8], nodes[8:])
}

func TestRingsThatTouchStayApartWhateverKIs(t *testing.T) {
	w := newWorld(3, 3000)
	w.chancePairs(6000, 0.5)
	a, b := w.fresh(8), w.fresh(8)
	w.clique(a)
	w.clique(b)
	w.add(1, a[0], b[0])
	w.add(1, a[1], b[1])
	for _, k := range []int{8, 16, 200} {
		wantFirst(t, solved(t, w.index(t), core.Options{Score: core.Surprise, K: k, Top: 2, Effort: core.Fast}), 1, a, b)
	}
	around := solved(t, w.index(t), core.Options{Score: core.Surprise, K: 40, Contains: b[3:4], Effort: core.Fast})
	wantFirst(t, around, 1, b)
}

func TestRepeatedSharingOutranksPopularIdentifiersAndHouseholds(t *testing.T) {
	w := newWorld(4, 4000)
	for v := hypergraph.Node(0); v < 2000; v += 5 { // households with a home and two devices
		w.add(1, v, v+1, v+2, v+3, v+4)
		w.add(1, v, v+1, v+2, v+3)
		w.add(1, v+1, v+2, v+3, v+4)
	}
	for _, size := range []int{1500, 400, 100} {
		w.add(1, w.pick(size)...)
	}
	office := w.pick(30)
	for i := range 3 {
		w.add(1, office[i:27+i]...)
	}
	ring := w.fresh(14)
	for i := range ring {
		w.add(1, ring[i], ring[(i+1+i%2)%14], ring[(i+5)%14])
	}
	wantFirst(t, solved(t, w.index(t), core.Options{Score: core.Surprise, K: 40, Effort: core.Fast}), 1, ring)
}

func TestOneHugePaymentDoesNotOutrankARing(t *testing.T) {
	w := newWorld(5, 1000)
	w.chancePairs(3000, 0)
	ring := w.pick(8)
	w.clique(ring)
	w.add(1e9, 1, 2)
	wantFirst(t, solved(t, w.index(t), core.Options{Score: core.Surprise, K: 20, Effort: core.Fast}), 1, ring)
}

func TestNothingIsSignificantInNoise(t *testing.T) {
	for seed := range uint64(6) {
		w := newWorld(seed, 100<<(seed%2))
		for range 500 {
			members := make([]hypergraph.Node, 2+w.IntN(1+int(seed/2*3)))
			for i := range members {
				members[i] = w.anyone(0.5)
			}
			w.add(math.Exp(float64(seed%2)*2*w.NormFloat64()), members...)
		}
		opts := core.Options{Score: core.Surprise, K: 30, Top: 3, Effort: core.Fast}
		if len(solved(t, w.index(t), opts)) == 0 && seed < 2 {
			t.Errorf("seed %d: no best groups of noise to test", seed)
		}
		opts.SignificantOnly = true
		if found := solved(t, w.index(t), opts); len(found) > 0 {
			t.Errorf("seed %d: significant in noise: %+v", seed, found)
		}
	}
}

func TestSplittingALongChainEnds(t *testing.T) {
	w := newWorld(6, 5000)
	for v := range hypergraph.Node(w.crowd - 1) {
		w.add(1, v, v+1)
	}
	found := solved(t, w.index(t), core.Options{Score: core.Surprise, K: 200, Top: 3, Effort: core.Fast})
	if len(found) != 3 || len(found[0].Members) > 20 || found[0].Significant {
		t.Errorf("found %+v; want three short stretches that chance explains", found)
	}
}

func TestOneEdgeIsACommunityOnlyIfAskedFor(t *testing.T) {
	w := newWorld(8, 0)
	for range 50 {
		w.clique(w.fresh(2))
	}
	opts := core.Options{Score: core.Surprise, K: 10}
	unasked := solved(t, w.index(t), opts)
	opts.MinSize = 2
	if asked := solved(t, w.index(t), opts); len(unasked) != 0 || len(asked) != 1 {
		t.Errorf("got %v, and with a least size of 2 %v", unasked, asked)
	}
}

func TestWidelyVaryingAmountsDoNotHideARing(t *testing.T) {
	w := newWorld(9, 2000)
	w.chancePairs(7000, 0)
	ring := w.pick(24)
	w.block(ring, 0.7)
	for i := range w.edges {
		w.edges[i].Weight = math.Exp(2 * w.NormFloat64())
	}
	wantFirst(t, solved(t, w.index(t), core.Options{Score: core.Surprise, K: 50, Effort: core.Fast}), 0.9, ring)
}

func TestIdentifiersOfTheVerySameClientsEachCount(t *testing.T) {
	for copies, want := range map[int]int{1: 0, 6: 1} {
		w := newWorld(10, 1000)
		for range 700 {
			w.add(1, w.pick(2+w.IntN(5))...)
		}
		ring := w.pick(6)
		for range copies {
			w.add(1, ring...)
		}
		found := solved(t, w.index(t), core.Options{Score: core.Surprise, K: 30, Contains: ring[:1], SignificantOnly: true, Effort: core.Fast})
		if len(found) != want {
			t.Errorf("%d copies: found %+v, want %d", copies, found, want)
		}
	}
}
