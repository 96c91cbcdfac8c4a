package scan

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

func paid() Source {
	return Source{NodeLabel: "Account", NodeKey: "iban", Relationships: []string{"PAID"}, Weight: "amount"}
}

const twoAccounts = "CREATE (a:Account {iban: 'a'})-[:PAID {amount: 2}]->(b:Account {iban: 'b'}) "

func TestBadSettingsNameTheRemedy(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts)
	db := server.DB(t)
	for says, change := range map[string]func(*Source){
		`no label "Acount"; did you mean "Account"?`:        func(s *Source) { s.NodeLabel = "Acount" },
		`--hyperedge-label: the database has no label`:      func(s *Source) { s.HyperedgeLabel = "Basket" },
		`no relationship type "PAYD"; did you mean "PAID"?`: func(s *Source) { s.Relationships = []string{"PAID", "PAYD"} },
		`no property "ibn"; did you mean "iban"?`:           func(s *Source) { s.NodeKey = "ibn" },
		`no property "amont"; did you mean "amount"?`:       func(s *Source) { s.Weight = "amont" },
		`--node-weight: the database has no property`:       func(s *Source) { s.NodeWeight = "rsik" },
		`--partition-by: the database has no property`:      func(s *Source) { s.PartitionBy = "tennant" },
		`--node-label names DenseMember, which jobs write`:  func(s *Source) { s.NodeLabel = "DenseMember" },
		`--relationship names IN_DENSE_COMMUNITY`:           func(s *Source) { s.Relationships[0] = "IN_DENSE_COMMUNITY" },
		`--query names DenseCommunity`:                      func(s *Source) { s.Query = "MATCH (:DenseCommunity) RETURN [] AS members" },
		`to mean a key for the label "Acount"`:              func(s *Source) { s.NodeKey = "Acount:iban" },
		`written Label:key`:                                 func(s *Source) { s.NodeKeys, s.Query = []string{"amount"}, "RETURN ['a', 'b'] AS members" },
		`may only read`:                                     func(s *Source) { s.Query = "CREATE () RETURN [] AS members" },
		`Invalid input`:                                     func(s *Source) { s.Query = "MACTH (n)" },
		`the columns ["members" "amount"]`:                  func(s *Source) { s.Query = "RETURN [] AS members, 1 AS amount" },
	} {
		source := paid()
		change(&source)
		_, err := tryLoad(t, db, source, ingest.Rules{})
		require.ErrorContains(t, err, says)
		require.ErrorIs(t, err, fault.ErrSettings, says)
	}
	require.Len(t, server.Exec(t, "MATCH (n) RETURN n"), 2)
}

func TestBadDataNamesTheRecord(t *testing.T) {
	defer func(before time.Duration) { settleTime = before }(settleTime)
	settleTime = 0
	baskets := Source{NodeLabel: "Account", NodeKey: "iban", HyperedgeLabel: "Joint", Weight: "amount"}
	risky := paid()
	risky.NodeWeight = "risk"
	query := func(q string) Source { return Source{NodeLabel: "Account", NodeKey: "iban", Query: q} }
	for _, c := range []struct {
		data   string
		source Source
		says   string
	}{
		{"CREATE (b)-[:PAID]->(a)", paid(), `relationship from "b" to "a": the weight is missing`},
		{"CREATE (b)-[:PAID {amount: -1}]->(a)", paid(), `from "b" to "a": the weight -1 is negative`},
		{"CREATE (b)-[:PAID {amount: 0.0 / 0}]->(a)", paid(), "NaN is not finite"},
		{"CREATE (b)-[:PAID {amount: false}]->(a)", paid(), `"false" is not a number`},
		{"CREATE (a)-[:PAID]->(:Account)", paid(), `the key "iban" is missing on the Account node with element id 4:`},
		{"CREATE (:Account {iban: 'a'})", paid(), `is repeated: it is "a" on the nodes with element id 4:`},
		{"CREATE (a)-[:PAID]->(:Account {iban: 7}), (:Account {iban: '7'})", paid(), `is repeated: it is "7"`},
		{"CREATE (a)-[:PAID]->(:Account {iban: 1.5})", paid(), `is "1.5", but must be a string, a whole number`},
		{"SET a.risk = 'high'", risky, `property "risk" of node "a": the weight "high" is not a number`},
		{"CREATE (a)-[:OWNS]->(:Joint)<-[:OWNS]-(b)", baskets, "the Joint node with element id 4:"},
		{"", query("RETURN ['a', null] AS members"), "row 1 of --query"},
		{"", query("MATCH (a)-[r:PAID]->(b) RETURN [a, r] AS members"), "a member is RELATIONSHIP"},
		{"", query("CYPHER runtime=slotted RETURN ['a', 1.5] AS members"), `row 1 of --query: a member is "1.5"`},
		{"", query("RETURN 'a' AS members"), "not a list"},
		{"", query("RETURN ['a', 'b'] AS members, null AS weight"), "the weight is missing"},
		{"", query("UNWIND [] AS members RETURN members"), "no usable hyperedge"},
	} {
		server := neotest.Shared(t)
		server.Exec(t, twoAccounts+c.data)
		_, err := tryLoad(t, server.DB(t), c.source, ingest.Rules{})
		require.ErrorContains(t, err, c.says)
		require.ErrorIs(t, err, fault.ErrData, c.says)
	}
}

func TestRulesAndNodeWeightsApplyOnceInTwoSessions(t *testing.T) {
	useBatches(t, tiny)
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts+`CREATE (c:Account {iban: 3, risk: '1.5', name: 'Cy'}), (:Account {iban: 'd', risk: -1}),
		(b)-[:PAID {amount: 5}]->(a), (a)-[:PAID {amount: 1}]->(a), (a)-[:PAID]->(c), (b)-[:PAID {amount: 'x'}]->(c)`)
	source, fallback, db := paid(), 0.5, server.DB(t)
	source.NodeWeight = "risk"
	g := mustLoad(t, db, source, ingest.Rules{KeepMax: true, SkipInvalid: true, DefaultWeight: &fallback})
	require.Equal(t, map[string]float64{"a b": 5, "3 a": 0.5}, contents(g))
	require.Equal(t, map[string]int{"self_loop": 1, "invalid_weight": 1, "invalid_node_weight": 1}, g.Skipped)
	require.Equal(t, 1.5, g.Index.NodeWeight(0))
	require.Equal(t, []graphdb.NodeRef{{Key: "3", Integer: true, IDHint: g.Ref(0).IDHint}, {Key: "a", IDHint: g.Ref(1).IDHint}}, []graphdb.NodeRef{g.Ref(0), g.Ref(1)})

	names, err := g.DisplayNames(t.Context(), db, "name", []hypergraph.Node{1, 0})
	require.NoError(t, err)
	require.Equal(t, []string{"a", "Cy"}, names)
	_, err = g.DisplayNames(t.Context(), db, "names", nil)
	require.ErrorContains(t, err, `did you mean "name"`)
}

func TestDataThatRanOutIsEmptyAndNotMistyped(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts)
	server.Exec(t, "MATCH (n) DETACH DELETE n")
	_, err := tryLoad(t, server.DB(t), paid(), ingest.Rules{})
	require.ErrorIs(t, err, fault.ErrData)
	require.ErrorContains(t, err, `nothing has the label "Account" now`)
	require.Zero(t, mustLoad(t, server.DB(t), paid(), ingest.Rules{AllowEmpty: true}).Index.Edges())
}

func TestOutputOfJobsIsNeverRead(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts+`CREATE (a)-[:OWNS]->(:Joint)<-[:OWNS]-(b),
		(a)-[:IN_DENSE_COMMUNITY]->(c:DenseCommunity:Account:Joint)<-[:IN_DENSE_COMMUNITY]-(b),
		(c)-[:FOUND_BY]->(:DenseRun), (a)-[:PAID]->(c)`)
	for _, source := range []Source{
		{NodeLabel: "Account"}, {Relationships: []string{"PAID", "FOUND_BY"}}, {HyperedgeLabel: "Joint"},
		{NodeLabel: "Account", HyperedgeLabel: "Joint"},
		{Query: "MATCH (a)-[:PAID]->(b) WHERE NOT b:DenseCommunity RETURN [a.iban, b.iban] AS members"},
	} {
		source.NodeKey = "iban"
		require.Equal(t, map[string]float64{"a b": 1}, contents(mustLoad(t, server.DB(t), source, ingest.Rules{})))
	}
}

func TestOddNamesAreOnlyNames(t *testing.T) {
	server := neotest.Shared(t)
	const name = "a b`) DETACH DELETE n //\\u0060\\ %s $ids"
	q := graphdb.Quote(name)
	server.Exec(t, "CREATE (:"+q+" {"+q+": 1})-[:"+q+" {"+q+": 4}]->(:"+q+" {"+q+": 2})")
	source := Source{NodeLabel: name, NodeKey: name, Relationships: []string{name}, Weight: name, NodeWeight: name}
	require.Equal(t, map[string]float64{"1 2": 4}, contents(mustLoad(t, server.DB(t), source, ingest.Rules{})))
	source.PartitionBy = name
	sizes, err := mustSelect(t, server.DB(t), source).Measure(t.Context())
	require.NoError(t, err)
	require.Empty(t, sizes)
}

// located returns how many of the graph's nodes a later transaction finds again.
func located(t *testing.T, db *graphdb.DB, g *Graph) (found int) {
	t.Helper()
	require.NoError(t, db.Read(t.Context(), func(tx *graphdb.Tx) error {
		ids, err := g.selection.naming.Locate(tx, []graphdb.NodeRef{g.Ref(0), g.Ref(1)})
		for _, id := range ids {
			found += min(len(id), 1)
		}
		return err
	}))
	return found
}

func TestNodesWithoutKeyAreFoundAgainUntilTheyChange(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts+"SET a.serial = 5000001")
	db := server.DB(t)
	for _, source := range []Source{
		{NodeLabel: "Account"}, {Query: "MATCH (a)-->(b) RETURN [elementId(a), elementId(b)] AS members"},
	} {
		g := mustLoad(t, db, source, ingest.Rules{})
		require.Equal(t, 2, located(t, db, g))
		server.Exec(t, "MATCH (a {iban: 'a'}) SET a.serial = a.serial + 1")
		require.Equal(t, 1, located(t, db, g))
	}
}

func TestKeysNeedBeUniqueOnlyInTheirPartition(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts+"SET a.bank = true, b.bank = true")
	server.Exec(t, twoAccounts+"SET a.bank = '', b.bank = '' CREATE (a)-[:PAID]->(:Account)")
	source, db := paid(), server.DB(t)
	source.PartitionBy = "bank"
	names, err := mustSelect(t, db, source).Partitions(t.Context())
	require.NoError(t, err)
	require.Equal(t, []string{"", "true"}, names)
	for i, name := range names {
		source.Partition = name
		g := mustLoad(t, db, source, ingest.Rules{})
		require.Equal(t, 2, located(t, db, g))
		require.Equal(t, 1-i, g.Skipped[skippedCrossing])
	}

	server.Exec(t, "CREATE (:Account {bank: 1.5})")
	_, err = mustSelect(t, db, source).Partitions(t.Context())
	require.ErrorIs(t, err, fault.ErrData)
}

func TestQueryWarnsOfKeysThatNoNodeHas(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts)
	g := mustLoad(t, server.DB(t), Source{NodeKey: "iban", Query: "RETURN ['a', 'z'] AS members"}, ingest.Rules{})
	require.Len(t, g.Warnings, 1)
	require.Contains(t, g.Warnings[0], `such as "z"`)
	require.Equal(t, 1, located(t, server.DB(t), g))
}
