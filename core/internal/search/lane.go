package search

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/work"
)

// lane is one sequential searcher. What it does depends only on its seed and on
// what it is handed between rounds, never on the goroutine that runs it.
type lane struct {
	in    *instance.Instance
	loads []float64
	seeds []int32 // the nodes by descending load
	rng   *rand.Rand
	meter work.Meter

	set       *state // the set being improved
	cluster   *state // where clusters are grown before they are grafted
	evaluator instance.Evaluator

	// A node stays on its side of the set until the clock passes its entry.
	frozenUntil []int64
	clock       int64

	paths

	// What changes at every move lies inside the lane, and a cache line away
	// from the next lane, or the cores would fight over it.
	source rand.PCG
	states [2]state
	_      [128]byte
}

func newLane(in *instance.Instance, offersAt []int32, seed, stream uint64) *lane {
	l := &lane{
		in: in, source: *rand.NewPCG(seed, stream), evaluator: *instance.NewEvaluator(in), paths: newPaths(in),
		frozenUntil: make([]int64, in.Nodes()), clock: 1,
	}
	l.states = [2]state{newState(in, offersAt, &l.meter), newState(in, offersAt, &l.meter)}
	l.set, l.cluster, l.rng = &l.states[0], &l.states[1], rand.New(&l.source)
	return l
}

// forever outlasts any one move or repair; thaw ends it.
const forever = 1 << 20

func (l *lane) frozen(v int32) bool       { return l.frozenUntil[v] > l.clock }
func (l *lane) freeze(v int32, moves int) { l.frozenUntil[v] = l.clock + int64(moves) }
func (l *lane) thaw()                     { l.clock += forever }

// upTo returns a number from 1 to n; each power of two is equally likely.
func (l *lane) upTo(n int) int {
	if n <= 1 {
		return 1
	}
	low := 1 << l.rng.IntN(bits.Len(uint(n)))
	return low + l.rng.IntN(min(low, n-low+1))
}

// include adds those of the nodes that may join.
func (l *lane) include(nodes []int32) {
	for _, v := range nodes {
		if !l.set.has(v) && l.set.Admits(v) && !l.meter.Overdrawn() {
			l.set.add(v)
		}
	}
}

// become changes the set to the given nodes and the required ones, as far as
// the budget goes.
func (l *lane) become(nodes []int32) {
	l.seen.Clear()
	for _, v := range nodes {
		l.seen.Add(v)
	}
	for _, v := range slices.Backward(l.set.members) {
		if !l.seen.Has(v) && !l.set.Requires(v) && !l.meter.Overdrawn() {
			l.set.remove(v)
		}
	}
	l.meter.Spend(4 * len(nodes))
	l.include(l.in.Required)
	l.include(nodes)
}

// found is a feasible set in the instance's numbers.
type found struct {
	members []int32
	value   float64
}

// capture returns the set, unless it is worth less than floor or is not feasible.
func (l *lane) capture(floor float64) (found, bool) {
	if l.set.value < floor {
		return found{}, false
	}
	value, feasible := l.evaluator.Evaluate(l.set.members, &l.meter)
	l.set.value = value // sheds the rounding error of the moves
	return found{slices.Clone(l.set.members), value}, feasible
}
