package core

import (
	"context"
	"fmt"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/hypergraph"
	"densejob/internal/links"
	"densejob/internal/parallel"
)

// Measure describes disjoint sets of ascending nodes, such as the communities of package
// cluster, in a few passes over the index. Each gets its Value, Lift, Surprise and Significant,
// and is AtLimit if it has K members. None gets Contributions or a Core.
func Measure(ctx context.Context, h *hypergraph.Index, opts Options, sets [][]hypergraph.Node) ([]Community, error) {
	opts, err := opts.forIndex(h)
	if err != nil {
		return nil, err
	}
	setOf := slices.Repeat([]int32{-1}, h.Nodes())
	communities := make([]Community, len(sets))
	for i, set := range sets {
		communities[i] = Community{Members: set, Algorithm: "clustering", AtLimit: len(set) == opts.K}
		for _, v := range set {
			if int(v) >= h.Nodes() || setOf[v] >= 0 {
				return nil, fmt.Errorf("%w: node %d is in two sets, or is not among the index's %d", ErrOptions, v, h.Nodes())
			}
			setOf[v] = int32(i)
			communities[i].Value += h.NodeWeight(v)
		}
	}
	background := chance.Background(h, opts.Unshared, opts.K)
	parallel.Each(opts.Workers, 2, func(task int) {
		if task == 0 {
			rateAgainstChance(h, opts, background, setOf, communities)
		} else {
			addValues(h, opts, background, setOf, communities)
		}
	})
	return communities, ctx.Err()
}

func rateAgainstChance(h *hypergraph.Index, opts Options, background int, setOf []int32, communities []Community) {
	score := chance.NewScore(h, opts.Workers)
	score.Widen(background)
	test := chance.NewTest(h, score)
	holdings := make([]chance.Holding, len(communities))
	links.Split(h, setOf, len(communities), func(e hypergraph.Edge, set int32, inside int) { test.Add(&holdings[set], e, inside) })
	parallel.Ranges(opts.Workers, len(communities), func(from, to int) {
		for i := from; i < to; i++ {
			c := &communities[i]
			c.Surprise = score.Surprise(holdings[i].Tally(len(c.Members)))
			c.Significant = test.Passes(c.Members, holdings[i])
		}
	})
}

func addValues(h *hypergraph.Index, opts Options, background int, setOf []int32, communities []Community) {
	reward := model.NewReward(string(opts.Objective), opts.Power)
	tallies := make([]chance.Tally, len(communities))
	values := make([]float64, len(communities))
	links.Split(h, setOf, len(communities), func(e hypergraph.Edge, set int32, inside int) {
		weight, size := h.Weight(e), len(h.Members(e))
		values[set] += float64(weight * reward.Part(inside, size))
		tallies[set].Add(weight, inside, size)
	})
	total := chance.TotalWeight(h) * chance.Widening(h, background)
	for i, tally := range tallies {
		communities[i].Value += values[i]
		communities[i].Lift = tally.Lift(total)
	}
}
