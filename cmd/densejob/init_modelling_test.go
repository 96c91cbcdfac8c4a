package main_test

import (
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// accounts has a ring a0 to a5 among 100 accounts, and ends with the rows a, b for a CREATE.
// Each member has one link out of the ring. Random links avoid the ring, since an
// account that drew several into it would rightly be counted as a member.
const accounts = `UNWIND range(0, 99) AS i CREATE (:Account {iban: 'a' + i, n: i});
	CALL () {
		UNWIND range(1, 150) AS i MATCH (a:Account {n: 6 + pick(i, 94)}), (b:Account {n: 6 + pick(i, 94)}) RETURN a, b
		UNION ALL MATCH (a:Account), (b:Account) WHERE a.n < b.n < 6 OR a.n < 6 AND b.n = a.n + 50 RETURN a, b
	} `

// models has a graph for each section of the page, and the group planted in it.
var models = map[string]struct {
	script string
	group  []string
}{
	"Payments":           {accounts + "CREATE (a)-[:PAID {amount: 10}]->(b)", keys("a", 6)},
	"Transfers as nodes": {accounts + "CREATE (a)-[:SENT]->(:Transfer {amount: 10})-[:TO]->(b)", keys("a", 6)},
	"Shared identifiers": {`UNWIND range(0, 99) AS i CREATE (:Client {id: 'c' + i, n: i})-[:HAS]->(:Email);
		UNWIND [['Email', [0, 1, 2]], ['Email', [3, 4, 5]], ['Phone', [0, 2, 4]], ['Phone', [1, 3, 5]], ['Device', [0, 1, 5]], ['Device', [2, 3, 4]],
			['Device', range(10, 60)]] + [i IN range(10, 98, 2) | ['Phone', [i, i + 1]]] AS shared
		CREATE (x:$(shared[0])) WITH * MATCH (c:Client) WHERE c.n IN shared[1] CREATE (c)-[:HAS]->(x)`, keys("c", 6)},
	// The payments alone join a0 to a3, and the devices alone a3 to a5.
	"Payments and shared devices": {accounts + `WITH a, b WHERE a.n > 5 OR b.n < 4 CREATE (a)-[:PAID]->(b);
		UNWIND [[3, 4, 5], [2, 4, 5], [0, 4], [1, 5], [20, 30]] AS users CREATE (d:Device {id: 'd' + users[0]})
		WITH * MATCH (a:Account) WHERE a.n IN users CREATE (a)-[:USED]->(d)`, keys("a", 6)},
	"Counterparties": {accounts + `WITH a, b WHERE a.n > 5 CREATE (a)-[:PAID]->(b);
		MATCH (a:Account WHERE a.n < 6), (b:Account WHERE b.n % 10 = 9) CREATE (a)-[:PAID]->(b);
		MATCH (b:Account WHERE b.n % 10 = 9)-[r]-(a WHERE a.n > 5) DELETE r;
		MATCH (b:Account WHERE b.n % 10 = 9), (a:Account WHERE a.n < 6) WITH b, collect(a) AS payers
		UNWIND range(1, 3) AS i CREATE (shop:Account {iban: b.iban + '-' + i}) FOREACH (a IN payers | CREATE (a)-[:PAID]->(shop))`, keys("a", 6)},
	"Acting at the same time": {`UNWIND range(0, 99) AS i CREATE (:Account {iban: 'a' + i, n: i});
		UNWIND range(1, 10) AS i CREATE (p:Post {id: 'p' + i}) WITH * MATCH (a:Account) WITH *, (i * 37 + a.n * (i + 1)) % 256 AS j
		CREATE (a)-[:SHARED {at: datetime('2026-01-01T00:00Z') + duration({seconds: CASE WHEN a.n < 6 THEN a.n ELSE 60 + pick(j, 20000) END})}]->(p)`, keys("a", 6)},
	"Reviewers and products": {`UNWIND range(0, 99) AS i CREATE (:User {id: i}), (:Product {sku: toString(i), n: i});
		UNWIND range(1, 200) AS i MATCH (u:User {id: pick(i, 100)}), (p:Product {n: pick(i, 100)}) CREATE (u)-[:RATED]->(p);
		MATCH (u:User WHERE u.id < 6), (p:Product WHERE p.n < 5) MERGE (u)-[:RATED]->(p)`, slices.Concat(keys("User:", 6), keys("Product:", 5))},
	"Baskets": {`UNWIND range(0, 99) AS i CREATE (:Product {sku: 'p' + i, n: i});
		UNWIND range(1, 100) AS i CREATE (o:Order) WITH * MATCH (p:Product)
		WHERE CASE WHEN i <= 15 THEN p.n < 5 AND p.n <> i % 5 OR p.n = i + 50 ELSE p.n - 5 IN [pick(i, 95), pick(i, 95), pick(i, 95)] END
		CREATE (o)-[:HOLDS]->(p)`, keys("p", 5)},
	// The larger ring lies outside the window.
	"A time window": {accounts + `CREATE (a)-[:PAID {amount: 10, at: datetime() - duration('P2D')}]->(b);
		MATCH (a:Account), (b:Account) WHERE 88 < a.n < b.n CREATE (a)-[:PAID {amount: 10, at: datetime() - duration('P9D')}]->(b)`, keys("a", 6)},
}

func TestEachConfigOfTheModellingPageFindsItsGroup(t *testing.T) {
	sections := regexp.MustCompile("(?s)\n## ([^\n]+)\n.*?```yaml\n(.*?)```").FindAllStringSubmatch(contentOf(t, "../../docs/modelling.md"), -1)
	require.Len(t, sections, len(models))
	for _, section := range sections {
		t.Run(section[1], func(t *testing.T) {
			require.Contains(t, models, section[1])
			server, model := neotest.Shared(t), models[section[1]]
			build(t, server, model.script)
			run := densejob(t, server.Env(), runWith("--dry-run --config", tempFile(t, "job.yaml", section[2]))...).result(t)
			require.NotEmpty(t, run.Communities)
			assert.ElementsMatch(t, model.group, run.Communities[0].Members)
		})
	}
}
