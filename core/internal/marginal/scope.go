package marginal

import (
	"cmp"
	"iter"
	"slices"

	"densejob/hypergraph"
)

// A Scope is a ground set, disjoint from the current set, with the constituents
// that count on it.
type Scope struct {
	nodes []node
	link  bool   // only edges count, and no node weights
	edges []edge // of a link
}

// Ground returns the scope of f itself on the given nodes, which ascend.
func Ground(nodes []hypergraph.Node) Scope { return Scope{nodes: nodes} }

// Link returns the scope of the paper's f^C for the pushed set C: the
// constituents that meet C and that links accepts, on those of their other
// members that within accepts. Every other node has no marginal value in f^C.
func (f *Function) Link(links func(hypergraph.Edge) bool, within func(hypergraph.Node) bool) Scope {
	const pinCost = 8 // of sorting and indexing, relative to a visit
	s := Scope{link: true}
	for _, v := range f.stack {
		s.edges = append(s.edges, f.h.Incident(v)...)
	}
	f.Spend(1 + len(s.edges))
	slices.Sort(s.edges)
	s.edges = slices.DeleteFunc(slices.Compact(s.edges), func(e edge) bool { return !links(e) || f.Full(e) == 0 })
	slot := f.slots()
	for _, e := range s.edges {
		for _, u := range f.h.Members(e) {
			if slot[u] < 0 && !f.in[u] && within(u) {
				slot[u] = 0
				s.nodes = append(s.nodes, u)
			}
		}
		f.Spend(pinCost * len(f.h.Members(e)))
	}
	for _, u := range s.nodes {
		slot[u] = -1
	}
	slices.Sort(s.nodes)
	return s
}

// Nodes returns a view of the ground set.
func (s Scope) Nodes() []hypergraph.Node { return s.nodes }

func (f *Function) slots() []int32 {
	if f.slot == nil {
		f.slot = slices.Repeat([]int32{-1}, f.h.Nodes())
	}
	return f.slot
}

// edges yields the hyperedges of the queue's scope.
func (q *Queue) edges() iter.Seq[edge] {
	return func(yield func(edge) bool) {
		count := q.f.h.Edges()
		if q.scope.link {
			count = len(q.scope.edges)
		}
		for i := range count {
			e := edge(i)
			if q.scope.link {
				e = q.scope.edges[i]
			}
			if !yield(e) {
				return
			}
		}
	}
}

// incident returns the hyperedges of the scope that hold the ground node v.
func (q *Queue) incident(v node) []edge {
	switch {
	case !q.scope.link:
		return q.f.h.Incident(v)
	case q.f.graph:
		return nil // no edge of a graph's link joins two ground nodes
	}
	return q.lists[q.listStart[q.f.slot[v]]:q.listStart[q.f.slot[v]+1]]
}

// indexLink lists a link's hyperedges by ground node, so that a hub among them
// costs no more than its share of the link.
func (q *Queue) indexLink() {
	eachPin := func(visit func(slot int32, e edge)) {
		for _, e := range q.scope.edges {
			for _, u := range q.f.h.Members(e) {
				if slot := q.f.slot[u]; slot >= 0 {
					visit(slot, e)
				}
			}
		}
	}
	start := make([]uint32, len(q.nodes)+2)
	eachPin(func(slot int32, _ edge) { start[slot+2]++ })
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	q.lists = make([]edge, start[len(start)-1])
	eachPin(func(slot int32, e edge) {
		q.lists[start[slot+1]] = e
		start[slot+1]++
	})
	q.listStart = start
}

// A hyperedge is wide above this size.
const wideSize = 64

// A run is a range of positions in the queue.
type run struct{ first, end int32 }

// arrangeWide reorders the ground set so that the members of each wide
// hyperedge form few runs. Under a partial reward every move changes the
// marginal values of all co-members alike, which then costs one range update a
// run instead of one update a member. A hyperedge has at most one run for each
// combination of larger hyperedges that its members belong to.
func (q *Queue) arrangeWide() {
	h, slot := q.f.h, q.f.slot
	if q.f.custom != nil || q.f.reward.AllOrNothing() || h.Rank() <= wideSize {
		return
	}
	var wide []edge
	for e := range q.edges() {
		if len(h.Members(e)) > wideSize {
			wide = append(wide, e)
		}
	}
	slices.SortStableFunc(wide, func(a, b edge) int { return cmp.Compare(len(h.Members(a)), len(h.Members(b))) })
	positions := func(e edge) (at []int32) {
		for _, u := range h.Members(e) {
			if slot[u] >= 0 {
				at = append(at, slot[u])
			}
		}
		q.f.Spend(len(at))
		return at
	}

	// Move each hyperedge's members to the back, keeping their order.
	stamp := make([]int, len(q.nodes))
	for i := range stamp {
		stamp[i] = i
	}
	next := len(stamp)
	for _, e := range wide {
		at := positions(e)
		slices.SortFunc(at, func(a, b int32) int { return cmp.Compare(stamp[a], stamp[b]) })
		for _, i := range at {
			stamp[i], next = next, next+1
		}
		if q.f.Halted() {
			return
		}
	}
	q.nodes = slices.Clone(q.nodes)
	slices.SortFunc(q.nodes, func(a, b node) int { return cmp.Compare(stamp[slot[a]], stamp[slot[b]]) })
	q.number()

	q.runs = make(map[edge][]run, len(wide))
	for _, e := range wide {
		at := positions(e)
		slices.Sort(at)
		var runs []run
		for _, i := range at {
			if len(runs) == 0 || runs[len(runs)-1].end != i {
				runs = append(runs, run{i, i})
			}
			runs[len(runs)-1].end++
		}
		// Scattered members are cheaper to update one by one.
		if 4*len(runs) <= len(at) {
			q.runs[e] = runs
		}
		if q.f.Halted() {
			return
		}
	}
}
