package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
)

func TestCheckRefusesExactlyWhatExceedsTheLimit(t *testing.T) {
	size := Size{Nodes: 1e6, Hyperedges: 1e7, Pins: 2e7, KeyBytes: 6e6}
	require.NoError(t, Check(size, Work{}, 0))
	require.NoError(t, Check(size, Work{}, size.Need(Work{})))
	require.ErrorIs(t, Check(size, Work{}, size.Need(Work{})-1), fault.ErrTooLarge)
	require.ErrorContains(t, Check(size, Work{}, 100<<20), "20,000,000 pins")
	require.ErrorContains(t, Check(size, Work{}, 100<<20), "--max-memory is 100 MiB")
}

func TestTheThoroughEffortNeedsRoomForItsMatrices(t *testing.T) {
	thorough := Work{Thorough: true}
	for nodes, matrices := range map[int64]int64{100: 160_000, hypergraph.MaxNodes: 64 << 20} {
		size := Size{Nodes: nodes, Hyperedges: 1000, Pins: 2000}
		require.NoError(t, Check(size, thorough, size.Need(Work{})+matrices))
		require.ErrorIs(t, Check(size, thorough, size.Need(Work{})+matrices-1), fault.ErrTooLarge)
		require.ErrorContains(t, Check(size, thorough, size.Need(Work{})), "--effort default")
		require.NotContains(t, Check(size, thorough, size.Need(Work{})-1).Error(), "--effort")
	}
}

func TestSurpriseAndReweightingNeedRoomForTheirWeights(t *testing.T) {
	size := Size{Nodes: 1e6, Hyperedges: 1e7, Pins: 2e7, KeyBytes: 6e6}
	for work, more := range map[Work]int64{{Reweighted: true}: 8e7, {Score: "surprise"}: 8e7, {Score: "surprise", Weighted: true}: 16e7} {
		require.NoError(t, Check(size, work, size.Need(Work{})+more), work)
		require.ErrorIs(t, Check(size, work, size.Need(Work{})+more-1), fault.ErrTooLarge, work)
	}
}

func TestSurpriseNeedsNoRoomForProofs(t *testing.T) {
	size, surprise := Size{Nodes: 3e4, Hyperedges: 2e5, Pins: 4e5}, Work{Score: "surprise"}
	require.NoError(t, CheckPart(size, size.Need(surprise)))
	require.NoError(t, Check(size, surprise, size.Need(surprise)))
	require.ErrorIs(t, Check(size, Work{}, size.Need(surprise)), fault.ErrTooLarge)
	require.ErrorContains(t, Check(size, surprise, 1<<20), "without any input")
}

func TestAPartOfAnInputThatFitsIsNeverRefused(t *testing.T) {
	graph := func(edges int64) Size {
		return Size{Nodes: edges / 10, Hyperedges: edges, Pins: 2 * edges, KeyBytes: edges}
	}
	for whole := int64(1); whole < 1e7; whole *= 2 {
		for part := int64(1); part <= whole; part *= 2 {
			require.NoError(t, CheckPart(graph(part), graph(whole).Need(Work{})), "%d of %d edges", part, whole)
		}
	}
	require.ErrorIs(t, CheckPart(graph(2e6), graph(1e6).Need(Work{})), fault.ErrTooLarge)
}

func TestCheckRefusesWhatNoIndexHolds(t *testing.T) {
	require.NoError(t, Check(Size{Nodes: hypergraph.MaxNodes, Pins: hypergraph.MaxPins}, Work{}, 0))
	require.ErrorIs(t, Check(Size{Nodes: hypergraph.MaxNodes + 1}, Work{}, 0), fault.ErrTooLarge)
	require.ErrorIs(t, Check(Size{Pins: hypergraph.MaxPins + 1}, Work{}, 0), fault.ErrTooLarge)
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
	require.EqualValues(t, 9e8, debug.SetMemoryLimit(-1))

	Govern(100 << 20)
	require.EqualValues(t, 80<<20, debug.SetMemoryLimit(7<<30))

	// The collector's allowance follows the heap, up and down.
	settlesAt := func(percent uint64) {
		t.Helper()
		require.Eventually(t, func() bool {
			runtime.GC()
			setting := []metrics.Sample{{Name: "/gc/gogc:percent"}}
			metrics.Read(setting)
			return setting[0].Value.Uint64() == percent
		}, time.Minute, time.Millisecond)
	}
	settlesAt(mostPercent)
	large := make([]byte, 600<<20)
	settlesAt(leastPercent)
	runtime.KeepAlive(large)
	settlesAt(mostPercent)
}
