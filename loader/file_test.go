package loader_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/testkit/synth"
	"densejob/loader"
)

// fileRows returns the header and the rows of a generated data set.
func fileRows(spec synth.Spec) (header string, rows []string) {
	e := 0
	for members, weight := range spec.All() {
		if e++; spec.Rank == 2 {
			rows = append(rows, fmt.Sprintf("%d,%d,%g\n", members[0], members[1], weight))
			continue
		}
		for _, v := range members {
			rows = append(rows, fmt.Sprintf("%d,%d,%g\n", e, v, weight))
		}
	}
	if spec.Rank == 2 {
		return "source,target,weight\n", rows
	}
	return "hyperedge,node,weight\n", rows
}

func shuffleRows(rows []string) {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
}

func TestFileHoldsWhatWasGenerated(t *testing.T) {
	for _, spec := range []synth.Spec{synth.Graph(30_000), synth.Hypergraph(60_000)} {
		want, err := spec.Index()
		require.NoError(t, err)
		header, rows := fileRows(spec)
		shuffleRows(rows)
		g, err := loader.File(t.Context(), loader.FileSource{Path: "-", Stdin: strings.NewReader(header + strings.Join(rows, ""))}, loader.Rules{})
		require.NoError(t, err)

		require.Equal(t, want.Edges(), g.Index.Edges())
		require.Equal(t, want.Merged(), g.Index.Merged())
		for e := range hypergraph.Edge(want.Edges()) {
			same := slices.EqualFunc(want.Members(e), g.Index.Members(e), func(generated, v hypergraph.Node) bool {
				return strconv.Itoa(int(generated)) == g.Key(v)
			})
			require.True(t, same && want.Weight(e) == g.Index.Weight(e), "hyperedge %d", e)
		}
	}
}

// BenchmarkFile loads ten million pins from memory, index included.
func BenchmarkFile(b *testing.B) {
	const pins = 10_000_000
	for _, input := range []struct {
		name     string
		spec     synth.Spec
		shuffled bool
	}{
		{"edges", synth.Graph(pins / 2), false},
		{"pins", synth.Hypergraph(pins), false},
		{"shuffled-pins", synth.Hypergraph(pins), true},
	} {
		b.Run(input.name, func(b *testing.B) {
			header, rows := fileRows(input.spec)
			if input.shuffled {
				shuffleRows(rows)
			}
			text := []byte(header + strings.Join(rows, ""))
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				_, err := loader.File(b.Context(), loader.FileSource{Path: "-", Stdin: bytes.NewReader(text)}, loader.Rules{})
				require.NoError(b, err)
			}
		})
	}
}
