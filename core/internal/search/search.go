// Package search improves feasible sets by iterated local search (Lourenço, Martin
// and Stützle, 2003).
//
// Its local search is a tabu search (Glover, 1989) that swaps single nodes. Its
// perturbation, the kick, moves what swaps cannot: it adds or removes a whole
// cluster. A repair then peels the set back to k nodes and joins its components
// by shortest paths. On a sparse graph some perturbations instead take the best
// subtree of a spanning tree. Several searchers do this side by side, and between rounds
// they pool their best sets, the elite.
//
// The tuning constants trade speed against quality, and none affects feasibility.
// Each number passed to Meter.Spend estimates the array visits of its step.
package search

import (
	"context"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
	"densejob/internal/parallel"
)

const (
	searcherCount = 4 // fixed, so that the answer does not depend on the workers
	// eliteSize leaves each searcher a few rivals of the best set to work on.
	eliteSize = 12
	// Without linking any node may join, but only offeredPerPlace·k of the most
	// loaded are kept on the frontier, so that scanning it stays cheap.
	offeredPerPlace = 4
)

// Search is the state of a search on one instance.
type Search struct {
	in        *instance.Instance
	searchers []*Searcher
	starts    [][]int32   // not yet tried
	elite     []candidate // good and unlike each other, best first
}

// New prepares a search. The starts, in the index's numbers, may be any sets; the
// most promising should come first.
func New(in *instance.Instance, loads []float64, starts [][]model.Node, seed uint64) *Search {
	s, offersAt := &Search{in: in}, offerThresholds(in)
	for i := range uint64(searcherCount) {
		searcher := newSearcher(in, offersAt, seed, i)
		searcher.trees = newTrees(in)
		s.searchers = append(s.searchers, searcher)
	}
	for _, start := range starts {
		if local := in.Local(start); len(local) > 0 {
			s.starts = append(s.starts, local)
		}
	}
	s.Guide(loads)
	return s
}

// Guide hands the search the loads of a split, which estimate what each node is
// worth in the best sets. The most loaded nodes become the next starts.
func (s *Search) Guide(loads []float64) {
	seeds, k := instance.Descending(loads), s.in.K
	for _, searcher := range s.searchers {
		searcher.loads, searcher.seeds = loads, seeds
		for _, v := range seeds[:min(len(seeds), offeredPerPlace*k)] {
			if s.in.Linking == model.Unconnected {
				searcher.Set.link(v)
			}
		}
	}
	s.starts = slices.Insert(s.starts, min(2, len(s.starts)), seeds[:min(len(seeds), k)], seeds[:min(len(seeds), k+k/2)])
}

// Elite returns the best sets so far, best first.
func (s *Search) Elite() []instance.Answer {
	answers := make([]instance.Answer, len(s.elite))
	for i, f := range s.elite {
		answers[i] = f.answer(s.in)
	}
	return answers
}

// Round searches with the given work, and ends early on reaching the goal.
func (s *Search) Round(ctx context.Context, units int64, workers int, goal float64) {
	results := make([][]candidate, searcherCount)
	tried := make([]int, searcherCount)
	parallel.Each(workers, searcherCount, func(i int) {
		var starts [][]int32
		for j := i; j < len(s.starts); j += searcherCount {
			starts = append(starts, s.starts[j])
		}
		searcher := s.searchers[i]
		// Until a feasible set exists, searcher 0 runs even if its budget is overdrawn.
		mustRun := i == 0 && len(s.elite) == 0
		if mustRun {
			searcher.Meter = work.Meter{}
		}
		if searcher.Meter.Refill(ctx, units/searcherCount); searcher.Meter.Left() > 0 || mustRun {
			results[i], tried[i] = searcher.run(i, starts, s.elite, goal)
		}
	})
	var untried [][]int32
	for j, start := range s.starts {
		if j/searcherCount >= tried[j%searcherCount] {
			untried = append(untried, start)
		}
	}
	s.starts = untried
	s.elite = s.searchers[0].selectElite(append(s.elite, slices.Concat(results...)...))
}
