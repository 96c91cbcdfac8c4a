package seed

import (
	"slices"

	"densejob/core/internal/model"
)

// maxWalks is the most required nodes from which distances are measured. Each
// costs a breadth-first search of the index.
const maxWalks = 8

// pathTree holds shortest paths from the 1-median of the required nodes: the node
// with the least sum of distances to them. Those paths join every part of a
// region to them. A nil tree stands for no such constraint.
type pathTree struct {
	p      *model.Problem
	far    []bool // too far from some required node for a set of k to hold both
	depth  []int32
	parent []int32  // -1 for the root and for nodes without a path
	via    []uint32 // the hyperedge to the parent
}

func newPathTree(p *model.Problem, required []model.Node) *pathTree {
	if len(required) == 0 || p.Linking == model.Unconnected {
		return nil
	}
	n := p.H.Nodes()
	t := &pathTree{p: p, far: make([]bool, n), via: make([]uint32, n)}
	total := make([]int, n)
	for _, v := range required[:min(len(required), maxWalks)] {
		t.walk(v)
		for u, depth := range t.depth {
			total[u] += int(depth)
			t.far[u] = t.far[u] || depth < 0
		}
	}
	centre := required[0]
	for u := range total {
		if !t.far[u] && total[u] < total[centre] {
			centre = model.Node(u)
		}
	}
	if len(required) > 1 {
		t.walk(centre)
	}
	return t
}

// walk searches breadth first, as far as a set of k nodes can stretch.
func (t *pathTree) walk(root model.Node) {
	p := t.p
	t.depth = slices.Repeat([]int32{-1}, p.H.Nodes())
	t.parent = slices.Clone(t.depth)
	t.depth[root] = 0
	crossed := make([]bool, p.H.Edges())
	for queue := []model.Node{root}; len(queue) > 0 && int(t.depth[queue[0]]) < p.K-1; queue = queue[1:] {
		v := queue[0]
		for _, e := range p.H.Incident(v) {
			if crossed[e] {
				continue
			}
			crossed[e] = true
			if !p.Links(e) {
				continue
			}
			for _, u := range p.H.Members(e) {
				if t.depth[u] < 0 && p.Available(u) {
					t.depth[u], t.parent[u], t.via[u] = t.depth[v]+1, int32(v), e
					queue = append(queue, u)
				}
			}
		}
	}
}

// reaches reports whether a feasible set may hold v.
func (t *pathTree) reaches(v model.Node) bool { return t == nil || !t.far[v] }

// step returns what v needs for one step toward the root; nothing at the root.
func (t *pathTree) step(v model.Node) []model.Node {
	switch {
	case t == nil || t.parent[v] < 0:
		return nil
	case t.p.Linking == model.Tight:
		return t.p.H.Members(t.via[v])
	}
	return []model.Node{model.Node(t.parent[v])}
}
