package scan

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
	"densejob/internal/testkit/neotest"
)

func TestMistakesInCypherAreFoundBeforeTheLoad(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts+"CREATE (a)-[:OWNS]->(:Joint)")
	each := func(query string) Source { return Source{NodeLabel: "Account", Each: "Account", Query: query} }
	for says, source := range map[string]Source{
		`--where: Neo4j answered: Invalid input '>': expected an expression (line 1, column 12)`: {Where: "r.amount > > 1"},
		"Variable `x` not defined (line 2, column 5)":                                            {NodeWhere: "n.iban = 'a'\nAND x.open"},
		"Variable `x` not defined (line 1, column 16)":                                           each("RETURN [n] + [ x] AS members"),
		"Variable `h` not defined (line 1, column 1)":                                            {Where: "h.amount > 1"},
		"it may use h, r, n":                            {HyperedgeLabel: "Joint", Where: "x.amount > 1"},
		"--where: it is incomplete at its end (line 1)": {Where: "r.amount >"},
		"days; give each as --param NAME=VALUE":         {Where: "r.amount > $days"},
		"--where failed on the first records":           {Where: "r.amount / 0 > 1"},
		"Invalid input ')'":                             {NodeWhere: "true) WITH n WHERE (true"},
		"--node-where: it writes, but may only read":    {NodeWhere: "true DETACH DELETE n"},
		"--query: it writes, but may only read":         each("SET n.x = 1 RETURN [n] AS members"),
		"--node-where names DenseMember":                {NodeWhere: "n:DenseMember"},
		"starts from the node n":                        each("MATCH (a)-[:PAID]->(b) RETURN [a, b] AS members"),
		`the columns ["source"]`:                        each("RETURN n AS source"),
		"starts with an underscore":                     {Params: map[string]string{"_ids": "1"}},
	} {
		_, err := Select(t.Context(), server.DB(t), source)
		require.ErrorContains(t, err, says)
		require.ErrorIs(t, err, fault.ErrSettings, says)
	}
	require.Len(t, server.Exec(t, "MATCH (n) WHERE n.x IS NULL RETURN n"), 3)
}

func TestBadArgumentsOfFunctionsAreMistakesInTheSettings(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts)
	const window = "datetime() > datetime() - duration({days: $days})"
	days := map[string]string{"days": "7d"}
	for says, source := range map[string]Source{
		"^--where.*dayz":         {Where: "datetime() > datetime() - duration({dayz: 7})"},
		"^--where.*--param":      {Where: window, Params: days},
		"^--node-where.*--param": {NodeWhere: window, Params: days},
		"^--query.*--param":      {Query: "MATCH (a)-[:PAID]->(b) WHERE " + window + " RETURN [a, b] AS members", Params: days},
	} {
		source.NodeLabel = "Account"
		sel, err := Select(t.Context(), server.DB(t), source)
		if err == nil {
			_, err = sel.Load(t.Context(), "", ingest.Rules{})
		}
		require.ErrorIs(t, err, fault.ErrSettings, says)
		require.Regexp(t, says, err.Error())
	}
}

func TestAnEmptySelectionBlamesTheFilterFirst(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts)
	server.Exec(t, "MATCH ()-[r:PAID]->() SET r.at = datetime('2024-07-01')")
	source := Source{NodeLabel: "Account", Where: "r.at > $since", Params: map[string]string{"since": "2024-06-01"}}
	_, err := tryLoad(t, server.DB(t), source, ingest.Rules{})
	require.ErrorIs(t, err, fault.ErrData)
	require.Regexp(t, `^the filter .*datetime\(\$since\).*--allow-empty`, err.Error())

	source.Where = "r.at > datetime($since)"
	require.NotZero(t, mustLoad(t, server.DB(t), source, ingest.Rules{}).Index.Edges())
}

func TestParamsAreJSONOrText(t *testing.T) {
	params, err := parseParams(map[string]string{
		"a": "7", "b": "7.0", "c": `"7"`, "d": "007", "e": "') DELETE n //", "f": `[9007199254740993, {"x": null}]`, "g": "",
	})
	require.NoError(t, err)
	require.Equal(t, graphdb.Params{
		"a": int64(7), "b": 7.0, "c": "7", "d": "007", "e": "') DELETE n //", "f": []any{int64(9007199254740993), graphdb.Params{"x": nil}}, "g": "",
	}, params)
}

func TestOnlyLinksThatCanReachACommunityAreDoubted(t *testing.T) {
	for cypher, doubted := range map[string]bool{
		"MATCH (c:Client)-->(x) RETURN 1":                      true,
		"MATCH (c:Client)-[r]-()<-[:HAS]-(d:Client) RETURN 1":  true,
		"MATCH (a:A)-[:R]->(b:B)<-[*1..2]-(c) RETURN 1":        true,
		"MATCH (a:A)-->(b:B)-[r {year: 2024}]->(c) RETURN 1":   true,
		"COUNT { (n)--() } < 100":                              true,
		"MATCH (o:Order)-->(:Line)-->(p:Product) RETURN 1":     false,
		"MATCH (a:A), (b:B) MATCH (a)-->(b) RETURN 1":          false,
		"MATCH (n)-->(:Email) RETURN 1":                        false,
		"MATCH (c:Client)-[:HAS_EMAIL|HAS_SSN]->(x) RETURN 1":  false,
		"MATCH (c:Client)-[:!IN_DENSE_COMMUNITY]-(x) RETURN 1": false,
		"RETURN (a.x) - (b.x)":                                 false,
	} {
		require.Equal(t, doubted, followsAnyLink(cypher, []string{"n"}), cypher)
	}
}

func TestDoubtfulSelectionsGetAWarning(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts+"CREATE (a)-[:OWNS {share: 1}]->(:Joint)<-[:OWNS {share: 2}]-(b)")
	defer func(before int) { slowRows = before }(slowRows)
	slowRows = 2
	for says, source := range map[string]Source{
		`--where uses "amuont"`:                     {Where: "r.amuont IS NULL"},
		"also reads the IN_DENSE_COMMUNITY links":   {Each: "Account", Query: "MATCH (n)-->(b) WHERE b.iban > '' RETURN [n, b] AS members"},
		"1 of the members from --query were left":   {Each: "Joint", Query: "RETURN [(n)-[:OWNS]-(a) | a] + n AS members"},
		"--query sent 2 rows one by one":            {Query: "MATCH (a)-[:PAID]-(b) RETURN [a, b] AS members"},
		`"share" is on the OWNS relationships, not`: {HyperedgeLabel: "Joint", Weight: "share"},
	} {
		source.NodeLabel, source.NodeKey = "Account", "iban"
		g := mustLoad(t, server.DB(t), source, ingest.Rules{DefaultWeight: new(1.0), KeepMax: true})
		require.NotEmpty(t, g.Warnings, says)
		require.Contains(t, g.Warnings[0], says)
	}
}

func TestOnlyNodesInSelectedHyperedgesNeedAKey(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, twoAccounts+`CREATE (:Account), (:Account {iban: 1.5}), (:Account {iban: 'twin'}), (:Account {iban: 'twin'}),
		(:Account)-[:OWNS]->(:Joint), (a)-[:OWNS]->(:Joint)<-[:OWNS]-(b), (a)-[:PAID {amount: 1}]->(:Account {iban: 'b', closed: true})
		SET b.name = 'Bea'`)
	db := server.DB(t)
	for _, source := range []Source{
		{Relationships: []string{"PAID"}}, {HyperedgeLabel: "Joint"},
		{Each: "Joint", Query: "RETURN [(n)-[:OWNS]-(a) | a] AS members"},
	} {
		source.NodeLabel, source.NodeKey, source.NodeWhere = "Account", "iban", "n.closed IS NULL"
		g := mustLoad(t, db, source, ingest.Rules{})
		require.Equal(t, map[string]float64{"a b": 1}, contents(g))
		names, err := g.DisplayNames(t.Context(), db, "name", []hypergraph.Node{1})
		require.NoError(t, err)
		require.Equal(t, []string{"Bea"}, names, "the closed account has the same key")
	}
}

func TestAFilterCanSelectMemberships(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE (h:Film {year: 2000}) WITH h UNWIND range(1, 4) AS i CREATE (:User {id: i})-[:RATED {stars: i}]->(h)`)
	source := Source{NodeLabel: "User", NodeKey: "id", HyperedgeLabel: "Film", Where: "r.stars > 1 AND n.id < 4 AND h.year = 2000"}
	require.Equal(t, map[string]float64{"2 3": 1}, contents(mustLoad(t, server.DB(t), source, ingest.Rules{})))
	sizes, err := mustSelect(t, server.DB(t), source).Measure(t.Context())
	require.NoError(t, err)
	require.Equal(t, memory.Size{Nodes: 4, Hyperedges: 1, Pins: 2, KeyBytes: 4}, sizes[""])
}

func TestPartitionsRunTheQueryOnlyForTheirOwnAnchors(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `UNWIND [1, 2] AS bank
		CREATE (:Account {no: 1, bank: bank})-[:SENT]->(:Transfer {bank: bank, parts: 1})-[:TO]->(:Account {no: 2, bank: bank})`)
	selection := mustSelect(t, server.DB(t), Source{
		NodeLabel: "Account", NodeKey: "no", PartitionBy: "bank", Each: "Transfer",
		Query: "MATCH (a)-[:SENT]->(n)-[:TO]->(b) RETURN [a, b] AS members, 6 / n.parts AS weight",
	})
	names, err := selection.Partitions(t.Context())
	require.NoError(t, err)
	require.Equal(t, []string{"1", "2"}, names)

	server.Exec(t, "MATCH (n:Transfer {bank: 2}) SET n.parts = 0") // the query fails wherever it runs for this one
	g, err := selection.Load(t.Context(), "1", ingest.Rules{})
	require.NoError(t, err)
	require.Equal(t, map[string]float64{"1 2": 6}, contents(g))
	_, err = selection.Load(t.Context(), "2", ingest.Rules{})
	require.ErrorIs(t, err, fault.ErrSettings)
}

func TestRunsCoverTheIDsOnlyWhereThatPays(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE (n) WITH n UNWIND range(0, 399) AS i
		CREATE (n)-[:$(CASE WHEN i % 100 = 50 THEN 'RARE' WHEN i < 8 OR i >= 392 THEN 'ENDS' ELSE 'COMMON' END)]->(n)`)
	require.NoError(t, server.DB(t).Read(t.Context(), func(tx *graphdb.Tx) error {
		s := newSession(tx, batching{run: 4, spread: 3}, nil)
		for name, count := range map[string]int64{"COMMON": 380, "ENDS": 16, "RARE": 4} {
			runs, err := s.findRuns([]string{name}, count)
			require.NoError(t, err)
			row, err := tx.One("MATCH ()-[r:"+name+"]->() RETURN collect(DISTINCT id(r) / 4)", nil)
			require.NoError(t, err)
			if wanted := integers(row.At(0)); int64(len(wanted))*4 > 3*count {
				require.Nil(t, runs, name)
			} else {
				require.Subset(t, runs, wanted, name)
				require.LessOrEqual(t, int64(len(runs))*4, 3*count, name)
			}
		}
		defer func(before int64) { hugeID = before }(hugeID)
		hugeID = 1
		runs, err := s.findRuns([]string{"COMMON"}, 380)
		require.Nil(t, runs)
		return err
	}))
}

// Community cannot store a UUID. A date of five digits takes the same path.
func TestKeysAndPartitionsThatTheDriverCannotSendAreFoundByTheirText(t *testing.T) {
	const uuid = "550e8400-e29b-41d4-a716-446655440000"
	server := neotest.Shared(t)
	server.Exec(t, `UNWIND [date({year: 12345}), $uuid] AS era
		CREATE (:Era {id: date({year: 10001}), era: era})-[:NEXT]->(:Era {id: $uuid, era: era})`, graphdb.Params{"uuid": uuid})
	db := server.DB(t)
	selection := mustSelect(t, db, Source{NodeLabel: "Era", NodeKey: "id", PartitionBy: "era"})
	names, err := selection.Partitions(t.Context())
	require.NoError(t, err)
	require.Equal(t, []string{"+12345-01-01", uuid}, names)
	for _, name := range names {
		g, err := selection.Load(t.Context(), name, ingest.Rules{})
		require.NoError(t, err)
		require.Equal(t, map[string]float64{"+10001-01-01 " + uuid: 1}, contents(g))
		require.Equal(t, 2, located(t, db, g))
		g.refs.idHints = []int64{g.refs.idHints[1] + 1000, 0} // as after a restore
		require.Equal(t, 2, located(t, db, g))
	}
}
