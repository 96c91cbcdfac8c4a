package seed

import (
	"math"

	"densejob/core/internal/model"
	"densejob/core/internal/work"
	"densejob/internal/bigarray"
)

const (
	// widestRead is the size of the largest hyperedge that is read. Each of its
	// members reads it once, and sharing a larger one says little.
	widestRead = 256
	// chanceFactor is how many times the paths that chance would give a node are
	// discounted. It keeps hubs from looking close to everything.
	chanceFactor = 3
	// listCost is the work of fetching one list from anywhere in the index.
	listCost = 12
)

// cycleCounter counts the short paths from one root to every other node. Two
// paths to the same node close a triangle or a 4-cycle, and a dense set is full of those.
//
// A path is an edge, a larger hyperedge, or two edges through a middle node of
// lower degree than the root. With that order, which is Chiba and Nishizeki's
// (1985), an edge costs the lesser degree of its ends, so hubs stay cheap. A
// hyperedge is never expanded into pairs: its cycles are those of the incidence graph.
type cycleCounter struct {
	p     *model.Problem
	meter work.Meter

	// paths[v] − base paths end at v. Raising base above top forgets them all.
	paths     []uint32
	base, top uint32
	total     int          // the number of paths
	repeated  []model.Node // the ends of two or more

	near, far []model.Node // scratch space for partners
}

func newCycleCounter(p *model.Problem) *cycleCounter {
	return &cycleCounter{p: p, paths: bigarray.Make[uint32](p.H.Nodes())}
}

func (c *cycleCounter) degree(v model.Node) int { return len(c.p.H.Incident(v)) }

func (c *cycleCounter) reset() {
	if c.top > math.MaxInt32 {
		clear(c.paths)
		c.top = 0
	}
	c.base, c.total, c.repeated = c.top, 0, c.repeated[:0]
}

// count records one path to each of some distinct nodes.
func (c *cycleCounter) count(ends []model.Node) {
	paths, base := c.paths, c.base
	for _, v := range ends {
		n := max(paths[v], base) + 1
		if paths[v] = n; n == base+2 {
			c.repeated = append(c.repeated, v)
		}
	}
	c.top++
	c.total += len(ends)
	c.meter.Spend(listCost + len(ends))
}

// partners returns the nodes that share an edge, a hyperedge of two, with v. It
// may use the buffer.
func (c *cycleCounter) partners(v model.Node, buffer *[]model.Node) []model.Node {
	h := c.p.H
	if h.Rank() <= 2 {
		return h.Neighbors(v)
	}
	*buffer = (*buffer)[:0]
	for _, e := range h.Incident(v) {
		if members := h.Members(e); len(members) == 2 {
			*buffer = append(*buffer, members[0]^members[1]^v)
		}
	}
	c.meter.Spend(listCost / 2 * c.degree(v))
	return *buffer
}

// countAdjacent records the paths of one step from v, and returns its partners
// and the number of larger hyperedges that it read.
func (c *cycleCounter) countAdjacent(v model.Node) (partners []model.Node, hyperedges int) {
	h := c.p.H
	partners = c.partners(v, &c.near)
	c.count(partners)
	if len(partners) == c.degree(v) {
		return partners, 0
	}
	for _, e := range h.Incident(v) {
		members := h.Members(e)
		if size := len(members); size > 2 && size <= widestRead && c.p.Reward.Part(min(size, c.p.K), size) > 0 {
			c.count(members)
			hyperedges++
		}
	}
	return partners, hyperedges
}

// countFrom counts all paths from a root, and returns the number of middle nodes
// and hyperedges that they lead through.
func (c *cycleCounter) countFrom(root model.Node) (middles int) {
	c.reset()
	partners, middles := c.countAdjacent(root)
	limit := c.degree(root)
	for _, u := range partners {
		if d := c.degree(u); d > 1 && (d < limit || d == limit && u < root) && c.p.Available(u) {
			c.count(c.partners(u, &c.far))
			middles++
		}
	}
	c.meter.Spend(2 * len(partners))
	return middles
}

// excess returns how many paths end at a repeated node beyond the first, and
// beyond what its degree explains. It is 0 for a node that is not available.
func (c *cycleCounter) excess(v model.Node) float64 {
	if !c.p.Available(v) {
		return 0
	}
	byChance := chanceFactor * float64(c.total) * float64(c.degree(v)) / float64(c.p.H.Pins())
	return max(0, float64(c.paths[v]-c.base-1)-byChance)
}

// score returns about twice the number of unexpected cycles through a root for
// each middle. It grows with the square of the size of a clique or biclique.
func (c *cycleCounter) score(root model.Node) float64 {
	middles, cycles := c.countFrom(root), 0.0
	for _, v := range c.repeated {
		if v != root {
			cycles += float64(c.excess(v) * float64(c.paths[v]-c.base))
		}
	}
	c.meter.Spend(4 * len(c.repeated))
	return cycles / float64(max(1, middles))
}
