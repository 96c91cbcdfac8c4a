package steiner

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"densejob/core/internal/model"
)

// patience is how many rebuilt trees for each terminal may fail to be smaller.
const patience = 100

// approximate returns a small tree, or nil if the terminals lie apart. While the
// tree exceeds k, it takes a part of it away and builds it again with the rest for free.
func (n *network) approximate(terminals []model.Node) []model.Node {
	n.tight = n.needsWholeHyperedges()
	defer func() { n.tight = false }()
	best := n.connectNearest(terminals[0], terminals, nil)
	rng := rand.New(rand.NewPCG(0, 0))
	for idle := 0; len(best) > n.p.K && idle < patience*len(terminals) && !n.meter.Empty(); idle++ {
		kept := n.withoutPart(best, rng)
		if next := n.connectNearest(terminals[rng.IntN(len(terminals))], terminals, kept); len(next) <= len(best) {
			if len(next) < len(best) {
				idle = 0
			}
			best = next
		}
	}
	return best
}

// withoutPart returns a tree less the nodes around a random one. It frees one
// random neighbour of those too, which may become a better junction.
func (n *network) withoutPart(tree []model.Node, rng *rand.Rand) []model.Node {
	h := n.p.H
	kept, part := map[model.Node]bool{}, []model.Node{tree[rng.IntN(len(tree))]}
	for _, v := range tree {
		kept[v] = v != part[0]
	}
	for i, size := 0, 1+rng.IntN(1+rng.IntN(len(tree))); i < len(part) && len(part) < size; i++ {
		for _, e := range h.Incident(part[i]) {
			n.meter.Spend(nodeCost * len(h.Members(e)))
			for _, u := range h.Members(e) {
				if kept[u] {
					kept[u], part = false, append(part, u)
				}
			}
		}
	}
	rest := slices.DeleteFunc(slices.Clone(tree), func(v model.Node) bool { return !kept[v] })
	edges := h.Incident(part[rng.IntN(len(part))])
	members := h.Members(edges[rng.IntN(len(edges))])
	return append(rest, members[rng.IntN(len(members))])
}

// connectNearest grows a tree from a terminal by the shortest path to the nearest
// other one, again and again (Takahashi and Matsuyama, 1980). Paths pass the
// terminals and the kept nodes for free.
func (n *network) connectNearest(root model.Node, terminals, kept []model.Node) []model.Node {
	n.forget()
	defer clear(n.free)
	for _, v := range slices.Concat(terminals, kept) {
		n.free[v] = true
	}
	var tree []model.Node
	joined := map[model.Node]bool{}
	join := func(nodes ...model.Node) {
		for _, v := range nodes {
			if !joined[v] {
				joined[v], n.free[v], tree = true, true, append(tree, v)
				n.enqueue(v, 0)
			}
		}
	}
	join(root)
	for left := slices.Clone(terminals); ; {
		n.spread()
		if left = slices.DeleteFunc(left, func(v model.Node) bool { return joined[v] }); len(left) == 0 {
			slices.Sort(tree)
			return tree
		}
		n.meter.Spend(nodeCost * len(left))
		v := slices.MinFunc(left, func(u, v model.Node) int { return cmp.Compare(n.distance[u], n.distance[v]) })
		if n.distance[v] == unreached {
			return nil
		}
		var path []model.Node
		for ; !joined[v]; v = n.from[v] {
			if path = append(path, v); n.tight {
				path = append(path, n.p.H.Members(n.via[v])...)
			}
		}
		join(path...)
	}
}
