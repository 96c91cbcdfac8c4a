package main

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestChoosingRows(t *testing.T) {
	chosen := func(list string) string {
		groups, err := choose(new(bench).groups(), list)
		require.NoError(t, err)
		return names(groups)
	}
	require.Equal(t, "job/fast, top/value, top/surprise, top/trimmed", chosen("top,job/fast"))
	require.Equal(t, "billion/graph", chosen("billion/graph"))
	require.Contains(t, chosen(""), "memory/surprise")
	require.NotContains(t, chosen(""), "billion")

	_, err := choose(new(bench).groups(), "top,jo")
	require.ErrorContains(t, err, `"jo"`)
}
