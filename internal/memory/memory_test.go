package memory

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
)

func TestCheckRefusesExactlyWhatExceedsTheLimit(t *testing.T) {
	size := Size{Nodes: 1e6, Hyperedges: 1e7, Pins: 2e7, KeyBytes: 6e6}
	require.NoError(t, Check(size, 0))
	require.NoError(t, Check(size, size.Peak()))
	require.ErrorIs(t, Check(size, size.Peak()-1), fault.ErrTooLarge)
	require.ErrorContains(t, Check(size, 100<<20), "20,000,000 pins")
	require.ErrorContains(t, Check(size, 100<<20), "--max-memory is 100 MiB")
}

func TestTheThoroughEffortNeedsRoomForItsMatrices(t *testing.T) {
	for nodes, matrices := range map[int64]int64{100: 160_000, hypergraph.MaxNodes: 64 << 20} {
		size := Size{Nodes: nodes, Hyperedges: 1000, Pins: 2000}
		require.NoError(t, CheckThorough(size, size.Peak()+matrices))
		require.ErrorIs(t, CheckThorough(size, size.Peak()+matrices-1), fault.ErrTooLarge)
		require.ErrorContains(t, CheckThorough(size, size.Peak()), "--effort default")
		require.NotContains(t, CheckThorough(size, size.Peak()-1).Error(), "--effort")
	}
}

func TestAPartOfAnInputThatFitsIsNeverRefused(t *testing.T) {
	graph := func(edges int64) Size {
		return Size{Nodes: edges / 10, Hyperedges: edges, Pins: 2 * edges, KeyBytes: edges}
	}
	for whole := int64(1); whole < 1e7; whole *= 2 {
		for part := int64(1); part <= whole; part *= 2 {
			require.NoError(t, CheckPart(graph(part), graph(whole).Peak()), "%d of %d edges", part, whole)
		}
	}
	require.ErrorIs(t, CheckPart(graph(2e6), graph(1e6).Peak()), fault.ErrTooLarge)
}

func TestCheckRefusesWhatNoIndexHolds(t *testing.T) {
	require.NoError(t, Check(Size{Nodes: hypergraph.MaxNodes, Pins: hypergraph.MaxPins}, 0))
	require.ErrorIs(t, Check(Size{Nodes: hypergraph.MaxNodes + 1}, 0), fault.ErrTooLarge)
	require.ErrorIs(t, Check(Size{Pins: hypergraph.MaxPins + 1}, 0), fault.ErrTooLarge)
}

func TestGovernYieldsToTheRuntimesOwnVariables(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(77))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(7 << 30))

	t.Setenv("GOGC", "77")
	t.Setenv("GOMEMLIMIT", "7GiB")
	Govern(1e9)
	require.Equal(t, 77, debug.SetGCPercent(77))
	require.EqualValues(t, 7<<30, debug.SetMemoryLimit(-1))

	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	Govern(1e9)
	require.Equal(t, gcPercent, debug.SetGCPercent(77))
	require.EqualValues(t, 9e8, debug.SetMemoryLimit(-1))
}
