package search

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/work"
)

// A Searcher moves one set. What it does depends only on its seed and on
// what it is handed between rounds, never on the goroutine that runs it.
type Searcher struct {
	in    *instance.Instance
	loads []float64
	seeds []int32 // the nodes by descending load
	rng   *rand.Rand
	Meter work.Meter

	Set       *Set // the set being improved
	cluster   *Set // where clusters are grown before they are added
	Evaluator instance.Evaluator

	// A tabu node may neither join nor leave until the clock passes its entry.
	tabuUntil []int64
	clock     int64

	paths
	trees *trees // nil if it makes no tree moves

	// What changes at every move lies inside the searcher, and a cache line away
	// from the next searcher, or the cores would fight over it.
	source rand.PCG
	sets   [2]Set
	_      [128]byte
}

// NewSearcher returns a Searcher of the empty set, for a caller that makes its own
// moves within the given work.
func NewSearcher(ctx context.Context, in *instance.Instance, units int64) *Searcher {
	s := newSearcher(in, offerThresholds(in), 0, 0)
	s.Meter = work.NewMeter(ctx, units)
	return s
}

func newSearcher(in *instance.Instance, offersAt []int32, seed, stream uint64) *Searcher {
	s := &Searcher{
		in: in, source: *rand.NewPCG(seed, stream), Evaluator: *instance.NewEvaluator(in), paths: newPaths(in),
		tabuUntil: make([]int64, in.Nodes()), clock: 1,
	}
	s.sets = [2]Set{newSet(in, offersAt, &s.Meter), newSet(in, offersAt, &s.Meter)}
	s.Set, s.cluster, s.rng = &s.sets[0], &s.sets[1], rand.New(&s.source)
	return s
}

// forever outlasts any one move or repair; ClearTabu ends it.
const forever = 1 << 20

func (s *Searcher) isTabu(v int32) bool         { return s.tabuUntil[v] > s.clock }
func (s *Searcher) makeTabu(v int32, moves int) { s.tabuUntil[v] = s.clock + int64(moves) }

// ClearTabu lets every node move again.
func (s *Searcher) ClearTabu() { s.clock += forever }

// logUniform returns a number from 1 to n; each power of two is equally likely.
func (s *Searcher) logUniform(n int) int {
	if n <= 1 {
		return 1
	}
	low := 1 << s.rng.IntN(bits.Len(uint(n)))
	return low + s.rng.IntN(min(low, n-low+1))
}

// include adds those of the nodes that may join.
func (s *Searcher) include(nodes []int32) {
	for _, v := range nodes {
		if !s.Set.Has(v) && s.Set.Admits(v) && !s.Meter.Overdrawn() {
			s.Set.Add(v)
		}
	}
}

// Become changes the set to the given nodes and the required ones, as far as
// the budget goes.
func (s *Searcher) Become(nodes []int32) {
	s.seen.Clear()
	for _, v := range nodes {
		s.seen.Add(v)
	}
	for _, v := range slices.Backward(s.Set.Members) {
		if !s.seen.Has(v) && !s.Set.Requires(v) && !s.Meter.Overdrawn() {
			s.Set.Remove(v)
		}
	}
	s.Meter.Spend(4 * len(nodes))
	s.include(s.in.Required)
	s.include(nodes)
}

// candidate is a feasible set in the instance's numbers.
type candidate struct {
	members []int32
	value   float64
}

// snapshot returns the set, unless it is worth less than floor or is not feasible.
func (s *Searcher) snapshot(floor float64) (candidate, bool) {
	if s.Set.Value < floor {
		return candidate{}, false
	}
	value, feasible := s.Evaluator.Evaluate(s.Set.Members, &s.Meter)
	s.Set.Value = value // sheds the rounding error of the moves
	return candidate{slices.Clone(s.Set.Members), value}, feasible
}

func (f candidate) answer(in *instance.Instance) instance.Answer {
	return instance.Answer{Members: in.Global(f.members), Value: f.value}
}
