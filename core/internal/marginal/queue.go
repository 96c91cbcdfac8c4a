package marginal

import (
	"densejob/core/internal/tournament"
	"densejob/hypergraph"
)

// A Queue orders the nodes of a scope by marginal value while they leave the
// current set, least first, or join it, greatest first. Either way a move lowers
// the keys of the node's co-members by their synergy with it, so the two
// directions share all their code. Ties go to the lower node, except among the
// members of wide hyperedges, where the order is merely fixed.
//
// Only one Queue of a Function may be open. If the Function halts, the order
// stops being true.
type Queue struct {
	f     *Function
	scope Scope
	sign  float64 // of the keys: 1 when shrinking, −1 when growing
	keys  *tournament.Tree
	moved float64

	nodes     []node // by position; nil where a node's position is its number
	runs      map[edge][]run
	lists     []edge // a link's hyperedges, by position
	listStart []uint32
}

// Shrink adds the whole scope to the set and returns the queue that removes it.
func (f *Function) Shrink(s Scope) *Queue {
	q := f.open(s, 1)
	for _, v := range s.nodes {
		f.in[v] = true
	}
	q.keys = tournament.New(q.width(), q.fillKeys)
	return q
}

// Grow returns the queue that adds the scope's nodes to the set.
func (f *Function) Grow(s Scope) *Queue {
	q := f.open(s, -1)
	q.keys = tournament.New(q.width(), q.fillKeys)
	return q
}

// Frontier is like Grow on Ground(nodes), but a node only waits in the queue
// once Admit has named it.
func (f *Function) Frontier(nodes []hypergraph.Node) *Queue {
	q := f.open(Ground(nodes), -1)
	q.keys = tournament.New(q.width(), nil)
	return q
}

func (f *Function) open(s Scope, sign float64) *Queue {
	q := &Queue{f: f, scope: s, sign: sign}
	if q.direct() {
		return q
	}
	q.nodes = s.nodes
	q.number()
	q.arrangeWide()
	if s.link && !f.graph {
		q.indexLink()
	}
	return q
}

// direct reports whether a node's position is its number.
func (q *Queue) direct() bool { return q.f.graph && !q.scope.link }

func (q *Queue) number() {
	slot := q.f.slots()
	for i, v := range q.nodes {
		slot[v] = int32(i)
	}
}

func (q *Queue) width() int {
	if q.direct() {
		return q.f.h.Nodes()
	}
	return len(q.nodes)
}

// position returns where v is in the queue, or -1 for some nodes that are not.
func (q *Queue) position(v node) int {
	if q.direct() {
		return int(v)
	}
	return int(q.f.slot[v])
}

// Close takes the scope's nodes out of the set again.
func (q *Queue) Close() {
	for _, v := range q.scope.nodes {
		if q.f.in[v] {
			q.f.flip(v, q.incident(v))
		}
	}
	for _, v := range q.nodes {
		q.f.slot[v] = -1
	}
}

// Next returns the node whose turn it is, with its marginal value; ok is false
// if none waits.
func (q *Queue) Next() (v hypergraph.Node, value float64, ok bool) {
	i, ok := q.keys.Min()
	if !ok {
		return 0, 0, false
	}
	v = node(i)
	if !q.direct() {
		v = q.nodes[i]
	}
	return v, q.sign * q.keys.Key(i), true
}

// Waits reports whether v is in the queue.
func (q *Queue) Waits(v hypergraph.Node) bool {
	i := q.position(v)
	return i >= 0 && q.keys.Key(i) < tournament.Absent
}

// Admit lets v, a node of a Frontier that is outside the set, wait.
func (q *Queue) Admit(v hypergraph.Node) {
	if !q.Waits(v) {
		q.keys.Set(q.position(v), -q.f.gain(v))
	}
}

// Contributes reports whether a node of a link has a positive marginal value.
// It recounts, since a key that should be 0 may hold rounding error.
func (q *Queue) Contributes(v hypergraph.Node) bool {
	return q.f.graph || q.f.marginal(v, q.incident(v)) > 0
}

// Moved returns the sum of the marginal values of the nodes moved so far,
// provided that each was waiting.
func (q *Queue) Moved() float64 { return q.moved }

// Move takes v out of the queue, and out of or into the set.
func (q *Queue) Move(v hypergraph.Node) {
	f, edges := q.f, q.incident(v)
	q.moved += float64(q.sign * q.keys.Key(q.position(v)))
	q.keys.Set(q.position(v), tournament.Absent)
	f.Spend(1 + len(edges))
	switch {
	case q.direct():
		q.updateNeighbors(v)
	case f.custom != nil:
		for _, e := range edges {
			q.updateCustom(e, v)
		}
	default:
		for _, e := range edges {
			q.updateCounted(e)
		}
	}
	f.flip(v, edges)
}
