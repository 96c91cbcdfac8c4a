package search

import (
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/subtree"
	"densejob/core/internal/tournament"
)

const (
	// sparseDegree is the largest mean degree at which a spanning tree holds enough
	// of a graph's edges to guide the search.
	sparseDegree = 6
	// treePart is the part of an iteration's work, 1 in 4, that goes to tree moves.
	treePart = 4
	// A tree spans from leastSpan·k nodes to all, mostly few, since small trees are cheap.
	leastSpan = 2
	// treeCells limits nodes times k for one move, and so each searcher's memory.
	treeCells = 1 << 20
)

// trees is the state of a searcher's tree moves.
type trees struct {
	queue    *tournament.Tree // of the nodes next to the tree
	branches []branch         // by node
	heaviest float64          // no edge weighs more
	credit   int64            // a move is due unless this is negative
}

// A branch is the best edge so far by which a node could join the tree.
type branch struct {
	parent int32 // a position in the tree, or -1
	depth  int32 // steps from the set
	weight float64
}

// newTrees returns nil for an instance that does not suit tree moves.
func newTrees(in *instance.Instance) *trees {
	if !suitsTrees(in) {
		return nil
	}
	t := &trees{queue: tournament.New(in.Nodes(), nil), branches: make([]branch, in.Nodes())}
	for v := range int32(in.Nodes()) {
		_, weights := in.Arcs(v)
		for _, w := range weights {
			t.heaviest = max(t.heaviest, w)
		}
	}
	return t
}

// inTree reports whether the edge between two of the tree's nodes is one of its own.
func (t *trees) inTree(tree []subtree.Node, u, v int32) bool {
	a, b := t.branches[u].parent, t.branches[v].parent
	return a >= 0 && tree[a].ID == v || b >= 0 && tree[b].ID == u
}

// suitsTrees reports whether an instance is a sparse graph whose sets must be connected.
func suitsTrees(in *instance.Instance) bool {
	return len(in.Groups) == 0 && in.Linking != model.Unconnected &&
		2*in.Pairs() <= sparseDegree*in.Nodes() && leastSpan*in.K*in.K <= treeCells
}

// treeMove replaces the set by the best subtree of a random tree that spans the set
// and its surroundings. That can trade many small branches for a long path to a
// distant cluster in one step, which neither swaps nor kicks can.
//
// The edges outside the tree are estimated: each end is paid half, or an outsider
// all of an edge to a member. Those between two outsiders are discounted at random,
// since the subtree may take only one end.
func (s *Searcher) treeMove() {
	in, set := s.in, s.Set
	forest := s.spanningTree(min(treeCells/in.K, leastSpan*in.K*s.logUniform(1+2*in.Nodes()/in.K)))
	trust := s.rng.Float64()
	for i := range forest {
		v := &forest[i]
		v.Profit = in.Base[v.ID]
		to, weights := in.Arcs(v.ID)
		for a, u := range to {
			switch {
			case !s.seen.Has(u) || s.trees.inTree(forest, u, v.ID):
			case set.Has(u) && set.Has(v.ID):
				v.Profit += float64(weights[a] / 2)
			case set.Has(u):
				v.Profit += weights[a]
			case !set.Has(v.ID):
				v.Profit += float64(weights[a] / 2 * trust)
			}
		}
		s.Meter.Spend(8 * len(to))
	}
	if best, _ := subtree.Best(in, forest, &s.Meter); best != nil {
		s.Become(best)
	}
}

// spanningTree grows a tree of up to size nodes by Prim's algorithm, through the
// members first, and leaves its nodes in seen.
//
// It prefers heavy edges, which leaves least to be estimated, and short paths, to
// a random degree.
func (s *Searcher) spanningTree(size int) (tree []subtree.Node) {
	set, t := s.Set, s.trees
	s.startWalk()
	perStep := float64(set.Value / float64(len(set.Members)) * s.rng.Float64())
	root := set.Members[s.rng.IntN(len(set.Members))]
	t.branches[root] = branch{parent: -1}
	t.queue.Set(int(root), 0)
	for next, ok := t.queue.Min(); ok; next, ok = t.queue.Min() {
		t.queue.Set(next, tournament.Absent)
		if s.Meter.Spend(64); len(tree) == size {
			continue // leaves the queue empty for the next tree
		}
		v, from := int32(next), t.branches[next]
		s.seen.Add(v)
		to, weights := s.in.Arcs(v)
		for a, u := range to {
			if s.seen.Has(u) || !set.Has(u) && !set.Admits(u) {
				continue
			}
			b, key := branch{int32(len(tree)), 0, weights[a]}, -float64(weights[a]*(1+float64(s.rng.Float64())))
			if !set.Has(u) { // a member's key is at most 0, and no other is
				b.depth = from.depth + 1
				key += float64(3*t.heaviest) + float64(perStep*float64(b.depth))
			}
			if key < t.queue.Key(int(u)) {
				t.branches[u] = b
				t.queue.Set(int(u), key)
			}
		}
		s.Meter.Spend(24 * len(to))
		tree = append(tree, subtree.Node{ID: v, Parent: from.parent, Edge: from.weight})
	}
	return tree
}

// perturb makes a tree move if one is due, and otherwise one kick or more.
func (s *Searcher) perturb(elite []candidate) {
	if t := s.trees; t != nil && t.credit >= 0 {
		before := s.Meter.Left()
		s.treeMove()
		t.credit -= treePart * (before - s.Meter.Left())
		return
	}
	for s.kick(elite); s.rng.IntN(anotherKick) == 0; {
		s.kick(elite)
	}
}
