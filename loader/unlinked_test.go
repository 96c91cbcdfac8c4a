package loader_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/loader"
)

func TestFileKeepsUnlinkedNodesOnlyOnRequest(t *testing.T) {
	const matrix = "%%MatrixMarket matrix coordinate pattern general\n"
	for name, test := range map[string]struct{ format, text, unlinked string }{
		"a self-loop":          {"", "source,target\na,b\nc,c\n", "c"},
		"an invalid weight":    {"", "source,target,weight\na,b,1\nb,c,-1\n", "c"},
		"a basket of one":      {"baskets", "a,b\nc\n", "c"},
		"a large basket":       {"baskets", "a,b\na,b,c,d\n", "c d"},
		"a pin alone":          {"pins", "hyperedge,node\nh,a\ni,c\nh,b\n", "c"},
		"HIF":                  {"", `{"nodes":[{"node":"c"}],"incidences":[{"edge":1,"node":"a"},{"edge":1,"node":"b"}]}`, "c"},
		"hMETIS":               {"hmetis", "1 4\n1 3\n", "2 4"},
		"DIMACS":               {"", "p edge 4 1\ne 1 3\n", "2 4"},
		"a matrix":             {"", matrix + "3 3 1\n1 3\n", "2"},
		"a matrix of pins":     {"pins", matrix + "5 3 2\n1 1\n1 3\n", "2"},
		"a bipartite matrix":   {"bipartite", matrix + "2 3 1\n1 3\n", "row:2 column:1 column:2"},
		"APOC":                 {"", "_id,_labels,name,_start,_end,_type\n0,:P,a,,,\n1,:P,b,,,\n2,:P,c,,,\n,,,0,1,R\n", "c"},
		"APOC with like names": {"", "_id,_labels,name,_start,_end,_type\n0,:P,c,,,\n1,:P,a,,,\n2,:P,a,,,\n,,,1,2,R\n", "0"},
	} {
		t.Run(name, func(t *testing.T) {
			unlinked := func(keep bool) string {
				source := loader.FileSource{Path: "-", Stdin: strings.NewReader(test.text), Format: test.format}
				g, err := loader.File(t.Context(), source, loader.Rules{KeepUnlinked: keep, SkipInvalid: true, MaxHyperedgeSize: 3})
				require.NoError(t, err)
				require.Equal(t, 1, g.Index.Edges())
				var keys []string
				for v := range hypergraph.Node(g.Index.Nodes()) {
					if len(g.Index.Incident(v)) == 0 {
						keys = append(keys, g.Key(v))
					}
				}
				return strings.Join(keys, " ")
			}
			require.Equal(t, test.unlinked, unlinked(true))
			require.Empty(t, unlinked(false))
		})
	}
}

func TestFileRefusesMoreDeclaredNodesThanAnIndexHolds(t *testing.T) {
	source := loader.FileSource{Path: "-", Stdin: strings.NewReader("p edge 99999999999 1\ne 1 3\n")}
	_, err := loader.File(t.Context(), source, loader.Rules{KeepUnlinked: true})
	require.ErrorContains(t, err, "declares 99999999999 nodes")
}
