package scan

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

func TestMain(m *testing.M) { neotest.Main(m) }

// tiny makes a hundred nodes take every path that millions do.
var (
	tiny       = batching{page: 16, run: 32, links: 24, sessions: 3}
	tinyInRuns = batching{page: 16, run: 32, spread: 1000, links: 24, sessions: 3}
)

func useBatches(t *testing.T, b batching) {
	t.Helper()
	before := batches
	batches = b
	t.Cleanup(func() { batches = before })
}

func mustSelect(t *testing.T, db *graphdb.DB, source Source) *Selection {
	t.Helper()
	selection, err := Select(t.Context(), db, source)
	require.NoError(t, err)
	return selection
}

func tryLoad(t *testing.T, db *graphdb.DB, source Source, rules ingest.Rules) (*Graph, error) {
	t.Helper()
	selection, err := Select(t.Context(), db, source)
	if err != nil {
		return nil, err
	}
	return selection.Load(t.Context(), source.Partition, rules)
}

func mustLoad(t *testing.T, db *graphdb.DB, source Source, rules ingest.Rules) *Graph {
	t.Helper()
	g, err := tryLoad(t, db, source, rules)
	require.NoError(t, err)
	return g
}

func setName(keys []string) string {
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(keys))), " ")
}

// contents returns the weight of each hyperedge, by its members' keys.
func contents(g *Graph) map[string]float64 {
	weights := map[string]float64{}
	for e := range hypergraph.Edge(g.Index.Edges()) {
		var keys []string
		for _, v := range g.Index.Members(e) {
			keys = append(keys, g.Key(v))
		}
		weights[setName(keys)] = g.Index.Weight(e)
	}
	return weights
}

// A world is random data, stored both as hyperedge nodes and as relationships
// between each one's first two members, amid things that must not be read.
type world struct {
	tenant  map[string]string // by key; a node may have none
	members [][]string
	weights []float64
}

var worldSources = map[string]Source{
	"relationships": {NodeLabel: "N", NodeKey: "k", Relationships: []string{"R", "S", "R"}, Weight: "w"},
	"hyperedges":    {NodeLabel: "N", NodeKey: "k", HyperedgeLabel: "H", Relationships: []string{"IN"}, Weight: "w"},
	"query": {
		NodeLabel: "N", NodeKey: "k",
		Query: "MATCH (h:H) RETURN [(h)-[:IN]-(n:N) | n.k] AS members, h.w AS weight; // all of them",
	},
	"each": {NodeLabel: "N", NodeKey: "k", Each: "H", Query: "RETURN [(n)-[:IN]-(m:N) | m] AS members, n.w AS weight; // one"},
}

func newWorld(t *testing.T, server *neotest.Server, seed uint64) world {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	w := world{tenant: map[string]string{}}
	var nodes, hyperedges []graphdb.Params
	for v := range 90 {
		node := graphdb.Params{"k": fmt.Sprint("n", v)}
		if v%10 != 9 {
			node["tenant"] = v % 2
			w.tenant[fmt.Sprint("n", v)] = fmt.Sprint(v % 2)
		}
		nodes = append(nodes, node)
	}
	for e := range 300 {
		members := make([]string, 2+random.IntN(3)+60*(e/298))
		for i := range members {
			members[i] = fmt.Sprint("n", random.IntN(90)*random.IntN(3)/2) // n0 is a hub
		}
		w.members, w.weights = append(w.members, members), append(w.weights, float64(random.IntN(9))/4)
		hyperedges = append(hyperedges, graphdb.Params{"members": members, "w": w.weights[e], "even": e%2 == 0})
	}
	server.Exec(t, "UNWIND $nodes AS p CREATE (n:N), (n)-[:R {w: 1}]->(:Other {k: p.k})-[:R {w: 1}]->(n) SET n = p",
		graphdb.Params{"nodes": nodes})
	server.Exec(t, `UNWIND $hyperedges AS e
		MATCH (a:N {k: e.members[0]}), (b:N {k: e.members[1]})
		FOREACH (_ IN [x IN [1] WHERE e.even] | CREATE (a)-[:R {w: e.w}]->(b))
		FOREACH (_ IN [x IN [1] WHERE NOT e.even] | CREATE (a)-[:S {w: toString(e.w)}]->(b))
		CREATE (a)-[:IN]->(h:H {w: e.w})-[:IN]->(:Other), (h)-[:UNREAD]->(b)
		WITH e, h UNWIND tail(e.members) AS k MATCH (n:N {k: k}) CREATE (h)-[:IN]->(n)`,
		graphdb.Params{"hyperedges": hyperedges})
	return w
}

// expect is the plain way to read a world. It also counts the pins before any rule applies.
func (w world) expect(source Source) (weights map[string]float64, pins int64) {
	weights = map[string]float64{}
	for e, members := range w.members {
		if source.HyperedgeLabel == "" && source.Query == "" {
			members = members[:2]
		}
		outside := func(key string) bool { return w.tenant[key] != source.Partition }
		if source.PartitionBy != "" && slices.ContainsFunc(members, outside) {
			continue
		}
		pins += int64(len(members))
		if name := setName(members); strings.Contains(name, " ") {
			weights[name] += w.weights[e]
		}
	}
	return weights, pins
}

func TestEveryShapeAndBatchSizeReadsWhatWasStored(t *testing.T) {
	server := neotest.Shared(t)
	w, db := newWorld(t, server, 1), server.DB(t)
	for shape, source := range worldSources {
		for size, b := range map[string]batching{"tiny": tiny, "runs": tinyInRuns, "real": batches} {
			t.Run(shape+" "+size, func(t *testing.T) {
				useBatches(t, b)
				source := source
				for _, partition := range []string{"", "0", "1"} {
					if partition != "" {
						source.PartitionBy, source.Partition = "tenant", partition
					}
					want, _ := w.expect(source)
					require.NotEmpty(t, want)
					require.Equal(t, want, contents(mustLoad(t, db, source, ingest.Rules{})))
				}
			})
		}
	}
}

func TestMeasureCountsWhatWasStored(t *testing.T) {
	server := neotest.Shared(t)
	w, db := newWorld(t, server, 3), server.DB(t)
	server.Exec(t, "CREATE (:N {k: 'alone', tenant: 'idle'})")
	for shape, source := range worldSources {
		t.Run(shape, func(t *testing.T) {
			sizes, err := mustSelect(t, db, source).Measure(t.Context())
			require.NoError(t, err)
			_, pins := w.expect(source)
			require.Equal(t, []int64{91, 300, pins}, []int64{sizes[""].Nodes, sizes[""].Hyperedges, sizes[""].Pins})
			require.InDelta(t, 265, sizes[""].KeyBytes, 1)

			source.PartitionBy, source.Partition = "tenant", "0"
			names, err := mustSelect(t, db, source).Partitions(t.Context())
			require.NoError(t, err)
			require.Equal(t, []string{"0", "1"}, names)
			sizes, err = mustSelect(t, db, source).Measure(t.Context())
			require.NoError(t, err)
			require.Equal(t, names, slices.Sorted(maps.Keys(sizes)))
			g := mustLoad(t, db, source, ingest.Rules{})
			require.EqualValues(t, 45, sizes["0"].Nodes)
			require.EqualValues(t, g.Index.Edges()+g.Index.Merged(), sizes["0"].Hyperedges)
		})
	}
}

func TestIDTableAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		var table idTable
		want := map[int64]hypergraph.Node{}
		base, span := random.Int64N(1<<40), int64(1)<<random.IntN(16)
		draw := func() int64 { return base + random.Int64N(span) }
		for range random.IntN(100) {
			want[draw()] = random.Uint32N(1000)
		}
		for id, v := range want {
			table.add(id, v)
		}
		table.seal()
		for _, id := range append(slices.Collect(maps.Keys(want)), draw(), draw(), base-1, 0, 1<<60) {
			v, present := want[id]
			if !present {
				v = unrelated
			}
			require.Equal(t, v, table.find(id))
		}
	}
}
