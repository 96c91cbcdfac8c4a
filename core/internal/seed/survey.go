// Package seed decides where to look. Its Survey reads a whole index in a few
// linear passes, and yields a bound, promising starts, and a region that is small enough to search.
//
// One survey serves several ranks: taking nodes away leaves its bound true and
// most of its starts good.
package seed

import (
	"context"
	"iter"
	"math"
	"slices"

	"densejob/core/internal/bound"
	"densejob/core/internal/model"
	"densejob/internal/limits"
	"densejob/internal/parallel"
)

// Survey is what the passes found.
type Survey struct {
	p      *model.Problem // live: its Unavailable grows from rank to rank
	loads  []float64
	splits []*split
	tree   *pathTree // around the required nodes

	order   []model.Node
	stale   int // how many nodes at the end of the order are not fresh
	windows []window
	region  regionBuilder

	local   [][]model.Node // from Local
	scanned bool           // whether Local has run
}

// New surveys the available nodes. It calls peel, beside its own work, for their
// peeling order.
func New(ctx context.Context, p *model.Problem, peel func() []model.Node, workers int) *Survey {
	s := &Survey{p: p}
	parallel.Each(workers, 2, func(i int) {
		if i == 0 {
			s.order = peel()
			s.windows = bestWindows(p, s.order)
		} else {
			s.rankLoads(ctx, workers)
		}
	})
	return s
}

// rankLoads ranks the loads of the even split, which is best where the caps bind,
// and of a balanced one.
func (s *Survey) rankLoads(ctx context.Context, workers int) {
	p := s.p
	var required []int32
	for _, v := range s.p.Required {
		required = append(required, int32(v))
	}
	s.tree = newPathTree(p, s.p.Required)
	labels := slices.Repeat([]int32{-1}, p.H.Nodes())
	for label, component := range p.Components() {
		for _, v := range component {
			if s.tree.reaches(v) && len(component) >= p.MinSize {
				labels[v] = int32(label)
			}
		}
	}
	add := func(sp *split, loads []float64) {
		sp.table = bound.NewTable(labels, loads, required, p.K)
		s.splits, s.loads = append(s.splits, sp), loads
	}
	even := evenSplit(p)
	add(even, even.fill(make([]float64, p.H.Nodes()), workers))
	if ctx.Err() == nil && (p.H.Rank() <= 2 || p.Reward.AllOrNothing()) {
		balanced := evenSplit(p)
		add(balanced, balanced.balance(ctx, workers))
	}
}

// Withdraw sharpens the bound after nodes became unavailable, for the work of
// about the given number of pins.
func (s *Survey) Withdraw(gone []model.Node, pins, workers int) {
	parallel.Each(workers, len(s.splits), func(i int) { s.splits[i].revise(gone, pins/len(s.splits)) })
}

func (s *Survey) query() bound.Query {
	return bound.Query{K: s.p.K, LeastSize: s.p.LeastSize(), Gone: s.p.Unavailable}
}

// Sum returns a bound on every feasible set, before the allowance for rounding.
func (s *Survey) Sum() float64 {
	sum := math.Inf(1)
	for _, sp := range s.splits {
		sum = min(sum, sp.table.Sum(s.query()))
	}
	return sum
}

// Loads returns the balanced load of each of the nodes.
func (s *Survey) Loads(nodes []model.Node) []float64 {
	loads := make([]float64, len(nodes))
	for i, v := range nodes {
		loads[i] = s.loads[v]
	}
	return loads
}

// Survivors returns every node that a set above the cutoff may hold, unless an
// instance of them might exceed the given size.
func (s *Survey) Survivors(cutoff float64, size int) (nodes []model.Node, ok bool) {
	for _, sp := range s.splits {
		survivors, total := sp.table.Survivors(s.query(), cutoff), 0
		for v := range survivors {
			if total += limits.PinsPerNode + len(s.p.H.Incident(model.Node(v))); total > size {
				break
			}
		}
		if total <= size {
			nodes, ok, size = collect(survivors, total), true, total
		}
	}
	return nodes, ok
}

// collect returns the first nodes of a sequence.
func collect(nodes iter.Seq[int32], most int) (first []model.Node) {
	for v := range nodes {
		if len(first) == most {
			break
		}
		first = append(first, model.Node(v))
	}
	return first
}
