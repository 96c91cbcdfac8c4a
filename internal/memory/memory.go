// Package memory predicts the job's peak resident memory, refuses input that
// would exceed a limit, and sets the garbage collector to match the prediction.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/limits"
)

// The model's constants are fitted to the memory row of the benchmarks.
const (
	baseBytes         = 32 << 20
	bytesPerNode      = 80
	bytesPerHyperedge = 20
	bytesPerPin       = 12
	bytesPerKeyByte   = 2 // keys are held twice while they are put in order

	// The solver runs its proofs on the whole of an input that fits into one
	// instance. They then take more than the load does.
	provingBaseBytes   = 23 << 20
	provingBytesPerPin = 150

	// gcPercent is the garbage allowed on top of live memory. The heap is a few
	// large arrays without pointers, so frequent collections cost little.
	gcPercent = 15
)

// Size is how large an input is, before equal hyperedges are merged.
type Size struct {
	Nodes, Hyperedges, Pins int64
	KeyBytes                int64 // the length of all node keys together
}

// Peak predicts the most resident memory, in bytes, that loading and solving take.
// It falls where an input becomes too large to be proved whole.
func (s Size) Peak() int64 {
	if size := s.Pins + limits.PinsPerNode*s.Nodes; size <= limits.InstanceSize {
		return provingBaseBytes + provingBytesPerPin*size + bytesPerKeyByte*s.KeyBytes
	}
	return s.loading()
}

// PeakThorough is Peak at the thorough effort, whose semidefinite bounds may hold two
// square matrices on the nodes.
func (s Size) PeakThorough() int64 {
	const bytesPerPair = 16
	nodes := min(s.Nodes, limits.InstanceSize)
	return s.Peak() + min(bytesPerPair*nodes*nodes, limits.SemidefiniteBytes)
}

func (s Size) loading() int64 {
	return baseBytes + bytesPerNode*s.Nodes + bytesPerHyperedge*s.Hyperedges + bytesPerPin*s.Pins +
		bytesPerKeyByte*s.KeyBytes
}

// Check returns a fault.ErrTooLarge if an input of this size exceeds the index's
// limits or the memory limit. A limit of 0 is none.
func Check(s Size, limit int64) error { return check(s, s.Peak(), limit) }

// CheckThorough is Check at the thorough effort.
func CheckThorough(s Size, limit int64) error {
	if err := Check(s, limit); err != nil {
		return err
	}
	if err := check(s, s.PeakThorough(), limit); err != nil {
		return fmt.Errorf("%w; it would fit with --effort default", err)
	}
	return nil
}

// CheckPart is Check for a part of an input. It refuses only if no larger input fits either.
func CheckPart(s Size, limit int64) error { return check(s, min(s.Peak(), s.loading()), limit) }

func check(s Size, need, limit int64) error {
	const remedy = "select less, or split the input with --partition-by"
	switch {
	case s.Nodes > hypergraph.MaxNodes || s.Pins > hypergraph.MaxPins:
		return fault.Mark(fault.ErrTooLarge, fmt.Errorf(
			"the input has at least %s nodes and %s pins, but an index holds %s and %s; %s",
			humanize.Comma(s.Nodes), humanize.Comma(s.Pins),
			humanize.Comma(hypergraph.MaxNodes), humanize.Comma(hypergraph.MaxPins), remedy))
	case limit > 0 && need > limit:
		return fault.Mark(fault.ErrTooLarge, fmt.Errorf(
			"the input has at least %s nodes and %s pins, which need about %s, but --max-memory is %s; raise it, %s",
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

// Govern sets the garbage collector so that [Size.Peak] holds, and so that it
// works harder still near limit, unless that is 0. GOGC and GOMEMLIMIT win if set.
func Govern(limit int64) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	if limit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit / 10 * 9) // the rest is for the binary and the kernel
	}
}
