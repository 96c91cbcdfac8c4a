package main_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/memory"
	"densejob/internal/testkit/neotest"
)

func TestEstimateCountsWithoutWritingAndRefusesAsARunWould(t *testing.T) {
	server := neotest.Shared(t)
	slices.Concat(clique(keys("a", 4)), clique(keys("b", 6))).asRelationships(t, server)
	before := everything(t, server)
	run := func(flags string) outcome {
		return densejob(t, server.Env(), strings.Fields("estimate "+relationships+flags)...)
	}

	whole := run("--output json --k 5 --dry-run")
	require.Zero(t, whole.code, whole.stderr)
	var got struct {
		Nodes, Hyperedges, Pins int64
		PeakBytes               int64 `json:"peak_bytes"`
		Fits                    bool
	}
	require.NoError(t, json.Unmarshal([]byte(whole.stdout), &got))
	require.Equal(t, []int64{10, 21, 42}, []int64{got.Nodes, got.Hyperedges, got.Pins})
	require.Equal(t, memory.Size{Nodes: 10, Hyperedges: 21, Pins: 42, KeyBytes: 20}.Peak(), got.PeakBytes)
	require.True(t, got.Fits)

	byValue := got.PeakBytes
	require.NoError(t, json.Unmarshal([]byte(run("--output json --reweight hubs").stdout), &got))
	require.Greater(t, got.PeakBytes, byValue)

	require.Regexp(t, `partitions +2; .*"b"\nnodes +6\nhyperedges +15\n`, run("--partition-by region").stdout)

	refused := run("--max-memory 1MiB")
	require.Equal(t, 7, refused.code)
	require.Contains(t, refused.stdout, "peak memory")
	require.Contains(t, refused.stderr, "--max-memory is 1.0 MiB")
	require.Equal(t, before, everything(t, server))

	densejob(t, server.Env(), "estimate").requireFailure(t, 2, "--node-label")
}
