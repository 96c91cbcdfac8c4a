// Package memory predicts the job's peak resident memory, refuses input that
// would exceed a limit, and sets the garbage collector to match the prediction.
package memory

import (
	"fmt"
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/limits"
)

// The model's constants are fitted to the memory rows of the benchmarks, with weights
// that need all 64 bits. Counts, or no weights, take up to a fifth less.
const (
	baseBytes         = 32 << 20
	bytesPerNode      = 120
	bytesPerHyperedge = 14
	bytesPerPin       = 9
	bytesPerKeyByte   = 2 // keys are held twice while they are put in order
	bytesPerWeight    = 8
	// Learning holds all groups, and the candidates for them.
	learningBytesPerNode = 150

	// Clustering holds each link in both directions, and then a smaller graph made from them.
	everyNodeBytesPerArc = 25
	// A community for every node is held as text, and on a later night so is the last result.
	everyNodeBytesPerNode = 500

	// The solver runs its proofs on the whole of an input that fits into one
	// instance. They then take more than the load does.
	provingBaseBytes   = 23 << 20
	provingBytesPerPin = 150
)

// Size is how large an input is, before equal hyperedges are merged.
type Size struct {
	Nodes, Hyperedges, Pins int64
	KeyBytes                int64 // the length of all node keys together
}

// Work holds the settings that change a run's memory. The zero value is a run by value.
type Work struct {
	Score                          string // the name of the score; "" means value
	Reweighted, Thorough, Learning bool
	EveryNode                      bool
	Weighted                       bool // the source gives weights
}

func (w Work) bySurprise() bool { return w.Score == "surprise" }

// Peak predicts the most resident memory, in bytes, that loading and solving by value take.
// It falls where an input becomes too large to be proved whole.
func (s Size) Peak() int64 { return s.PeakFor(Work{}) }

// PeakFor is Peak for any work.
func (s Size) PeakFor(w Work) int64 {
	base, live := s.parts(w)
	return base + live + min(live, leastGarbage) // the constants cover a large heap's garbage
}

// Need is the least limit under which the work runs. It is PeakFor without the garbage
// of a small heap, which the collector does not allow near a limit.
func (s Size) Need(w Work) int64 {
	base, live := s.parts(w)
	return base + live
}

func (s Size) parts(w Work) (base, live int64) {
	base, live = baseBytes, s.indexed()
	switch size := s.Pins + limits.PinsPerNode*s.Nodes; {
	case w.bySurprise() && w.Weighted && s.Pins == 2*s.Hyperedges: // it holds a graph's weights by edge and by pin
		live += 2 * bytesPerWeight * s.Hyperedges
	case w.bySurprise(): // a graph without weights gets some if edges repeat
		live += bytesPerWeight * s.Hyperedges
	case size <= limits.InstanceSize:
		base, live = provingBaseBytes, provingBytesPerPin*size+bytesPerKeyByte*s.KeyBytes
	}
	if w.EveryNode {
		live += max(everyNodeBytesPerArc*s.arcs(), everyNodeBytesPerNode*s.Nodes)
	}
	if w.Learning {
		live += learningBytesPerNode * s.Nodes
	}
	if w.Reweighted {
		live += bytesPerWeight * s.Hyperedges
	}
	if w.Thorough && !w.bySurprise() { // the semidefinite bounds may hold two square matrices on the nodes
		nodes := min(s.Nodes, limits.InstanceSize)
		base += min(2*bytesPerWeight*nodes*nodes, limits.SemidefiniteBytes)
	}
	return base, live
}

// arcs estimates how many arcs the clustering has. It links a member of a hyperedge to at most eight others.
func (s Size) arcs() int64 {
	const mostPartners = 8
	return int64(float64(s.Pins) * min(float64(s.Pins)/float64(max(s.Hyperedges, 1))-1, mostPartners))
}

// indexed returns the memory that grows with an input which is too large to be proved whole.
func (s Size) indexed() int64 {
	return bytesPerNode*s.Nodes + bytesPerHyperedge*s.Hyperedges + bytesPerPin*s.Pins + bytesPerKeyByte*s.KeyBytes
}

// Check returns a fault.ErrTooLarge if an input of this size exceeds the index's
// limits or the memory limit. A limit of 0 is none.
func Check(s Size, w Work, limit int64) error {
	lighter := w
	lighter.Thorough = false
	if err := check(s, s.Need(lighter), limit); err != nil {
		return err
	}
	if err := check(s, s.Need(w), limit); err != nil {
		return fmt.Errorf("%w; it would fit with --effort default", err)
	}
	return nil
}

// CheckPart is Check for a part of an input. It refuses only if no larger input fits either,
// whatever the work.
func CheckPart(s Size, limit int64) error {
	return check(s, min(s.Need(Work{}), baseBytes+s.indexed()), limit)
}

func check(s Size, need, limit int64) error {
	const remedy = "select less, or split the input into smaller parts with --partition-by"
	switch {
	case limit > 0 && limit < provingBaseBytes:
		return fault.Mark(fault.ErrTooLarge, fmt.Errorf("--max-memory is %s, but the program needs %s without any input; raise it",
			Format(limit), Format(provingBaseBytes)))
	case s.Nodes > hypergraph.MaxNodes || s.Pins > hypergraph.MaxPins:
		return fault.Mark(fault.ErrTooLarge, fmt.Errorf(
			"the input has at least %s nodes and %s pins, but an index holds %s and %s; %s",
			humanize.Comma(s.Nodes), humanize.Comma(s.Pins),
			humanize.Comma(hypergraph.MaxNodes), humanize.Comma(hypergraph.MaxPins), remedy))
	case limit > 0 && need > limit:
		return fault.Mark(fault.ErrTooLarge, fmt.Errorf(
			"the input has %s nodes and %s pins or more, which need at least %s, but --max-memory is %s; raise it, %s",
			humanize.Comma(s.Nodes), humanize.Comma(s.Pins), Format(need), Format(limit), remedy))
	default:
		return nil
	}
}

// Format writes a number of bytes for people, as in "1.5 GiB".
func Format(bytes int64) string { return humanize.IBytes(uint64(max(bytes, 0))) }

// Limit returns the memory limit of the process's cgroup in bytes, or 0 if there is none.
func Limit() int64 {
	limit, err := memlimit.FromCgroup()
	if err != nil || limit > math.MaxInt64 {
		return 0
	}
	return int64(limit)
}
