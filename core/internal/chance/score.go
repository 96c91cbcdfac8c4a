package chance

import (
	"math"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/links"
	"densejob/internal/parallel"
)

const (
	// namingPrice is the part that a set pays of what it takes to name its members,
	// n·ln(N/n). Any tree looks unusual, since it was picked for being connected,
	// and the price tells against it. The whole price would decide significance, but
	// would also drown a faint ring that is still worth a look.
	namingPrice = 0.25
	// phantomsPerLink sets Score.phantoms, which is 4·Σl(l−1)/Σl over the hyperedges'
	// links l. If all have five members, l is 4 and that is 12: about the size at which
	// a group has room for several unlike ones.
	phantomsPerLink = 4
)

// A Score rates the sets of one index by their surprise.
type Score struct {
	// Links is the index with its weights counted in links. Every Tally that a
	// Score is given must be of this index.
	Links    *hypergraph.Index
	Strength []float64 // of each node in Links
	Total    float64   // the weight of Links

	// ties holds a graph's weights again, in the order of each node's neighbours.
	// Reading them through the edges' numbers would miss the cache for each.
	ties     []float32
	tieStart []uint32

	nodes    float64 // those that are in a hyperedge
	unshared float64 // see Background
	// phantoms is a number of members without links that every set is taken to
	// have besides its own. One hyperedge brings several links at once, so it makes
	// a handful of nodes look like a group. There are none in a graph.
	phantoms float64
}

// NewScore reads the index in a few linear passes.
func NewScore(h *hypergraph.Index, workers int) *Score {
	s := &Score{Links: inLinks(h, workers), Strength: bigarray.Make[float64](h.Nodes())}
	var allLinks, furtherLinks float64
	for e := range hypergraph.Edge(h.Edges()) {
		members, w := h.Members(e), s.Links.Weight(e)
		for _, v := range members {
			s.Strength[v] += pinStrength(w, len(members))
		}
		s.Total += w
		n := links.Whole(len(members))
		allLinks += n
		furtherLinks += float64(n * (n - 1))
	}
	if h.Rank() <= 2 {
		s.listTies(workers)
	}
	s.nodes = float64(usedNodes(h))
	s.phantoms = phantomsPerLink * furtherLinks / max(allLinks, 1)
	return s
}

// Widen deals further pins along with those of the index, each of a node of its own
// and in no hyperedge. See Background.
func (s *Score) Widen(unshared int) {
	s.unshared, s.nodes = float64(unshared), s.nodes+float64(unshared)
	s.Total *= Widening(s.Links, unshared)
}

func (s *Score) listTies(workers int) {
	h := s.Links
	if !h.Weighted() { // every node reads the same ones
		for v := range hypergraph.Node(h.Nodes()) {
			for len(s.ties) < len(h.Incident(v)) {
				s.ties = append(s.ties, 1)
			}
		}
		return
	}
	s.ties, s.tieStart = bigarray.Make[float32](h.Pins()), make([]uint32, h.Nodes()+1)
	for v := range hypergraph.Node(h.Nodes()) {
		s.tieStart[v+1] = s.tieStart[v] + uint32(len(h.Incident(v)))
	}
	parallel.Ranges(workers, h.Nodes(), func(from, to int) {
		for v := from; v < to; v++ {
			ties := s.ties[s.tieStart[v]:]
			for i, e := range h.Incident(hypergraph.Node(v)) {
				ties[i] = float32(h.Weight(e))
			}
		}
	})
}

// Ties returns the neighbours of a node of a graph, and its weight in Links toward each.
func (s *Score) Ties(v hypergraph.Node) ([]hypergraph.Node, []float32) {
	neighbors, ties := s.Links.Neighbors(v), s.ties
	if s.tieStart != nil {
		ties = ties[s.tieStart[v]:]
	}
	return neighbors, ties[:len(neighbors)]
}

func usedNodes(h *hypergraph.Index) (used int) {
	for v := range hypergraph.Node(h.Nodes()) {
		used += min(1, len(h.Incident(v)))
	}
	return used
}

// LogRatio returns, in nats, how much better the input is explained with the set
// as a group of its own than by the strengths alone, less the price of naming it.
// That is the log-likelihood ratio of the degree-corrected block model (Karrer and
// Newman, 2011) with two blocks. It is negative for a set with less than its share.
func (s *Score) LogRatio(t Tally) float64 {
	n := float64(t.Size)
	price := float64(namingPrice * n * ln(max(1, s.nodes/n)))
	if t.Volume <= 0 {
		return 0 - price // Negating a price of 0 would print as -0.
	}
	share := min(1, t.Volume/(2*s.Total))
	inside, rest := float64(s.Total*share*share), 1-share
	ratio := surplus(t.Inside, inside) +
		surplus(t.Volume-t.Inside-t.Inside, 2*s.Total*share*rest) +
		surplus(s.Total-t.Volume+t.Inside, s.Total*rest*rest)
	if t.Inside < inside {
		ratio = -ratio
	}
	return ratio - price
}

// surplus is one cell's term of a log-likelihood ratio.
func surplus(observed, expected float64) float64 {
	if observed < negligible || expected < negligible*negligible {
		return 0
	}
	return float64(observed * ln(observed/expected))
}

// negligible is a weight, in links, that only rounding or extreme weights leave.
const negligible = 1e-9

// Surprise returns the score that chooses, cuts and ranks sets: the log ratio over
// the size to the power of ¾. The ratio alone would always prefer more members, and
// the ratio per member the smallest knot. Between the two, a member belongs if it
// brings ¾ of the average, and a larger group of like density ranks higher.
func (s *Score) Surprise(t Tally) float64 {
	ratio := s.LogRatio(t)
	if ratio <= 0 {
		return ratio
	}
	root := math.Sqrt(float64(t.Size) + s.phantoms)
	return ratio / (root * math.Sqrt(root))
}
