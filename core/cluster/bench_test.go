package cluster_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core/cluster"
	"densejob/hypergraph"
	"densejob/internal/synth"
)

var edges = flag.Int("edges", 1_000_000, "the size of the benchmark's graph")

// BenchmarkPartition times a first night, and a later one with 1% new links.
func BenchmarkPartition(b *testing.B) {
	h, err := synth.Graph(*edges).Index()
	require.NoError(b, err)
	var first cluster.Result
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			first, err = cluster.Partition(b.Context(), h, cluster.Options{K: 1000})
			require.NoError(b, err)
		}
		b.ReportMetric(first.Levels[0].Modularity, "modularity")
	})
	changed := withRandomLinks(b, h, h.Edges()/100, rand.New(rand.NewPCG(1, 1)))
	b.Run("later", func(b *testing.B) {
		for b.Loop() {
			_, err = cluster.Partition(b.Context(), changed, cluster.Options{K: 1000, Start: first.Levels})
			require.NoError(b, err)
		}
	})
}

func withRandomLinks(t testing.TB, h *hypergraph.Index, count int, rng *rand.Rand) *hypergraph.Index {
	builder := hypergraph.NewBuilder()
	for e := range hypergraph.Edge(h.Edges()) {
		require.NoError(t, builder.Add(h.Members(e), h.Weight(e)))
	}
	for range count {
		pair := []hypergraph.Node{hypergraph.Node(rng.IntN(h.Nodes())), hypergraph.Node(rng.IntN(h.Nodes()))}
		_ = builder.Add(pair, h.Weight(hypergraph.Edge(rng.IntN(h.Edges())))) // It refuses a loop.
	}
	changed, err := builder.Build(hypergraph.BuildOptions{Nodes: h.Nodes()})
	require.NoError(t, err)
	return changed
}
