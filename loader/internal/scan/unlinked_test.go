package scan

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

func allKeys(g *Graph) []string {
	var keys []string
	for v := range hypergraph.Node(g.Index.Nodes()) {
		keys = append(keys, g.Key(v))
	}
	return keys
}

// Tenant x has a linked pair, a node with a loop, a node alone, and one that is
// linked only to tenant y. Tenant y has no link inside.
const unlinkedWorld = `CREATE (a:N {k: 'a', tenant: 'x'}), (b:N {k: 'b', tenant: 'x'}), (c:N {k: 'c', tenant: 'x'}),
	(:N {k: 'd', tenant: 'x'}), (e:N {k: 'e', tenant: 'x'}), (f:N {k: 'f', tenant: 'y'}), (:N {k: 'g', tenant: 'y'}), (:M {k: 'm'}),
	(a)-[:R {w: 1}]->(b), (c)-[:S {w: 1}]->(c), (e)-[:R {w: 1}]->(f),
	(a)-[:IN]->(:H {w: 1, k: 'h1'})<-[:IN]-(b), (c)-[:IN]->(:H {w: 1, k: 'h2'}), (e)-[:IN]->(:H {w: 1, k: 'h3'})<-[:IN]-(f)`

func TestEverySourceKeepsUnlinkedNodesAndPartitions(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, unlinkedWorld)
	db := server.DB(t)
	for shape, source := range worldSources {
		t.Run(shape, func(t *testing.T) {
			require.Equal(t, []string{"a", "b", "e", "f"}, allKeys(mustLoad(t, db, source, ingest.Rules{})))
			source.KeepUnlinked = true
			g := mustLoad(t, db, source, ingest.Rules{})
			require.Equal(t, []string{"a", "b", "c", "d", "e", "f", "g"}, allKeys(g))
			require.Equal(t, map[string]float64{"a b": 1, "e f": 1}, contents(g))

			source.PartitionBy = "tenant"
			selection := mustSelect(t, db, source)
			names, err := selection.Partitions(t.Context())
			require.NoError(t, err)
			require.Equal(t, []string{"x", "y"}, names)
			for name, want := range map[string][]string{"x": {"a", "b", "c", "d", "e"}, "y": {"f", "g"}} {
				g, err := selection.Load(t.Context(), name, ingest.Rules{})
				require.NoError(t, err)
				require.Equal(t, want, allKeys(g))
			}
			sizes, err := selection.Measure(t.Context())
			require.NoError(t, err)
			require.Equal(t, names, slices.Sorted(maps.Keys(sizes)))
			require.EqualValues(t, 2, sizes["y"].Nodes)
		})
	}
}

func TestWhichUnlinkedNodesAreSelected(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, unlinkedWorld)
	db := server.DB(t)
	for name, test := range map[string]struct {
		source Source
		want   []string
	}{
		"several labels": {
			Source{NodeLabels: []string{"N", "M"}, NodeWhere: "n.k IN ['a', 'b', 'd', 'm']"},
			[]string{"M:m", "N:a", "N:b", "N:d"},
		},
		"types without a label":   {Source{Relationships: []string{"R", "S"}}, []string{"a", "b", "c", "e", "f"}},
		"a query without a label": {Source{Query: "MATCH (a)-[:R|S]->(b) RETURN [a, b] AS members"}, []string{"a", "b", "c", "e", "f"}},
		"the whole database":      {Source{}, []string{"a", "b", "c", "d", "e", "f", "g", "m", "h1", "h2", "h3"}},
	} {
		t.Run(name, func(t *testing.T) {
			test.source.NodeKey, test.source.KeepUnlinked = "k", true
			require.Equal(t, test.want, allKeys(mustLoad(t, db, test.source, ingest.Rules{})))
		})
	}
}

func TestKeepingUnlinkedNodesStillRefusesBadInput(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, unlinkedWorld)
	db := server.DB(t)
	before := settleTime
	settleTime = time.Millisecond
	t.Cleanup(func() { settleTime = before })
	source := Source{NodeLabel: "N", NodeKey: "k", Relationships: []string{"S"}, KeepUnlinked: true}

	_, err := tryLoad(t, db, source, ingest.Rules{})
	require.ErrorIs(t, err, ingest.ErrEmpty)
	partitioned := source
	partitioned.PartitionBy = "tenant"
	names, err := mustSelect(t, db, partitioned).Partitions(t.Context())
	require.NoError(t, err)
	require.Empty(t, names)

	source.Relationships = []string{"R"}
	server.Exec(t, "CREATE (:N {k: 'd'})")
	_, err = tryLoad(t, db, source, ingest.Rules{})
	require.ErrorIs(t, err, fault.ErrData)
	require.ErrorContains(t, err, "is repeated")
	server.Exec(t, "MATCH (n:N {k: 'd'}) REMOVE n.k")
	_, err = tryLoad(t, db, source, ingest.Rules{})
	require.ErrorContains(t, err, "is missing")
}
