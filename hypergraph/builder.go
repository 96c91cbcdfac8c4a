package hypergraph

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// The limits of an index.
const (
	MaxNodes = math.MaxInt32
	MaxPins  = math.MaxUint32 - 1

	// maxTotalWeight leaves room to square any sum of weights.
	maxTotalWeight = 1e150
)

// The errors of a Builder. Test for them with errors.Is.
var (
	ErrTooSmall = errors.New("a hyperedge needs two distinct members")
	ErrWeight   = errors.New("unusable weight")
	ErrTooLarge = errors.New("the input exceeds the limits of the index")
)

// chunkPins is the capacity of a full-grown chunk. Chunks let a builder grow
// without copying, and so without ever holding its pins twice.
const chunkPins = 1 << 18

type chunk struct {
	members     []Node
	sizes       []uint32 // nil while every hyperedge is an edge
	weights     weightList
	edges, room int // the hyperedges that it holds, and that it can hold
}

// all yields the members and the weight of each hyperedge.
func (c *chunk) all(yield func([]Node, float64) bool) {
	rest := c.members
	for e := range Edge(c.edges) {
		size := uint32(2)
		if c.sizes != nil {
			size = c.sizes[e]
		}
		if !yield(rest[:size], c.weights.at(e)) {
			return
		}
		rest = rest[size:]
	}
}

// Builder collects hyperedges in any order, at 4 bytes a pin and at most 12 a
// hyperedge. It is not safe for concurrent use.
type Builder struct {
	chunks      []chunk
	edges, pins int
	nodes       int // one more than the largest member
	rank        int
}

// NewBuilder returns an empty builder.
func NewBuilder() *Builder { return &Builder{} }

// Add copies one hyperedge into the builder. A member that repeats counts once.
// After an error the builder is as it was.
func (b *Builder) Add(members []Node, weight float64) error {
	if err := checkWeight(weight); err != nil {
		return err
	}
	if uint64(b.pins)+uint64(len(members)) > MaxPins {
		return fmt.Errorf("%w: more than %d pins", ErrTooLarge, uint64(MaxPins))
	}
	c := b.chunkFor(len(members))
	start := len(c.members)
	set := append(c.members, members...)[start:]
	sortNodes(set)
	if set = slices.Compact(set); len(set) < 2 {
		return ErrTooSmall
	}
	last := set[len(set)-1]
	if last >= MaxNodes {
		return fmt.Errorf("%w: more than %d nodes", ErrTooLarge, MaxNodes)
	}
	c.members = c.members[:start+len(set)]
	c.weights.set(Edge(c.edges), math.Abs(weight), c.room) // -0 is 0
	if len(set) > 2 && c.sizes == nil {
		c.sizes = slices.Repeat([]uint32{2}, c.room)
	}
	if c.sizes != nil {
		c.sizes[c.edges] = uint32(len(set))
	}
	c.edges++
	b.edges++
	b.pins += len(set)
	b.nodes = max(b.nodes, int(last)+1)
	b.rank = max(b.rank, len(set))
	return nil
}

// chunkFor returns a chunk with room for one more hyperedge of the given size.
func (b *Builder) chunkFor(size int) *chunk {
	if n := len(b.chunks); n > 0 {
		c := &b.chunks[n-1]
		if len(c.members)+size <= cap(c.members) && c.edges < c.room {
			return c
		}
	}
	pins := max(size, min(chunkPins, max(64, b.pins)))
	typicalSize := max(2, b.pins/max(1, b.edges))
	b.chunks = append(b.chunks, chunk{members: make([]Node, 0, pins), room: max(1, pins/typicalSize)})
	return &b.chunks[len(b.chunks)-1]
}

func checkWeight(w float64) error {
	if w >= 0 && w <= maxTotalWeight {
		return nil
	}
	return fmt.Errorf("%w: %v is not a number from 0 to %v", ErrWeight, w, maxTotalWeight)
}

func sortNodes(set []Node) {
	if len(set) != 2 {
		slices.Sort(set)
	} else if set[0] > set[1] {
		set[0], set[1] = set[1], set[0]
	}
}
