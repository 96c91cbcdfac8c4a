package scan

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

// allNames looks up every hyperedge, and returns lines such as "a b: Device d1 2".
func allNames(t *testing.T, g *Graph) []string {
	t.Helper()
	edges := make([]hypergraph.Edge, g.Index.Edges())
	for e := range edges {
		edges[e] = hypergraph.Edge(e)
	}
	names, err := g.HyperedgeNames(t.Context(), edges)
	require.NoError(t, err)
	var lines []string
	for e, all := range names {
		var keys []string
		for _, v := range g.Index.Members(e) {
			keys = append(keys, g.Key(v))
		}
		for _, name := range all {
			lines = append(lines, fmt.Sprintf("%s: %s %s %g", setName(keys), name.Kind, name.Name, name.Weight))
		}
	}
	return lines
}

func TestEveryKindNamesWhatItLoadedAndNothingElse(t *testing.T) {
	useBatches(t, tiny)
	server := neotest.Shared(t)
	server.Exec(t, `UNWIND split('abcxz', '') AS key
		CREATE (:Client {key: key, closed: key = 'x', tenant: CASE key WHEN 'z' THEN 'south' ELSE 'north' END})`)
	server.Exec(t, `UNWIND [['d1', 'ab', 2], ['d2', 'abx', 3], ['d3', 'abc', null], ['d4', 'abz', 1], ['old', 'ab', 9], ['bad', 'ab', -1]] AS row
		CREATE (d:Device {id: row[0], w: row[2]}) WITH d, row
		MATCH (c:Client) WHERE row[1] CONTAINS c.key CREATE (c)-[:USED]->(d), (c)-[:USED]->(d)`)
	server.Exec(t, `MATCH (d:Device {id: 'd1'}), (c:Client {key: 'c'}) CREATE (c)-[:SOLD]->(d), (:Shop {key: 's'})-[:USED]->(d)`)

	const rows = `WHERE n.id <> $skip RETURN [(n)<-[:USED]-(c:Client) | %s] AS members, n.w AS weight, n.id AS name`
	for name, source := range map[string]Source{
		"nodes":       {HyperedgeLabel: "Device", Relationships: []string{"USED"}, Weight: "w", Where: "h.id <> $skip"},
		"memberships": {HyperedgeLabel: "Device", Weight: "w", Where: "h.id <> $skip AND type(r) = 'USED'"},
		"each":        {Each: "Device", Query: "WITH n " + fmt.Sprintf(rows, "c")},
		"keys":        {Query: "MATCH (n:Device) " + fmt.Sprintf(rows, "c.key") + ", 'Device' AS kind"},
		"bare":        {Query: "CYPHER runtime=slotted MATCH (n:Device) " + fmt.Sprintf(rows, "c") + ", 'Device' AS kind"},
	} {
		t.Run(name, func(t *testing.T) {
			source.NodeLabel, source.NodeKey, source.Params = "Client", "key", map[string]string{"skip": "old"}
			names := func() []string {
				return allNames(t, mustLoad(t, server.DB(t), source, ingest.Rules{SkipInvalid: true, DefaultWeight: new(0.5)}))
			}
			require.ElementsMatch(t, []string{"a b: Device d1 2", "a b x: Device d2 3", "a b c: Device d3 0.5", "a b z: Device d4 1"}, names())
			source.NodeWhere = "NOT n.closed"
			north := []string{"a b: Device d1 2", "a b: Device d2 3", "a b c: Device d3 0.5"}
			require.ElementsMatch(t, append(north, "a b z: Device d4 1"), names())
			source.PartitionBy, source.Partition = "tenant", "north"
			require.ElementsMatch(t, north, names())
		})
	}
}

func TestEachLabelIsNamedByItsOwnProperty(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE CONSTRAINT FOR (d:Device) REQUIRE d.serial IS UNIQUE`)
	server.Exec(t, `CREATE (a:Client {key: 'a'}), (b:Client {key: 'b'}),
			(d:Device {serial: 17, name: 'tablet'}), (e:Email {email: $text, domain: 'x'}), (p:Payment {amount: 3, at: date()})
		FOREACH (h IN [d, e, p] | CREATE (a)-[:HAS]->(h), (b)-[:HAS]->(h))`, graphdb.Params{"text": "a'`$x@y"})
	source := Source{NodeLabel: "Client", HyperedgeLabels: []string{"Device", "Email", "Payment"}}
	names := func(given ...string) (lines []string) {
		source.HyperedgeNames = given
		for _, line := range allNames(t, mustLoad(t, server.DB(t), source, ingest.Rules{})) {
			_, name, _ := strings.Cut(line, ": ")
			lines = append(lines, name)
		}
		return lines
	}
	require.ElementsMatch(t, []string{"Device 17 1", "Email a'`$x@y 1"}, names())
	require.ElementsMatch(t, []string{"Device tablet 1", "Payment 3 1"}, names("name", "Payment:amount"))

	require.ElementsMatch(t, []string{"Device 17 1"}, names("Email:none"))
	require.Empty(t, mustSelect(t, server.DB(t), source).warnings)

	source.HyperedgeNames = []string{"email", "Payment:none"}
	warnings := mustSelect(t, server.DB(t), source).warnings
	require.Len(t, warnings, 1)
	require.Contains(t, warnings[0], `1 of 1 sampled Device nodes have no name in the property "email"`)

	source.HyperedgeNames = []string{"email", "Emial:none"}
	_, err := Select(t.Context(), server.DB(t), source)
	require.ErrorContains(t, err, `the label "Emial" is not a --hyperedge-label`)

	source.HyperedgeNames = []string{"Device:serail"}
	_, err = Select(t.Context(), server.DB(t), source)
	require.ErrorContains(t, err, `--hyperedge-name: the database has no property "serail"`)
}

func TestLikeliestName(t *testing.T) {
	for want, sample := range map[string]propertySample{
		"serial":    {all: []string{"name", "serial"}, unique: []string{"serial"}},
		"id":        {unique: []string{"hash", "id"}},
		"Title":     {all: []string{"Title", "id"}},
		"device_id": {all: []string{"device_id", "os"}, text: []string{"os"}},
		"imei":      {all: []string{"imei", "seen"}, text: []string{"imei"}},
		"":          {all: []string{"imei", "os"}, text: []string{"imei", "os"}},
	} {
		require.Equal(t, want, sample.likeliestName("Device"))
	}
}
