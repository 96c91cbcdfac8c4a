package model

import "slices"

// Linking says through what a set must be connected.
type Linking int

// The kinds of linking, as core.Connectivity defines them.
const (
	Connected Linking = iota
	Tight
	Unconnected
)

// Constraints says which sets are feasible. A Tracker enforces all of them but
// Linking, which depends on the hyperedges.
type Constraints struct {
	K         int // from 1 to the number of nodes
	MinSize   int // the fewest members, from 0 to K
	ExactSize bool
	Linking   Linking

	// Unavailable marks the nodes that no set may hold; nil marks none. A
	// hyperedge keeps its size in the reward when it has such a member, and
	// still links its other members unless Linking is Tight.
	Unavailable []bool
	Required    []Node // every set holds these distinct nodes
	Quotas      []Quota

	// MaxOverlap is the fraction of the smaller of the two that a set may share
	// with a community that was passed to Take.
	MaxOverlap float64
	taken      *overlap
}

// A Quota limits how many members a set may draw from each of some classes of
// nodes. The classes are numbered from 0 and may overlap.
type Quota interface {
	Classes() int
	ClassesOf(v Node) []int
	// Most returns the limit for a set of the given size. It must not fall as
	// the size grows.
	Most(class, size int) int
}

// LeastSize returns the fewest members that a feasible set can have by the
// constraints on size.
func (c *Constraints) LeastSize() int {
	if c.ExactSize {
		return c.K
	}
	return max(1, c.MinSize)
}

// Available reports whether a set may hold v.
func (c *Constraints) Available(v Node) bool { return c.Unavailable == nil || !c.Unavailable[v] }

// Fresh reports whether v is available and in no community that was taken.
func (c *Constraints) Fresh(v Node) bool {
	return c.Available(v) && (c.taken == nil || c.taken.ClassesOf(v) == nil)
}

// Fits reports whether the nodes are available and at most K.
func (c *Constraints) Fits(nodes []Node) bool {
	return len(nodes) <= c.K && !slices.ContainsFunc(nodes, func(v Node) bool { return !c.Available(v) })
}

// Allows reports whether a set of distinct nodes meets every constraint but Linking.
func (c *Constraints) Allows(set []Node) bool {
	t := c.NewTracker(slices.Sorted(slices.Values(set)))
	for i := range set {
		t.Add(int32(i))
	}
	return c.Fits(set) && t.Satisfied()
}

// Withdraw makes nodes unavailable.
func (p *Problem) Withdraw(nodes []Node) {
	if p.Unavailable == nil && len(nodes) > 0 {
		p.Unavailable = make([]bool, p.H.Nodes())
	}
	for _, v := range nodes {
		p.Unavailable[v] = true
	}
}

// Take makes a set a community that later sets must keep clear of, as far as
// MaxOverlap demands.
func (p *Problem) Take(set []Node) {
	if p.MaxOverlap == 0 {
		p.Withdraw(set)
		return
	}
	if p.taken == nil {
		p.taken = &overlap{fraction: p.MaxOverlap, holders: map[Node][]int{}}
		p.Quotas = append(slices.Clip(p.Quotas), p.taken)
	}
	p.taken.add(set)
}

// OnFreshNodes returns a copy of the problem in which only the fresh nodes are
// available. Taking from or withdrawing in one does not affect the other.
func (p *Problem) OnFreshNodes() *Problem {
	fresh := *p
	fresh.Unavailable = slices.Clone(p.Unavailable)
	if p.taken != nil {
		fresh.Quotas = slices.DeleteFunc(slices.Clone(p.Quotas), func(q Quota) bool { return q == Quota(p.taken) })
		fresh.taken = nil
		fresh.Withdraw(p.taken.nodes())
	}
	return &fresh
}
