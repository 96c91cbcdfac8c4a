package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/core"
	"densejob/loader"
)

func TestCommittedFilesAreWhatTheGeneratorsWrite(t *testing.T) {
	for _, name := range []string{"payments", "identifiers"} {
		committed, err := os.ReadFile(name + ".csv")
		require.NoError(t, err)
		text, _ := generators[name](defaultSeed)
		assert.Equal(t, text, string(committed), "run go generate ./examples")
	}
}

func TestThePlantedRingsAreFound(t *testing.T) {
	for _, c := range []struct {
		name string
		opts core.Options
		// strangers is how many may come with a ring for sharing a reissued number with it.
		strangers int
	}{
		{"payments", core.Options{K: 20, Top: 3, Trim: true}, 0},
		{"payments", core.Options{K: 40, Top: 10, Score: core.Surprise, SignificantOnly: true}, 0},
		{"identifiers", core.Options{K: 40, Top: 3, Score: core.Surprise, SignificantOnly: true}, 1},
	} {
		graph, err := loader.File(t.Context(), loader.FileSource{Path: c.name + ".csv"}, loader.Rules{})
		require.NoError(t, err)
		result, err := core.Solve(t.Context(), graph.Index, c.opts)
		require.NoError(t, err)

		_, rings := generators[c.name](defaultSeed)
		require.Len(t, result.Communities, len(rings))
		for i, community := range result.Communities {
			var keys []string
			for _, v := range community.Members {
				keys = append(keys, graph.Key(v))
			}
			assert.Subset(t, keys, rings[i], c.name)
			assert.LessOrEqual(t, len(keys), len(rings[i])+c.strangers, c.name)
		}
	}
}
