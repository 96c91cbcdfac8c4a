package steiner

import (
	"cmp"
	"math"
	"slices"

	"densejob/core/internal/model"
)

const (
	// maxTerminals is the most that the programme takes. Each more triples its work.
	maxTerminals = 11
	// maxCells limits its table, of two bytes a cell.
	maxCells = 1 << 25
	// longest is the most edges that a cell holds, so that a sum of two fits.
	longest = math.MaxInt16
)

// refine tries to make a tree smaller and to prove it the smallest. Given too many
// terminals, it still bounds the size by the tree of some that lie far apart.
func (n *network) refine(t Tree, terminals []model.Node) Tree {
	fits := len(t.Members) <= n.p.K
	solves := len(terminals) <= maxTerminals && !n.needsWholeHyperedges()
	if fits && !solves || len(t.Members) > longest {
		return t
	}
	chosen, farthest, total := n.measure(terminals)
	for _, v := range terminals {
		t.Least = max(t.Least, int(farthest[v])+1)
	}
	nodes, all := n.candidates(t.Members, len(chosen), farthest, total)
	if t.Least == len(t.Members) || !all && !solves {
		return t
	}
	smallest := n.dreyfusWagner(chosen, nodes)
	if all {
		t.Least = max(t.Least, len(smallest))
	}
	if solves && smallest != nil && len(smallest) < len(t.Members) {
		t.Members = smallest
	}
	return t
}

// measure chooses up to maxTerminals terminals, each the farthest from those
// before. It returns every node's greatest and total distance from them.
func (n *network) measure(terminals []model.Node) (chosen []model.Node, farthest, total []int32) {
	farthest, total = make([]int32, len(n.distance)), make([]int32, len(n.distance))
	nearest := slices.Repeat([]int32{unreached}, len(terminals))
	for len(chosen) < min(len(terminals), maxTerminals) {
		next := terminals[slices.Index(nearest, slices.Max(nearest))]
		chosen = append(chosen, next)
		n.forget()
		n.enqueue(next, 0)
		n.spread()
		for v, d := range n.distance {
			if d == barred || d > longest {
				d = longest
			}
			farthest[v], total[v] = max(farthest[v], d), total[v]+d
		}
		for i, v := range terminals {
			nearest[i] = min(nearest[i], n.distance[v])
		}
	}
	return chosen, farthest, total
}

// candidates returns the tree's nodes and all that a smaller tree could hold, or
// else the most central of those that the work and the table have room for.
func (n *network) candidates(tree []model.Node, terminals int, farthest, total []int32) (nodes []model.Node, all bool) {
	var others []model.Node
	for v := range model.Node(len(farthest)) {
		if _, held := slices.BinarySearch(tree, v); !held && int(farthest[v])+1 < len(tree) && n.canConnect(v) {
			others = append(others, v)
		}
	}
	slices.SortFunc(others, func(u, v model.Node) int { return cmp.Or(cmp.Compare(total[u], total[v]), cmp.Compare(u, v)) })
	subsets, splits := int64(1), int64(1)
	for range terminals - 1 {
		subsets, splits = 2*subsets, 3*splits
	}
	nodes = slices.Concat(tree, others)
	left := n.meter.Left()
	for i, v := range nodes {
		left -= splits/2 + subsets*int64(2*nodeCost+4*len(n.p.H.Incident(v)))
		if i >= len(tree) && (left < 0 || int64(i)*subsets > maxCells) {
			return nodes[:i], false
		}
	}
	return nodes, true
}

// canConnect is false for a node in a single hyperedge, whose other members are
// linked without it.
func (n *network) canConnect(v model.Node) bool { return len(n.p.H.Incident(v)) > 1 }

// programme is the table of Dreyfus and Wagner (1971). For a subset of the
// terminals but the last, as a bit mask, and for a node, it holds the fewest edges
// of a tree that joins them all.
type programme struct {
	*network
	nodes []model.Node
	cells []uint16
}

func (g *programme) row(subset int) []uint16 { return g.cells[subset*len(g.nodes):][:len(g.nodes)] }

// dreyfusWagner returns the smallest tree on the given nodes, or nil if the work
// runs out. For t terminals it takes O(3^t) steps a node and O(2^t) a pin, in the
// form of Erickson, Monma and Veinott (1987).
func (n *network) dreyfusWagner(terminals, nodes []model.Node) []model.Node {
	last := len(terminals) - 1
	slices.Sort(nodes)
	g := programme{n, nodes, slices.Repeat([]uint16{longest}, len(nodes)<<last)}
	for v := range n.distance {
		n.distance[v] = barred
	}
	for i, v := range terminals[:last] {
		g.row(1 << i)[g.column(v)] = 0
	}
	for subset := 1; subset < 1<<last; subset++ {
		if n.meter.Empty() {
			return nil
		}
		row := g.row(subset)
		for part := (subset - 1) & subset; part > subset^part; part = (part - 1) & subset {
			a, b := g.row(part), g.row(subset^part)
			for i := range row {
				row[i] = min(row[i], a[i]+b[i])
			}
			n.meter.Spend(len(row))
		}
		g.extend(row)
		for i, v := range nodes {
			row[i] = uint16(n.distance[v])
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(g.tree(1<<last-1, terminals[last]))))
}

func (g *programme) column(v model.Node) int {
	i, _ := slices.BinarySearch(g.nodes, v)
	return i
}

// extend sets the distances to a row's, each lowered by the paths from the others.
func (g *programme) extend(row []uint16) {
	for i, v := range g.nodes {
		if g.distance[v] = longest; row[i] < longest {
			g.enqueue(v, int32(row[i]))
		}
	}
	g.spread()
}

// tree returns the nodes behind a cell, some of them twice. Its tree either forks
// at v, or is that of a neighbour with one edge more.
func (g *programme) tree(subset int, v model.Node) []model.Node {
	at := g.column(v)
	edges := g.row(subset)[at]
	if edges == 0 {
		return []model.Node{v}
	}
	for part := (subset - 1) & subset; part > 0; part = (part - 1) & subset {
		if g.row(part)[at]+g.row(subset ^ part)[at] == edges {
			return append(g.tree(part, v), g.tree(subset^part, v)...)
		}
	}
	for _, e := range g.p.H.Incident(v) {
		for _, u := range g.p.H.Members(e) {
			if g.distance[u] != barred && g.row(subset)[g.column(u)] == edges-1 && g.links(e) {
				return append(g.tree(subset, u), v)
			}
		}
	}
	panic("steiner: a cell of the table has no origin")
}
