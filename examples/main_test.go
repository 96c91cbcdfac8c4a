package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/core"
	"densejob/loader"
)

func TestCommittedFileIsWhatTheGeneratorWrites(t *testing.T) {
	committed, err := os.ReadFile("payments.csv")
	require.NoError(t, err)
	text, _ := generate(defaultSeed)
	assert.Equal(t, text, string(committed), "run go generate ./examples")
}

func TestTheDemoFindsThePlantedRings(t *testing.T) {
	graph, err := loader.File(t.Context(), loader.FileSource{Path: "payments.csv"}, loader.Rules{})
	require.NoError(t, err)
	result, err := core.Solve(t.Context(), graph.Index, core.Options{K: 20, Top: 3, Trim: true})
	require.NoError(t, err)

	_, rings := generate(defaultSeed)
	require.Len(t, result.Communities, len(rings))
	for i, community := range result.Communities {
		var keys []string
		for _, v := range community.Members {
			keys = append(keys, graph.Key(v))
		}
		assert.ElementsMatch(t, rings[i], keys)
	}
}
