package report

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/layout"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/spatial/r2"
)

const (
	layoutSteps = 600
	// backgroundPull weakens the links that are not shown as groups, so that
	// those that are stay compact.
	backgroundPull = 0.5
	// popularPull keeps a popular hyperedge from hiding the shape of the others.
	popularPull = 0.3
	// anchorPull keeps unconnected parts from drifting apart.
	anchorPull = 0.02
	// A drawing of up to smallDrawing springs is cheap, and a single crossing in
	// it catches the eye. So it gets several starts.
	smallDrawing, smallDrawingStarts = 80, 6
)

// arrange returns a position for each member and then for each of the first groups
// links, which pull harder than the others. It uses gonum's spring embedder, and
// the units are arbitrary.
func arrange(members int, links []drawnLink, groups int) []r2.Vec {
	g := newSprings()
	for range members {
		g.addNode()
	}
	degree := degrees(links[:groups], members)
	for _, link := range links[:groups] {
		pull := 1.0
		if link.popular() {
			pull = popularPull
		}
		g.addStar(link, degree, pull)
	}
	if groups > 0 {
		g.addLinks(links[groups:], backgroundPull)
	} else {
		g.addLinks(links, 1)
	}
	anchor := g.addNode()
	for m := range members {
		g.addSpring(anchor, m, min(anchorPull, 0.5/float64(members)))
	}

	best := g.embed(0)
	if drawn := g.pairsBelow(anchor); len(drawn) <= smallDrawing {
		for seed := uint64(1); seed < smallDrawingStarts && crossings(drawn, best) > 0; seed++ {
			if other := g.embed(seed); crossings(drawn, other) < crossings(drawn, best) {
				best = other
			}
		}
	}
	return best[:members+groups]
}

// crossings counts the places where the lines between pairs of positions cross.
func crossings(pairs [][2]int, positions []r2.Vec) int {
	separates := func(line, ends [2]int) bool {
		from := positions[line[0]]
		along := r2.Sub(positions[line[1]], from)
		return r2.Cross(along, r2.Sub(positions[ends[0]], from))*r2.Cross(along, r2.Sub(positions[ends[1]], from)) < 0
	}
	count := 0
	for i, a := range pairs {
		for _, b := range pairs[:i] {
			if separates(a, b) && separates(b, a) {
				count++
			}
		}
	}
	return count
}

// springs is a weighted graph that lists its nodes in a fixed order. Gonum's
// own graphs use map order, which would give a new drawing each time.
type springs struct {
	*simple.WeightedUndirectedGraph
	nodes     []graph.Node
	neighbors [][]graph.Node
}

func newSprings() *springs {
	return &springs{WeightedUndirectedGraph: simple.NewWeightedUndirectedGraph(0, 0)}
}

func (g *springs) Nodes() graph.Nodes { return iterator.NewOrderedNodes(g.nodes) }

func (g *springs) From(id int64) graph.Nodes { return iterator.NewOrderedNodes(g.neighbors[id]) }

func (g *springs) addNode() int {
	g.nodes = append(g.nodes, simple.Node(len(g.nodes)))
	g.neighbors = append(g.neighbors, nil)
	return len(g.nodes) - 1
}

func (g *springs) addSpring(u, v int, stiffness float64) {
	before, known := g.Weight(int64(u), int64(v))
	if !known {
		g.neighbors[u] = append(g.neighbors[u], g.nodes[v])
		g.neighbors[v] = append(g.neighbors[v], g.nodes[u])
	}
	g.SetWeightedEdge(simple.WeightedEdge{F: g.nodes[u], T: g.nodes[v], W: before + stiffness})
}

// addLinks joins the members of a pair directly, and those of a larger link
// through a node of its own. The new springs at any node add up to at most
// pull, which keeps the embedder from oscillating.
func (g *springs) addLinks(links []drawnLink, pull float64) {
	degree := degrees(links, len(g.nodes))
	for _, link := range links {
		if len(link.Members) == 2 {
			u, v := link.Members[0], link.Members[1]
			g.addSpring(u, v, pull/float64(max(degree[u], degree[v])))
			continue
		}
		g.addStar(link, degree, pull)
	}
}

// addStar joins a link's members through a new node.
func (g *springs) addStar(link drawnLink, degree []int, pull float64) {
	center := g.addNode()
	for _, m := range link.Members {
		g.addSpring(center, m, pull/float64(max(degree[m], len(link.Members))))
	}
}

// pairsBelow returns the ends of the springs among the first nodes.
func (g *springs) pairsBelow(nodes int) (pairs [][2]int) {
	for u, neighbors := range g.neighbors[:nodes] {
		for _, v := range neighbors {
			if int(v.ID()) < u {
				pairs = append(pairs, [2]int{int(v.ID()), u})
			}
		}
	}
	return pairs
}

// embed returns where the nodes come to rest from a random start.
func (g *springs) embed(seed uint64) []r2.Vec {
	eades := layout.EadesR2{Updates: layoutSteps, Theta: 0.8, Src: rand.NewPCG(seed, 1)}
	optimizer := layout.NewOptimizerR2(g, eades.Update)
	for step := range layoutSteps {
		// The nodes start crowded into a unit square, where full repulsion would
		// scatter them. So it grows from almost nothing.
		progress := float64(step) / layoutSteps
		eades.Repulsion = math.Pow(1e-5, max(0, 1-2*progress))
		// Springs stiffen with length: a higher rate makes long ones oscillate.
		eades.Rate = 0.12 * min(1, 3*(1-progress))
		if !optimizer.Update() {
			break
		}
	}
	positions := make([]r2.Vec, len(g.nodes))
	for v := range positions {
		positions[v] = optimizer.Coord2(int64(v))
	}
	return positions
}
