// Package survey looks at a whole index in a few linear passes. It yields a bound,
// promising starts, and a region that is small enough to search.
//
// One survey serves several ranks: taking nodes away leaves its bound true and
// most of its starts good.
package survey

import (
	"context"
	"iter"
	"math"

	"densejob/core/internal/bound"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// Survey is what the passes found.
type Survey struct {
	p      *model.Problem // live: its Unavailable grows from rank to rank
	rules  *model.Rules
	loads  []float64
	splits []*split
	tree   *tree // around the required nodes

	order   []model.Node
	spent   int // how many nodes at the end of the order are not fresh
	windows []window
	grower  grower
}

// New surveys the available nodes. It calls peel, beside its own work, for their
// peeling order.
func New(ctx context.Context, p *model.Problem, rules *model.Rules, peel func() []model.Node, workers int) *Survey {
	s := &Survey{p: p, rules: rules}
	work.Each(workers, 2, func(i int) {
		if i == 0 {
			s.order = peel()
			s.windows = bestWindows(p, s.order)
		} else {
			s.weigh(ctx, workers)
		}
	})
	return s
}

// weigh ranks the loads of the even split, which is best where the caps bind,
// and of a balanced one.
func (s *Survey) weigh(ctx context.Context, workers int) {
	p, labels := s.p, Components(s.p)
	var required []int32
	for _, v := range s.rules.Required {
		required = append(required, int32(v))
	}
	s.tree = newTree(p, s.rules.Required)
	for v := range labels {
		if !s.tree.reaches(model.Node(v)) {
			labels[v] = -1
		}
	}
	add := func(sp *split, loads []float64) {
		sp.table = bound.NewTable(labels, loads, required, p.K)
		s.splits, s.loads = append(s.splits, sp), loads
	}
	even := evenSplit(p)
	add(even, even.loads(workers, true))
	if ctx.Err() == nil && (p.H.Rank() <= 2 || p.Reward.Shape == model.Whole) {
		balanced := evenSplit(p)
		add(balanced, balanced.balance(ctx, workers))
	}
}

// Withdraw sharpens the bound after nodes became unavailable, for the work of
// about the given number of pins.
func (s *Survey) Withdraw(gone []model.Node, pins, workers int) {
	work.Each(workers, len(s.splits), func(i int) { s.splits[i].revise(gone, pins/len(s.splits)) })
}

// Components labels each available node so that a feasible set lies within one
// label, and the others -1.
func Components(p *model.Problem) []int32 {
	labels := make([]int32, p.H.Nodes())
	if p.Linking != model.Unconnected {
		forest := model.NewForest(p.H.Nodes())
		for e := range uint32(p.H.Edges()) {
			first := int32(-1)
			for _, v := range linked(p, e) {
				if p.Available(v) && first < 0 {
					first = int32(v)
				} else if p.Available(v) {
					forest.Join(first, int32(v))
				}
			}
		}
		labels = forest.Roots()
	}
	for v := range labels {
		if !p.Available(model.Node(v)) {
			labels[v] = -1
		}
	}
	return labels
}

// linked returns the members of a hyperedge, or nil if it can never link them.
func linked(p *model.Problem, e uint32) []model.Node {
	members := p.H.Members(e)
	if p.Linking == model.Tight && (len(members) > p.K || available(p, members) < len(members)) {
		return nil
	}
	return members
}

func available(p *model.Problem, members []model.Node) int {
	count := 0
	for _, v := range members {
		if p.Available(v) {
			count++
		}
	}
	return count
}

// fresh reports whether v is available and in no earlier community.
func (s *Survey) fresh(v model.Node) bool { return s.p.Available(v) && s.rules.Holders[v] == nil }

func (s *Survey) query() bound.Query {
	return bound.Query{K: s.p.K, ExactSize: s.p.ExactSize, Gone: s.p.Unavailable}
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
			if total += nodeSize + len(s.p.H.Incident(model.Node(v))); total > size {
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
