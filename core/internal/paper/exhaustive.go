package paper

import (
	"slices"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// exhaustive names the search over every feasible set.
const exhaustive Algorithm = "exhaustive"

const enumerationBudget = 5_000_000

// An enumeration offers best every feasible set once, until its budget of work
// runs out. The paper resorts to this for k ≤ r, and for k < r²+r under tight
// connectivity, where r is a constant; on real hypergraphs it rarely finishes.
//
// A set grows by moves: a node, or under tight connectivity the rest of a
// hyperedge. Moves join a list as they come within reach, and a set only tries
// those after the one that made it, so the earlier ones stay undone.
type enumeration struct {
	r        *run
	best     *bestSet
	until    int64 // the work left when the budget is spent
	tight    bool
	moves    []uint32
	listedAt []uint32 // one more than each move's index in moves, or 0
	barred   []bool   // nodes that are unavailable, or whose sets were all seen
}

func (r *run) newEnumeration(best *bestSet) *enumeration {
	x := &enumeration{r: r, best: best, until: r.f.Left() - enumerationBudget, tight: r.tight}
	x.barred = make([]bool, r.p.H.Nodes())
	copy(x.barred, r.p.Unavailable)
	if x.tight {
		x.listedAt = make([]uint32, r.p.H.Edges())
	} else {
		x.listedAt = make([]uint32, r.p.H.Nodes())
	}
	return x
}

// all tries every feasible set and reports whether it got through them.
func (x *enumeration) all() bool {
	if x.r.p.Linking == model.Unconnected {
		x.moves = x.r.nodes
		return x.extend(0, 0)
	}
	for _, root := range x.r.nodes {
		if !x.complete([]hypergraph.Node{root}) {
			return false
		}
		x.barred[root] = true
	}
	return true
}

// complete tries every feasible set that holds the feasible set seed.
func (x *enumeration) complete(seed []hypergraph.Node) bool { return x.try(seed, -1, 0) }

// try adds nodes, the move at index at, to a set of the given value, and goes on
// from there.
func (x *enumeration) try(nodes []hypergraph.Node, at int, value float64) bool {
	f, listed := x.r.f, len(x.moves)
	f.Spend(len(f.Pushed()) / 8) // offer may copy the set
	repeated := false
	for _, v := range nodes {
		value += f.Push(v)
		repeated = x.listMoves(v, at) || repeated
	}
	finished := true
	if !repeated {
		if !x.r.p.ExactSize || len(f.Pushed()) == x.r.p.K {
			x.best.offer(f.Pushed(), value, exhaustive)
		}
		finished = x.extend(at+1, value)
	}
	for _, m := range x.moves[listed:] {
		x.listedAt[m] = 0
	}
	x.moves = x.moves[:listed]
	f.Pop(len(nodes))
	return finished
}

// listMoves lists the moves that the newest node v brings within reach. It
// reports whether v completes a hyperedge that was to stay undone.
func (x *enumeration) listMoves(v hypergraph.Node, at int) (repeated bool) {
	r := x.r
	list := func(m uint32) {
		if x.listedAt[m] == 0 {
			x.moves = append(x.moves, m)
			x.listedAt[m] = uint32(len(x.moves))
		}
	}
	switch {
	case x.tight:
		for _, e := range r.p.H.Incident(v) {
			if r.links(e) {
				list(e)
				repeated = repeated || int(x.listedAt[e]) <= at && r.f.Missing(e) == 0
			}
		}
	case r.p.Linking != model.Unconnected && len(r.f.Pushed()) < r.p.K:
		r.f.Adjacent(v, r.links, list)
	}
	return repeated
}

// extend tries each move from index first on.
func (x *enumeration) extend(first int, value float64) bool {
	f := x.r.f
	room := x.r.p.K - len(f.Pushed())
	for i := first; i < len(x.moves) && room > 0; i++ {
		if f.Spend(1); f.Left() < x.until || f.Halted() {
			return false
		}
		nodes := x.moves[i : i+1]
		if x.tight {
			if missing := f.Missing(x.moves[i]); missing == 0 || missing > room {
				continue
			}
			nodes = x.r.missingMembers(x.moves[i])
			f.Spend(len(x.r.p.H.Members(x.moves[i])))
		}
		if slices.ContainsFunc(nodes, func(v hypergraph.Node) bool { return x.barred[v] || f.Has(v) }) {
			continue
		}
		if !x.try(nodes, i, value) {
			return false
		}
	}
	return true
}
