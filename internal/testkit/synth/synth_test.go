package synth

import (
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
)

func index(t *testing.T, s Spec) *hypergraph.Index {
	t.Helper()
	h, err := s.Index()
	require.NoError(t, err)
	return h
}

func TestTheSeedDecidesTheData(t *testing.T) {
	spec, other := Graph(20_000), Graph(20_000)
	other.Seed++
	require.True(t, reflect.DeepEqual(index(t, spec), index(t, spec)))
	require.False(t, reflect.DeepEqual(index(t, spec), index(t, other)))
}

func TestDataIsSkewedAndHoldsThePlantedCommunities(t *testing.T) {
	for _, spec := range []Spec{Graph(100_000), Hypergraph(200_000)} {
		h := index(t, spec)
		require.InEpsilon(t, 200_000, h.Pins(), 0.15)
		require.Equal(t, spec.Rank, h.Rank())
		require.Greater(t, len(h.Incident(0)), 50*h.Pins()/h.Nodes(), "node 0 is the largest hub")

		require.NotEmpty(t, spec.Planted())
		for _, group := range spec.Planted() {
			inside := 0
			for e := range hypergraph.Edge(h.Edges()) {
				if !slices.ContainsFunc(h.Members(e), func(v hypergraph.Node) bool { return !slices.Contains(group, v) }) {
					inside++
				}
			}
			require.Greater(t, inside, 600)
		}
	}
}
