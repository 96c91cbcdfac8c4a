// Package tournament is a priority queue over the positions 0 to n−1 that can
// also lower the keys of a whole range at once.
//
// It is a tree of minima with eight children a vertex, so siblings share a
// cache line and the upper levels stay in cache. Lowering a key, the commonest
// step in peeling, mostly touches that key and its parent and moves nothing.
// The tree takes under 11 bytes a position. Ties go to the lower position.
package tournament

import (
	"math"
	"math/bits"

	"densejob/internal/bigarray"
)

const (
	fanBits = 3
	fan     = 1 << fanBits
)

// Absent is the key of a position that is not in the queue. Lowering leaves it so.
var Absent = math.Inf(1)

// A Tree holds a key for each position.
type Tree struct {
	// least[0] holds the leaves, and least[l][i] the minimum over the children c
	// of least[l-1][c] + shift[l-1][c]. A position's key is its leaf plus the
	// shifts of its ancestors. Each level is padded with Absent.
	least [][]float64
	shift [][]float64 // nil for the leaves, and throughout until a range is lowered
}

// New returns a queue of n positions. All are Absent unless fill, which may be
// nil, gives them keys.
func New(n int, fill func(keys []float64)) *Tree {
	t := &Tree{}
	for width := n; ; width = (width + fan - 1) / fan {
		level := bigarray.Make[float64]((max(width, 1) + fan - 1) &^ (fan - 1))
		for i := range level {
			level[i] = Absent
		}
		t.least, t.shift = append(t.least, level), append(t.shift, nil)
		if width <= 1 && len(t.least) > 1 {
			break
		}
	}
	if fill == nil {
		return t
	}
	fill(t.least[0][:n])
	for l := 1; l < len(t.least); l++ {
		for i := range len(t.least[l-1]) / fan {
			t.least[l][i] = leastOf(t.children(l, i, nil))
		}
	}
	return t
}

// children returns what the children of vertex i offer, using scratch if need be.
func (t *Tree) children(level, i int, scratch *[fan]float64) *[fan]float64 {
	keys := (*[fan]float64)(t.least[level-1][i*fan:])
	shift := t.shift[level-1]
	if shift == nil {
		return keys
	}
	for c := range scratch {
		scratch[c] = keys[c] + shift[i*fan+c]
	}
	return scratch
}

// leastOf and firstOf do not branch, as no processor could predict the outcome.
func leastOf(k *[fan]float64) float64 {
	return min(min(min(k[0], k[1]), min(k[2], k[3])), min(min(k[4], k[5]), min(k[6], k[7])))
}

func firstOf(k *[fan]float64, least float64) int {
	is := func(c int) (bit uint8) {
		if k[c] <= least {
			bit = 1
		}
		return bit << c
	}
	return bits.TrailingZeros8(is(0) | is(1) | is(2) | is(3) | is(4) | is(5) | is(6) | is(7))
}

// Min returns the position with the least key; ok is false if all are Absent.
func (t *Tree) Min() (position int, ok bool) {
	top := len(t.least) - 1
	var scratch [fan]float64
	for l := top; l > 0; l-- {
		position = position*fan + firstOf(t.children(l, position, &scratch), t.least[l][position])
	}
	return position, t.least[top][0] < Absent
}

// Key returns the key of position i.
func (t *Tree) Key(i int) float64 { return t.least[0][i] + t.inherited(i) }

func (t *Tree) inherited(i int) (sum float64) {
	for l := 1; l < len(t.shift) && t.shift[l] != nil; l++ {
		sum += t.shift[l][i>>(l*fanBits)]
	}
	return sum
}

// Set gives position i a key, which may be Absent.
func (t *Tree) Set(i int, key float64) {
	t.least[0][i] = key - t.inherited(i)
	var scratch [fan]float64
	for l := 1; l < len(t.least); l++ {
		i >>= fanBits
		least := leastOf(t.children(l, i, &scratch))
		if least == t.least[l][i] {
			return
		}
		t.least[l][i] = least
	}
}

// Lower subtracts by ≥ 0 from the key of position i.
func (t *Tree) Lower(i int, by float64) {
	t.least[0][i] -= by
	t.propagate(0, i, t.least[0][i])
}

// LowerEach subtracts by ≥ 0 from the key of each position.
func (t *Tree) LowerEach(positions []uint32, by float64) {
	// The first loop has no branch, so its cache misses overlap.
	leaves, parents := t.least[0], t.least[1]
	for _, i := range positions {
		leaves[i] -= by
	}
	for _, i := range positions {
		if leaves[i] < parents[i>>fanBits] {
			t.propagate(0, int(i), leaves[i])
		}
	}
}

// LowerRange subtracts by ≥ 0 from the keys of the positions from first up to
// but not including end, in O(log n) time.
func (t *Tree) LowerRange(first, end int, by float64) {
	if t.shift[1] == nil {
		for l := 1; l < len(t.least); l++ {
			t.shift[l] = make([]float64, len(t.least[l]))
		}
	}
	for l := 0; first < end; l, first, end = l+1, first>>fanBits, end>>fanBits {
		for ; first < end && first%fan != 0; first++ {
			t.lowerVertex(l, first, by)
		}
		for ; first < end && end%fan != 0; end-- {
			t.lowerVertex(l, end-1, by)
		}
	}
}

func (t *Tree) lowerVertex(level, i int, by float64) {
	if level == 0 {
		t.Lower(i, by)
		return
	}
	t.shift[level][i] -= by
	t.propagate(level, i, t.least[level][i]+t.shift[level][i])
}

// propagate tells the ancestors of a vertex that it now offers a lower key.
func (t *Tree) propagate(level, i int, key float64) {
	for l := level + 1; l < len(t.least); l++ {
		i >>= fanBits
		if key >= t.least[l][i] {
			return
		}
		t.least[l][i] = key
		if t.shift[l] != nil {
			key += t.shift[l][i]
		}
	}
}
