package survey

import (
	"slices"

	"densejob/core/internal/model"
)

// tree holds a shortest path from a required node to each node that a connected
// set of k nodes can reach.
type tree struct {
	p      *model.Problem
	parent []int32  // -1 if out of reach; the root is its own
	via    []uint32 // the hyperedge to the parent
}

func newTree(p *model.Problem, root model.Node) *tree {
	t := &tree{p, slices.Repeat([]int32{-1}, p.H.Nodes()), make([]uint32, p.H.Nodes())}
	t.parent[root] = int32(root)
	crossed := make([]bool, p.H.Edges())
	layer := []model.Node{root}
	for depth := 1; depth < p.K && len(layer) > 0 && p.Linking != model.Unconnected; depth++ {
		var next []model.Node
		for _, v := range layer {
			for _, e := range p.H.Incident(v) {
				if crossed[e] {
					continue
				}
				crossed[e] = true
				for _, u := range linked(p, e) {
					if t.parent[u] < 0 && p.Available(u) {
						t.parent[u], t.via[u] = int32(v), e
						next = append(next, u)
					}
				}
			}
		}
		layer = next
	}
	return t
}

// reaches reports whether a feasible set may hold v. A nil tree reaches all.
func (t *tree) reaches(v model.Node) bool {
	return t == nil || t.parent[v] >= 0 || t.p.Linking == model.Unconnected
}

// step returns what v needs for one step toward the root; nothing at the root.
func (t *tree) step(v model.Node) []model.Node {
	switch {
	case t == nil || t.parent[v] < 0 || t.parent[v] == int32(v):
		return nil
	case t.p.Linking == model.Tight:
		return t.p.H.Members(t.via[v])
	}
	return []model.Node{model.Node(t.parent[v])}
}
