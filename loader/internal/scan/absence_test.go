package scan

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

// Each account but "in" and "too" is left out for the reason that its key gives.
// Its one link is stored both as a relationship and as a hyperedge node.
const leftOut = `
	CREATE (in:Account {k: 'in', bank: 1}), (closed:Account {k: 'closed', bank: 1, closed: true}),
		(abroad:Account {k: 'abroad', bank: 2}), (firm:Firm {k: 'firm'}), (:Account {k: 'alone', bank: 1}),
		(:Account {k: 'stateless'}), (:Account {k: 'in', bank: 3}), (:Account {k: 'caller', bank: 1})-[:CALLED]->(in)
	WITH * UNWIND [
		{k: 'too', to: in}, {k: 'old', to: in, old: true}, {k: 'negative', to: in, w: -1}, {k: 'selfish'},
		{k: 'pays closed', to: closed}, {k: 'pays abroad', to: abroad}, {k: 'pays firm', to: firm}
	] AS link
	CREATE (a:Account {k: link.k, bank: 1}) WITH a, link, coalesce(link.to, a) AS b, {w: coalesce(link.w, 1), old: link.old} AS p
	CREATE (a)-[r:PAID]->(b), (a)-[:IN]->(h:Deal)<-[:IN]-(b) SET r = p, h = p
	WITH count(*) AS done CREATE (h:Deal {w: 1}) WITH h UNWIND ['crowd', 'c2', 'c3'] AS k CREATE (:Account {k: k, bank: 1})-[:IN]->(h)`

func TestEveryKindSaysWhyANodeIsAbsent(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, leftOut)
	db, rules := server.DB(t), ingest.Rules{SkipInvalid: true, MaxHyperedgeSize: 2}
	sources := []Source{
		{Relationships: []string{"PAID"}, Weight: "w", Where: "r.old IS NULL"},
		{HyperedgeLabel: "Deal", Relationships: []string{"IN"}, Weight: "w", Where: "h.old IS NULL"},
		{Each: "Deal", Query: "MATCH (n)-[:IN]-(m) WHERE n.old IS NULL RETURN collect(m) AS members, max(n.w) AS weight"},
		{Query: "MATCH (h:Deal) WHERE h.old IS NULL RETURN [(h)-[:IN]-(m) | m.k] AS members, h.w AS weight"},
	}
	reasons := map[string][4]string{ // for each source
		"nobody":      {"no_such_node", "no_such_node", "no_such_node", "no_such_node"},
		"firm":        {"label", "label", "label", "label"},
		"closed":      {"node_where", "node_where", "node_where", "node_where"},
		"stateless":   {"partition", "partition", "partition", "partition"},
		"abroad":      {"partition", "partition", "partition", "partition"},
		"alone":       {"no_links", "no_links", "query", "query"},
		"caller":      {"relationship", "relationship", "query", "query"},
		"old":         {"where", "where", "query", "query"},
		"selfish":     {"too_small", "too_small", "too_small", "too_small"},
		"pays firm":   {"label", "too_small", "too_small", "too_small"},
		"pays closed": {"node_where", "node_where", "too_small", "too_small"},
		"pays abroad": {"partition", "partition", "partition", "partition"},
		"crowd":       {"relationship", "too_large", "too_large", "too_large"},
		"negative":    {"invalid_weight", "invalid_weight", "invalid_weight", "invalid_weight"},
	}
	for i, source := range sources {
		source.NodeLabel, source.NodeKey, source.NodeWhere, source.PartitionBy = "Account", "k", "n.closed IS NULL", "bank"
		sel := mustSelect(t, db, source)
		if i == 0 {
			partitions, err := sel.PartitionsOf(t.Context(), "in")
			require.NoError(t, err)
			require.Equal(t, []string{"1", "3"}, partitions)
			server.Exec(t, "MATCH (n {bank: 3}) DELETE n") // a query of keys needs them to be unique
		}
		g, err := sel.Load(t.Context(), "1", rules)
		require.NoError(t, err)
		require.Equal(t, map[string]float64{"in too": 1}, contents(g))
		for key, want := range reasons {
			why, err := sel.WhyAbsent(t.Context(), "1", key, rules)
			require.NoError(t, err)
			require.Equal(t, want[i], why.Reason, "source %d, key %q: %s", i, key, why.Text)
		}
	}
}

func TestAbsenceWithSeveralLabelsAndWithNone(t *testing.T) {
	server := neotest.Shared(t)
	id := server.Exec(t, `CREATE (u:User:Shop {id: 1})-[:RATED {stars: 1}]->(f:Film)<-[:RATED {stars: 5}]-(:User {id: 2})
		RETURN elementId(u)`)[0].At(0).String()
	both := Source{NodeLabels: []string{"User", "Shop"}, NodeKey: "id", HyperedgeLabel: "Film", Where: "r.stars > 1"}
	for _, c := range []struct {
		source    Source
		key, says string
	}{
		{both, "1", "a key is written Label:key"},
		{both, "Shop:1", `it also has the label "User"`},
		{both, "User:1", "none of its memberships passes --where"},
		{both, "User:2", "no other membership of its Film nodes passes --where"},
		{Source{Where: "r.stars > 1"}, id, "none of its relationships passes --where"},
		{Source{}, "7", "no node has this element id"},
	} {
		why, err := mustSelect(t, server.DB(t), c.source).WhyAbsent(t.Context(), "", c.key, ingest.Rules{})
		require.NoError(t, err)
		require.Contains(t, why.Text, c.says)
	}
}
