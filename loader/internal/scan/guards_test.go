package scan

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

func mixedWorld(t *testing.T) *graphdb.DB {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE (a:Account {iban: 'a'})-[:PAID {tag: 'x'}]->(b:Account {iban: 'b'}),
		(a)-[:USED]->(d:Device)<-[:USED]-(b), (:Phone), (:Shop {iban: 's'})`)
	return server.DB(t)
}

func TestThePlanSaysWhetherTheAnchorIsUsed(t *testing.T) {
	db := mixedWorld(t)
	const all, own = "MATCH (a)-[:PAID]->(b) RETURN [a, b] AS members", "MATCH (n)-[:PAID]->(b) RETURN [n, b] AS members"
	for query, used := range map[string]bool{
		"MATCH p = ()-[r:PAID]->() RETURN [n IN nodes(p) | n.iban] AS members": false,
		all + " // not n":         false,
		"WITH 'n' AS x " + all:    false,
		"WITH n " + all:           false,
		own + " UNION ALL " + all: false,
		all + " UNION " + own:     false,
		own:                       true,
		own + "; // it's done":    true,
		own + " UNION " + own:     true,
		"MATCH (a)-[:PAID]->(b) WHERE a = n RETURN [a, b] AS members":            true,
		"MATCH (a {iban: n.iban})-[:PAID]->(b) RETURN [a, b] AS members":         true,
		"RETURN [(n)-[:PAID]-(b) | b] AS members":                                true,
		"RETURN COLLECT { MATCH (n)-[:PAID|USED*1..2]-(b) RETURN b } AS members": true,
	} {
		_, err := Select(t.Context(), db, Source{NodeLabel: "Account", NodeKey: "iban", Each: "Account", Query: query})
		if used {
			assert.NoError(t, err, query)
		} else {
			assert.ErrorContains(t, err, "starts from the node n", query)
		}
	}
}

func TestThePlanSaysWhetherAJobsOutputIsRead(t *testing.T) {
	db := mixedWorld(t)
	for condition, reads := range map[string]bool{
		"n.iban <> 'type:DenseRun'":                                        false,
		"true // n:DenseMember":                                            false,
		"NOT n:DenseMember":                                                false,
		"n:!DenseMember":                                                   false,
		"NOT (n:DenseRun OR n:DenseCommunity)":                             false,
		"EXISTS { (n)-[:!IN_DENSE_COMMUNITY]-() }":                         false,
		"n:DenseMember // NOT n:DenseMember":                               true,
		"n IS DenseMember":                                                 true,
		"n:/* */DenseMember":                                               true,
		"COUNT { (n)-[:IN_DENSE_COMMUNITY]->() } > 0":                      true,
		"CASE WHEN n.iban > '' THEN EXISTS { (n)--(:DenseCommunity) } END": true,
	} {
		_, err := Select(t.Context(), db, Source{NodeLabel: "Account", NodeWhere: condition})
		if reads {
			assert.ErrorContains(t, err, "which jobs write", condition)
		} else {
			assert.NoError(t, err, condition)
		}
	}
}

func TestANameThatSelectsNothingGetsAWarning(t *testing.T) {
	db := mixedWorld(t)
	both := []string{"PAID", "USED"}
	for want, source := range map[string]Source{
		`--relationship "USED"`:     {NodeLabel: "Account", Relationships: both},
		`--hyperedge-label "Phone"`: {NodeLabel: "Account", HyperedgeLabels: []string{"Device", "Phone"}},
		`--node-label "Shop"`:       {NodeLabels: []string{"Account", "Shop"}},
		"":                          {NodeLabels: []string{"Account", "Device"}, Relationships: both},
	} {
		warnings := mustSelect(t, db, source).warnings
		require.Len(t, warnings, min(len(want), 1), want)
		require.Contains(t, strings.Join(warnings, ""), want)
	}
	require.Empty(t, mustSelect(t, db, Source{NodeLabel: "Account", Relationships: both, HyperedgeLabel: "Device"}).warnings)
}
