package chance

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"densejob/core/internal/brute"
	"densejob/hypergraph"
	"densejob/internal/links"
)

// expand returns the weight of each pair, which the product never builds.
func expand(h *hypergraph.Index) map[[2]hypergraph.Node]float64 {
	pairs := map[[2]hypergraph.Node]float64{}
	for e := range hypergraph.Edge(h.Edges()) {
		members := h.Members(e)
		for i, u := range members {
			for _, v := range members[:i] {
				pairs[[2]hypergraph.Node{u, v}] += h.Weight(e) / brute.Binomial(len(members), 2)
			}
		}
	}
	return pairs
}

func TestLiftAndLogRatioFollowTheirDefinitions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 10})
		set := brute.Mask(rapid.Uint64Range(1, 1<<x.H.Nodes()-1).Draw(t, "set"))
		score := NewScore(x.H, 2)
		var cells [3]float64 // the weight of the pairs with 0, 1 and 2 ends in the set
		for pair, w := range expand(score.Links) {
			cells[(brute.MaskOf(pair[:]...) & set).Size()] += w
		}
		total, volume := cells[0]+cells[1]+cells[2], cells[1]+2*cells[2]
		tally, strength := score.Count(set.Nodes()), 0.0
		for _, v := range set.Nodes() {
			strength += score.Strength[v]
		}
		brute.WantNear(t, "inside", tally.Inside, cells[2])
		brute.WantNear(t, "volume", tally.Volume, volume)
		brute.WantNear(t, "strengths", strength, volume)
		if volume == 0 {
			return
		}
		p, ratio := volume/(2*total), 0.0
		for ends, chance := range []float64{(1 - p) * (1 - p), 2 * p * (1 - p), p * p} {
			if cells[ends] > 0 {
				ratio += cells[ends] * math.Log(cells[ends]/(chance*total))
			}
		}
		lift, n := cells[2]/(p*p*total), float64(set.Size())
		want := math.Copysign(ratio, lift-1) - n*math.Log(max(1, float64(usedNodes(x.H))/n))/4
		brute.WantNear(t, "lift", tally.Lift(TotalWeight(score.Links)), lift)
		if got := score.LogRatio(tally); math.Abs(got-want) > 1e-7 {
			t.Fatalf("log ratio = %v, want %v", got, want)
		}
		var all, further float64
		for _, e := range x.Edges {
			all, further = all+float64(e.Size()-1), further+float64((e.Size()-1)*(e.Size()-2))
		}
		if got := score.Surprise(tally); want > 0 && math.Abs(got-want/math.Pow(n+4*further/all, 0.75)) > 1e-7 {
			t.Fatalf("surprise = %v, from the log ratio %v", got, want)
		}
	})
}

func TestTheUnitOfTheWeightsDoesNotMatter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := brute.Draw(t, brute.Shape{Nodes: 10})
		unit, weights := rapid.SampledFrom([]float64{1e-300, 0.01, 1e140}).Draw(t, "unit"), make([]float64, x.H.Edges())
		for e := range weights {
			weights[e] = unit * x.H.Weight(hypergraph.Edge(e))
		}
		scaled, err := x.H.WithWeights(weights)
		if err != nil {
			t.Fatal(err)
		}
		a, b := inLinks(x.H, 2), inLinks(scaled, 2)
		for e := range hypergraph.Edge(x.H.Edges()) {
			brute.WantNear(t, "links", b.Weight(e), a.Weight(e))
		}
		set := []hypergraph.Node{0, 1, 2}
		brute.WantNear(t, "lift", Count(scaled, set).Lift(TotalWeight(scaled)), Count(x.H, set).Lift(TotalWeight(x.H)))
	})
}

// The test is only as good as its bound for one set, so that is held against deals.
func TestRarityNeverUnderstatesChance(t *testing.T) {
	const deals = 20_000
	for seed, sizes := range [][]int{{2}, {2, 3, 5}, {2, 4, 20, 37}} {
		rng := rand.New(rand.NewPCG(uint64(seed), 2))
		var edges []brute.Edge
		for range 40 {
			edge := brute.Edge{Weight: math.Exp(float64(seed) * rng.NormFloat64())}
			for _, v := range rng.Perm(60)[:sizes[rng.IntN(len(sizes))]] {
				edge.Members = append(edge.Members, hypergraph.Node(v))
			}
			edges = append(edges, edge)
		}
		input := brute.Index(t, 0, edges, nil)
		score := NewScore(input, 2)
		h, test := score.Links, NewTest(input, score)
		inSet := make([]bool, h.Pins())
		for i := range h.Pins() / 6 {
			inSet[i] = true
		}
		var inside []float64
		for range deals {
			rng.Shuffle(len(inSet), func(i, j int) { inSet[i], inSet[j] = inSet[j], inSet[i] })
			rest, sum := inSet, 0.0
			for e := range hypergraph.Edge(h.Edges()) {
				size, j := len(h.Members(e)), 0
				for _, in := range rest[:size] {
					if in {
						j++
					}
				}
				rest, sum = rest[size:], sum+h.Weight(e)*links.PairShare(j, size)
			}
			inside = append(inside, sum)
		}
		slices.Sort(inside)
		rarity := func(inside float64) float64 {
			counted := map[bool]deal{true: test.weighted, false: test.plain}[input.Weighted()]
			return counted.rarity(outcome{60, float64(h.Pins() / 6), inside}, math.Inf(1))
		}
		for _, p := range []float64{0.5, 0.1, 0.01, 0.002} {
			if got := rarity(inside[int(deals*(1-p))]); got > -math.Log(p) {
				t.Errorf("sizes %v: what chance gives with probability %v has the bound %v", sizes, p, math.Exp(-got))
			}
		}
		if got := rarity(1.5 * inside[deals-1]); got < 5 {
			t.Errorf("sizes %v: 1.5 times the best of all deals has the useless bound %v", sizes, math.Exp(-got))
		}
	}
}

func TestSignificanceCountsLinksWithAndWithoutWeights(t *testing.T) {
	group := []hypergraph.Node{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	significant := func(weight func(u, v hypergraph.Node) float64, set []hypergraph.Node) bool {
		var edges []brute.Edge
		for u := range hypergraph.Node(120) {
			for v := range u {
				if w := weight(u, v); w > 0 {
					edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: w})
				}
			}
		}
		h := brute.Index(t, 0, edges, nil)
		return NewTest(h, NewScore(h, 2)).Significant(set)
	}
	heavyInComplete := func(u, _ hypergraph.Node) float64 { return map[bool]float64{true: 50, false: 1}[u < 10] }
	lightInSparse := func(u, v hypergraph.Node) float64 {
		return map[bool]float64{true: 1e-6}[u < 10] + map[bool]float64{true: 1}[u >= 10 && u-v < 3]
	}
	oneHugeEdge := func(u, v hypergraph.Node) float64 {
		return map[bool]float64{true: 1e12}[u == 1] + map[bool]float64{true: 1}[u-v < 3]
	}
	if !significant(heavyInComplete, group) || !significant(lightInSparse, group) {
		t.Error("a group that shows only in the weights, or only in the links, is not significant")
	}
	if significant(heavyInComplete, []hypergraph.Node{20, 21, 22, 23, 24}) || significant(oneHugeEdge, group[:2]) {
		t.Error("an ordinary set, or a single heavy edge, is significant")
	}
}
