package marginal

const chunkSize = 64

// A chunk holds the neighbours of a node that are on its side of the set.
type chunk struct {
	nodes     [chunkSize]node
	at        [chunkSize]uint8 // in the node's list
	synergies [chunkSize]float64
}

// gather keeps those of at most chunkSize nodes that are on the given side, and
// returns how many.
func (c *chunk) gather(nodes []node, in []bool, side bool) (n int) {
	for i, u := range nodes {
		c.nodes[n], c.at[n] = u, uint8(i)
		n += oneIf(in[u] == side)
	}
	return n
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// updateNeighbors prepares the keys of v's neighbours in a graph for v to move.
// Peeling a large graph is bound by cache misses here, so each step is a loop of
// its own with no branch, in which the misses overlap.
func (q *Queue) updateNeighbors(v node) {
	f, side, c := q.f, q.f.in[v], &q.f.chunk
	neighbors, edges, weighted := f.h.Neighbors(v), f.h.Incident(v), f.h.Weighted()
	for len(neighbors) > 0 {
		size := min(chunkSize, len(neighbors))
		n := c.gather(neighbors[:size], f.in, side)
		for i, at := range c.at[:n] {
			c.synergies[i] = f.pairSynergy
			if weighted {
				c.synergies[i] *= f.h.Weight(edges[at])
			}
		}
		q.keys.LowerEach(c.nodes[:n], c.synergies[:n])
		neighbors, edges = neighbors[size:], edges[size:]
	}
}

// updateCounted prepares the keys of e's members for one of them to move.
func (q *Queue) updateCounted(e edge) {
	f := q.f
	others := int(f.count[e]) // in the set, besides the two members in question
	if q.sign > 0 {
		others -= 2
	}
	row := f.row(e)
	if others < 0 || others+2 >= len(row) {
		return
	}
	part := (row[others+2] - row[others+1]) - (row[others+1] - row[others])
	if part <= 0 {
		return
	}
	synergy, members := float64(f.h.Weight(e)*part), f.h.Members(e)
	if len(members) > wideSize && f.Halted() { // its runs may be missing
		return
	}
	if len(members) > wideSize && q.runs[e] != nil {
		for _, r := range q.runs[e] {
			q.keys.LowerRange(int(r.first), int(r.end), synergy)
		}
		f.Charge(len(q.runs[e]))
		return
	}
	for _, u := range members {
		if i := f.slot[u]; i >= 0 {
			q.keys.Lower(int(i), synergy)
		}
	}
	f.Charge(len(members))
}

// updateCustom prepares the keys of e's members for v to move.
func (q *Queue) updateCustom(e edge, v node) {
	f := q.f
	before := f.custom(e, f.in)
	f.in[v] = !f.in[v]
	after := f.custom(e, f.in)
	f.in[v] = !f.in[v]
	for _, u := range f.h.Members(e) {
		if !q.Waits(u) || f.Halted() {
			continue
		}
		change := -f.customStep(e, u, before)
		f.in[v] = !f.in[v]
		change += f.customStep(e, u, after)
		f.in[v] = !f.in[v]
		q.keys.Set(q.position(u), q.keys.Key(q.position(u))+float64(q.sign*change))
	}
}
