package scan

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

var schemas = flag.Uint64("schemas", 3, "the number of random schemas to read in every way")

// A keyStyle gives node number i of a label its key properties, and says how the key is written.
type keyStyle struct {
	properties []string
	values     func(i int) graphdb.Params
	text       func(i int) string
}

func day(i int) time.Time { return time.Date(2024, 1, 1+i, 0, 0, 0, 0, time.UTC) }

var keyStyles = []keyStyle{
	{[]string{"id"}, func(i int) graphdb.Params { return graphdb.Params{"id": i} }, func(i int) string { return fmt.Sprint(i) }},
	{[]string{"id"}, func(i int) graphdb.Params { return graphdb.Params{"id": float64(i)} }, func(i int) string { return fmt.Sprint(i) }},
	{[]string{"name"}, func(i int) graphdb.Params { return graphdb.Params{"name": fmt.Sprint("a:|", i)} }, func(i int) string { return fmt.Sprint("a:|", i) }},
	{[]string{"day"}, func(i int) graphdb.Params { return graphdb.Params{"day": neo4j.DateOf(day(i))} }, func(i int) string { return day(i).Format(time.DateOnly) }},
	{
		[]string{"bank", "no"},
		func(i int) graphdb.Params { return graphdb.Params{"bank": fmt.Sprint("b|", i%3), "no": i / 3} },
		func(i int) string { return fmt.Sprintf(`b\|%d|%d`, i%3, i/3) },
	},
}

type schemaNode struct {
	labels []string
	key    string // as the job writes it; empty if the labels are not selected
	closed bool
	tenant int // 2 for none
}

// A schemaLink is a relationship, or a hyperedge node with its memberships.
type schemaLink struct {
	name    string // the type or the label
	members []int
	weight  float64
	year    int
}

// A schema is random data with a selection of it, and a plain model of both.
type schema struct {
	source     Source
	hyperedges bool
	nodes      []schemaNode
	links      []schemaLink
}

func newSchema(t *testing.T, server *neotest.Server, seed uint64) schema {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	labels := []string{"A", "B", "C"}
	random.Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	s := schema{hyperedges: seed%2 == 1, source: Source{NodeLabels: labels[:1+seed/2%3], Weight: "w"}}
	styles := map[string]keyStyle{}
	for _, label := range s.source.NodeLabels {
		styles[label] = keyStyles[random.IntN(len(keyStyles))]
		for _, property := range styles[label].properties {
			s.source.NodeKeys = append(s.source.NodeKeys, label+":"+property)
		}
	}
	if s.source.Relationships = []string{"R", "S"}[:1+random.IntN(2)]; s.hyperedges {
		s.source.HyperedgeLabels, s.source.Relationships = s.source.Relationships, []string{"IN"}
	}

	var nodes, links []graphdb.Params
	for v := range 60 {
		node := schemaNode{labels: []string{labels[v%3]}, closed: random.IntN(6) == 0, tenant: random.IntN(9) / 4}
		if v%7 == 0 && v%3 < 2 {
			node.labels = append(node.labels, labels[2]) // one that is listed later, or not at all
		}
		properties := graphdb.Params{}
		if style, selected := styles[labels[v%3]]; selected {
			properties, node.key = style.values(v/3), style.text(v/3)
			if len(styles) > 1 {
				node.key = labels[v%3] + ":" + node.key
			}
		}
		maps.Copy(properties, graphdb.Params{"v": v, "closed": node.closed, "written": node.key})
		if node.tenant < 2 {
			properties["tenant"] = []any{node.tenant, float64(node.tenant)}[v%2]
		}
		s.nodes, nodes = append(s.nodes, node), append(nodes, graphdb.Params{"labels": node.labels, "properties": properties})
	}
	for range 200 {
		link := schemaLink{name: []string{"R", "S"}[random.IntN(2)], weight: float64(random.IntN(9)) / 4, year: 2020 + random.IntN(4)}
		size := 2
		if s.hyperedges {
			size += random.IntN(3)
		}
		for range size {
			link.members = append(link.members, random.IntN(60)*min(1, random.IntN(8))) // node 0 is a hub
		}
		s.links = append(s.links, link)
		links = append(links, graphdb.Params{"name": link.name, "members": link.members, "properties": graphdb.Params{"w": link.weight, "year": link.year}})
	}
	create := "WITH link, nodes[link.members[0]] AS a, nodes[link.members[1]] AS b CREATE (a)-[r:$(link.name)]->(b) SET r = link.properties"
	if s.hyperedges {
		create = "CREATE (h:$(link.name)) SET h = link.properties WITH h, link, nodes UNWIND link.members AS v WITH h, nodes[v] AS n CREATE (n)-[:IN]->(h)"
	}
	server.Exec(t, `CREATE (:A {tenant: 0}), (:B), (:C) WITH 1 AS keyless
		UNWIND $nodes AS node CREATE (n:$(node.labels)) SET n = node.properties WITH n ORDER BY n.v
		WITH collect(n) AS nodes UNWIND $links AS link `+create, graphdb.Params{"nodes": nodes, "links": links})
	return s
}

// filter picks conditions. Each uses, for its own ends, variables that the job binds elsewhere.
func (s *schema) filter(where, nodeWhere bool) {
	s.source.Params = map[string]string{"since": "2020", "ids": "[false]"}
	if where {
		s.source.Params["since"], s.source.Where = "2022", "r.year >= $since AND EXISTS { (n)-[r]->() } // recent"
		if s.hyperedges {
			s.source.Where = "h.year >= $since AND EXISTS { (n)-[r:IN]->(h) }"
		}
	}
	if nodeWhere {
		s.source.NodeWhere = "n.closed IN $ids OR EXISTS { (n)-[r:IN]->(h:Absent) }"
	}
}

// ways returns the selection as each kind of source can say it.
func (s *schema) ways() map[string]Source {
	query := func(each, text string) Source {
		source := s.source
		source.Relationships, source.HyperedgeLabels, source.Where, source.Weight = nil, nil, "", ""
		source.Each, source.Query = each, text
		return source
	}
	selected := graphdb.AnyOf(s.source.NodeLabels...)
	if s.hyperedges {
		rows := "WITH n WHERE n" + graphdb.AnyOf(s.source.HyperedgeLabels...) + " AND n.year >= $since RETURN [(m%s)-[:IN]->(n) | %s] AS members, n.w AS weight"
		ways := map[string]Source{
			"packed": s.source,
			"nodes":  query("", "MATCH (n) "+fmt.Sprintf(rows, "", "m")),
			"keys":   query("", "MATCH (n) "+fmt.Sprintf(rows, selected, "m.written")),
		}
		if len(s.source.HyperedgeLabels) == 1 {
			ways["each"] = query("R", fmt.Sprintf(rows, "", "m"))
		} else {
			ways["each"] = query("Anchor", "MATCH (h:R WHERE h.year = n.year >= $since) RETURN [(m)-[:IN]->(h) | m] AS members, h.w AS weight "+
				"UNION ALL MATCH (h:S WHERE h.year = n.year >= $since) RETURN [(m"+selected+")-[:IN]->(h) | m.written] AS members, h.w AS weight")
		}
		return ways
	}
	rows := "MATCH (n" + selected + ")-[r" + s.source.types() + "]->(b" + selected + ") WHERE r.year >= $since RETURN %s, r.w AS weight"
	return map[string]Source{
		"packed": s.source,
		"each":   query("Start", fmt.Sprintf(rows, "n AS source, b AS target")),
		"bare":   query("", "CYPHER runtime=slotted "+fmt.Sprintf(rows, "[n, b] AS members")),
		"keys":   query("", fmt.Sprintf(rows, "n.written AS source, b.written AS target")),
	}
}

// expect returns the hyperedges of one partition, or of the whole for -1.
func (s *schema) expect(tenant int) map[string]float64 {
	weights := map[string]float64{}
	for _, link := range s.links {
		if !slices.Contains(slices.Concat(s.source.Relationships, s.source.HyperedgeLabels), link.name) || s.source.Where != "" && link.year < 2022 {
			continue
		}
		var keys []string
		inside := true
		for _, v := range link.members {
			if node := s.nodes[v]; node.key != "" && (s.source.NodeWhere == "" || !node.closed) {
				keys, inside = append(keys, node.key), inside && (tenant < 0 || node.tenant == tenant)
			}
		}
		if name := setName(keys); inside && strings.Contains(name, " ") {
			weights[name] += link.weight
		}
	}
	return weights
}

func TestEveryKindOfSourceGivesTheSameIndex(t *testing.T) {
	for seed := uint64(2); seed < 2+*schemas; seed++ { // the first three differ in shape, labels and partitions
		server := neotest.Shared(t)
		s, db := newSchema(t, server, seed), server.DB(t)
		server.Exec(t, "MATCH (n:A|B|C) SET n:Start WITH count(*) AS done UNWIND range(2020, 2023) AS year CREATE (:Anchor {year: year})")
		random := rand.New(rand.NewPCG(seed, 2))
		s.filter(random.IntN(3) > 0, seed%4 < 3)
		tenants := map[string]int{"": -1}
		if seed%3 != 1 {
			s.source.PartitionBy, tenants = "tenant", map[string]int{"0": 0, "1": 1}
		}
		useBatches(t, []batching{tinyInRuns, tiny}[seed/2%2])
		for way, source := range s.ways() {
			t.Run(fmt.Sprint(seed, way), func(t *testing.T) {
				selection := mustSelect(t, db, source)
				sizes, err := selection.Measure(t.Context())
				require.NoError(t, err)
				if source.PartitionBy != "" {
					names, err := selection.Partitions(t.Context())
					require.NoError(t, err)
					require.Equal(t, slices.Sorted(maps.Keys(sizes)), names)
				}
				for name, tenant := range tenants {
					g, err := selection.Load(t.Context(), name, ingest.Rules{AllowEmpty: true})
					require.NoError(t, err)
					require.Equal(t, s.expect(tenant), contents(g))
					kept := int64(g.Index.Edges() + g.Index.Merged())
					if source.PartitionBy != "" {
						require.Equal(t, kept, sizes[name].Hyperedges)
					} else {
						require.LessOrEqual(t, kept, sizes[name].Hyperedges)
						require.LessOrEqual(t, sizes[name].Hyperedges, kept+int64(g.Skipped["self_loop"]+g.Skipped["too_small"]))
					}
					if kept > 0 {
						require.Equal(t, 2, located(t, db, g))
					}
				}
				require.NotEmpty(t, s.expect(-1))
			})
		}
	}
}
