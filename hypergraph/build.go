package hypergraph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sort"

	"densejob/internal/bigarray"
	"densejob/internal/parallel"
)

// BuildOptions says how Build finishes an index. The zero value is ready for use.
type BuildOptions struct {
	// Nodes is the least number of nodes. It lets an index hold nodes beyond
	// the largest member.
	Nodes int
	// Renumber, if set, maps each number given to Add to the node's number in
	// the index. No two members may map to one node.
	Renumber []Node
	// NodeWeights, if set, holds a non-negative value for each node of the
	// index. The index keeps the slice.
	NodeWeights []float64
	// KeepMax gives equal member sets their largest weight, not the sum.
	KeepMax bool
}

// Build returns the index and empties the builder. Equal member sets become one
// hyperedge. The index does not depend on the order of the calls to Add, down to
// the last bit of each summed weight.
//
// It uses every CPU for a large input. Live memory peaks at 16 bytes a pin.
func (b *Builder) Build(opts BuildOptions) (*Index, error) {
	defer func() { *b = Builder{} }()
	workers := min(runtime.GOMAXPROCS(0), 1+b.pins/pinsPerWorker)
	if err := b.renumber(opts.Renumber, workers); err != nil {
		return nil, err
	}
	n := max(b.nodes, opts.Nodes, len(opts.NodeWeights))
	if n > MaxNodes {
		return nil, fmt.Errorf("%w: more than %d nodes", ErrTooLarge, MaxNodes)
	}
	if opts.NodeWeights != nil && len(opts.NodeWeights) != n {
		return nil, fmt.Errorf("%w: %d node weights for %d nodes", ErrWeight, len(opts.NodeWeights), n)
	}
	h := &Index{rank: b.rank, nodeWeights: opts.NodeWeights}
	h.sortAndMerge(b.bucketByFirstMember(h, n, workers), opts.KeepMax)
	if err := h.checkWeights(); err != nil {
		return nil, err
	}
	bigarray.Release(b.pins) // the builder's chunks
	h.transpose(n, workers)
	return h, nil
}

// pinsPerWorker is the least work that is worth a goroutine.
const pinsPerWorker = 1 << 14

// eachShare cuts the nodes into one range for each worker, with about equally many pins,
// and calls fill with the bounds of each. pinsBefore counts the pins of all earlier nodes.
//
// A worker reads every hyperedge and writes only for its own nodes. The scattered writes
// cost far more than the reading, and their order is the same for any number of workers.
func eachShare(workers, nodes, pins int, pinsBefore func(v int) uint32, fill func(from, to Node)) {
	cuts := make([]Node, workers+1)
	for w := range cuts {
		cuts[w] = Node(sort.Search(nodes, func(v int) bool { return int(pinsBefore(v)) >= pins*w/workers }))
	}
	parallel.Each(workers, workers, func(w int) { fill(cuts[w], cuts[w+1]) })
}

func (b *Builder) renumber(to []Node, workers int) error {
	if to == nil {
		return nil
	}
	if len(to) < b.nodes {
		return fmt.Errorf("hypergraph: Renumber has %d entries for %d nodes", len(to), b.nodes)
	}
	nodes, collided := make([]int, len(b.chunks)+1), make([]bool, len(b.chunks))
	parallel.Each(workers, len(b.chunks), func(i int) {
		c, largest := &b.chunks[i], -1
		for j, v := range c.members {
			c.members[j] = to[v]
			largest = max(largest, int(to[v]))
		}
		nodes[i] = largest + 1
		for set := range c.all {
			if sortNodes(set); len(slices.Compact(set)) < len(set) {
				collided[i] = true
			}
		}
	})
	if b.nodes = slices.Max(nodes); slices.Contains(collided, true) {
		return errors.New("hypergraph: Renumber maps two members of a hyperedge to one node")
	}
	return nil
}

// bucket is a position among the hyperedges and among their pins.
type bucket struct{ edge, pin uint32 }

// bucketByFirstMember moves the hyperedges into h, grouped by their smallest
// member, and returns where each group ends: count, prefix sum, allocate, fill.
func (b *Builder) bucketByFirstMember(h *Index, n, workers int) []bucket {
	next, needed := bigarray.Make[bucket](n), unit
	for _, c := range b.chunks {
		needed = max(needed, c.weights.precision())
		for set := range c.all {
			next[set[0]].edge++
			next[set[0]].pin += uint32(len(set))
		}
	}
	var total bucket
	for v, count := range next {
		next[v] = total
		total = bucket{total.edge + count.edge, total.pin + count.pin}
	}

	h.edges, h.members = b.edges, bigarray.Make[Node](b.pins)
	h.weights.widen(needed, b.edges)
	if b.rank > 2 {
		h.memberStart = bigarray.Make[uint32](b.edges + 1)
		h.memberStart[b.edges] = total.pin
	}
	eachShare(workers, n, b.pins, func(v int) uint32 { return next[v].pin }, func(from, to Node) {
		for _, c := range b.chunks {
			for set, weight := range c.all {
				if set[0]-from < to-from {
					at := &next[set[0]]
					h.put(*at, set, weight)
					*at = bucket{at.edge + 1, at.pin + uint32(len(set))}
				}
			}
		}
	})
	b.chunks = nil
	return next
}

func (h *Index) put(at bucket, members []Node, weight float64) {
	for i, v := range members {
		h.members[at.pin+uint32(i)] = v
	}
	if h.memberStart != nil {
		h.memberStart[at.edge] = at.pin
	}
	h.weights.set(at.edge, weight, h.edges)
}

// sortAndMerge orders each bucket and folds equal member sets, in place: the
// write position never passes the bucket that is being read.
func (h *Index) sortAndMerge(ends []bucket, keepMax bool) {
	var read, write bucket
	var s bucketSorter
	for _, end := range ends {
		s.load(h, read, end)
		read = end
		for order := s.sort(); len(order) > 0; {
			members, weight := s.at(order[0])
			for order = order[1:]; len(order) > 0; order = order[1:] {
				other, w := s.at(order[0])
				if !slices.Equal(members, other) {
					break
				}
				if h.merged++; keepMax {
					weight = max(weight, w)
				} else {
					weight += w
					h.countRepeat(write.edge)
				}
			}
			h.put(write, members, weight)
			write = bucket{write.edge + 1, write.pin + uint32(len(members))}
		}
	}
	h.edges, h.members = int(write.edge), h.members[:write.pin]
	if h.memberStart != nil {
		h.memberStart = append(h.memberStart[:write.edge], write.pin)
	}
	h.weights.fit(h.edges)
}

func (h *Index) countRepeat(e Edge) {
	if h.repeats == nil {
		h.repeats = make([]uint8, h.edges)
	}
	if h.repeats[e] < math.MaxUint8 {
		h.repeats[e]++
		return
	}
	if h.furtherRepeats == nil {
		h.furtherRepeats = map[Edge]int{}
	}
	h.furtherRepeats[e]++
}

// bucketSorter sorts a copy of the hyperedges that share their first member.
type bucketSorter struct {
	members []Node
	start   []uint32
	weights []float64
	keys    []uint64 // the second member above the position in the bucket
}

func (s *bucketSorter) load(h *Index, from, to bucket) {
	s.members = append(s.members[:0], h.members[from.pin:to.pin]...)
	s.start, s.weights, s.keys = s.start[:0], s.weights[:0], s.keys[:0]
	var start uint32
	for e := from.edge; e < to.edge; e++ {
		s.keys = append(s.keys, uint64(s.members[start+1])<<32|uint64(e-from.edge))
		s.start = append(s.start, start)
		s.weights = append(s.weights, h.Weight(e))
		start += uint32(len(h.Members(e)))
	}
	s.start = append(s.start, start)
}

func (s *bucketSorter) at(key uint64) ([]Node, float64) {
	i := uint32(key)
	return s.members[s.start[i]:s.start[i+1]], s.weights[i]
}

// sort orders the keys by members and then by weight, which fixes the order of
// summation. Only hyperedges that also share their second member need the
// slower comparison.
func (s *bucketSorter) sort() []uint64 {
	slices.Sort(s.keys)
	for i, j := 0, 0; i < len(s.keys); i = j {
		for j < len(s.keys) && s.keys[j]>>32 == s.keys[i]>>32 {
			j++
		}
		if j-i > 1 {
			slices.SortFunc(s.keys[i:j], func(a, b uint64) int {
				ma, wa := s.at(a)
				mb, wb := s.at(b)
				return cmp.Or(slices.Compare(ma, mb), cmp.Compare(wa, wb))
			})
		}
	}
	return s.keys
}

func (h *Index) checkWeights() error {
	total := 0.0
	for e := range Edge(h.edges) {
		total += h.Weight(e)
	}
	for v, w := range h.nodeWeights {
		if err := checkWeight(w); err != nil {
			return fmt.Errorf("node %d: %w", v, err)
		}
		total += w
	}
	if total > maxTotalWeight {
		return fmt.Errorf("%w: the weights add up to more than %v; scale them down", ErrWeight, maxTotalWeight)
	}
	return nil
}

// transpose fills the direction from nodes to hyperedges.
func (h *Index) transpose(n, workers int) {
	start := bigarray.Make[uint32](n + 2)
	for _, v := range h.members {
		start[v+2]++
	}
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	next := start[1:] // filling advances each entry to the start of the next node
	h.incident = bigarray.Make[Edge](len(h.members))
	if h.rank <= 2 {
		h.neighbors = bigarray.Make[Node](len(h.members))
	}
	eachShare(workers, n, len(h.members), func(v int) uint32 { return next[v] }, func(from, to Node) {
		for e := range Edge(h.edges) {
			members := h.Members(e)
			for i, v := range members {
				if v-from < to-from {
					h.incident[next[v]] = e
					if h.neighbors != nil {
						h.neighbors[next[v]] = members[1-i]
					}
					next[v]++
				}
			}
		}
	})
	h.incidentStart = start[:n+1]
}
