package main_test

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// Small graphs in the shapes that users have. No two share a label, so one database holds them all.
var shapes = []string{
	`UNWIND range(1, 12) AS i CREATE (:Client {id: 'c' + i}) WITH count(*) AS done
	UNWIND [['Email', [1, 2]], ['Phone', [2, 3]], ['SSN', [3, 4]], ['Email', [4, 5]], ['Phone', [5, 1]], ['SSN', [1, 3]],
		['Email', [7, 8, 9]], ['Phone', [10, 11]]] AS row
	CREATE (x:$(row[0])) WITH x, row UNWIND row[1] AS i MATCH (c:Client {id: 'c' + i}) CREATE (c)-[:HAS]->(x)`,

	`UNWIND range(1, 7) AS i CREATE (:User {id: i, name: 'u' + i}), (:Product {sku: i}) WITH count(*) AS done
	UNWIND [[1, 4], [1, 5], [2, 4], [2, 5], [3, 4], [3, 5], [4, 1], [5, 1], [6, 2], [7, 7]] AS pair
	MATCH (u:User {id: pair[0]}), (p:Product {sku: pair[1]}) CREATE (u)-[:RATED {stars: pair[0]}]->(p)`,

	`UNWIND range(1, 4) AS i CREATE (:Account {id: toFloat(i), bank: 'b' + i % 2, no: (i + 1) / 2, day: date('2024-05-01')})
	WITH count(*) AS done UNWIND [[1, 2, 900, 1], [2, 3, 880, 2], [3, 1, 860, 3], [3, 4, 5000, 30]] AS t
	MATCH (a:Account {id: t[0]}), (b:Account {id: t[1]})
	CREATE (a)-[:SENT]->(:Transfer {amount: t[2], at: datetime() - duration({days: t[3]})})-[:TO]->(b)`,

	`CREATE (kiosk:Device {id: 'kiosk'}), (phone:Device {id: 'phone'}), (:Person) WITH kiosk, phone UNWIND range(1, 3) AS i
	CREATE (p:Person {id: i})-[:USED]->(kiosk) WITH p, phone WHERE p.id < 3 CREATE (p)-[:USED]->(phone)`,

	`UNWIND range(1, 3) AS place CREATE (p:Place) WITH p, place UNWIND range(0, place) AS i CREATE (:Incident {id: 10 * place + i})-[:AT]->(p)`,
}

func TestSelections(t *testing.T) {
	server := neotest.Shared(t)
	for _, create := range shapes {
		server.Exec(t, create)
	}
	const (
		twoSides  = "--node-label User --node-label Product --node-key User:id --node-key Product:sku --relationship RATED "
		transfers = "--node-label Account --hyperedge-label Transfer --weight amount --k 3 "
	)
	run := func(t *testing.T, flags string, more ...string) outcome {
		return densejob(t, server.Env(), runWith("--top 1 --effort fast --job "+t.Name()+" "+flags, more...)...)
	}
	for name, c := range map[string]struct {
		flags   string
		cypher  []string
		members string
		value   float64
		warning string
	}{
		"shared identifiers": {
			flags:   "--node-label Client --node-key id --hyperedge-label Email --hyperedge-label Phone --hyperedge-label SSN",
			members: "c1 c2 c3 c4 c5", value: 6,
		},
		"a query that follows any link": {
			flags:   "--node-label Client --node-key id --dry-run --k 2 --contains c10",
			cypher:  []string{"--query", "MATCH (c:Client)-->(x) WITH x, collect(c.id) AS members RETURN members"},
			members: "c10 c11", value: 1, warning: "IN_DENSE_COMMUNITY",
		},
		"two sides":          {flags: twoSides + "--k 5", members: "User:1 User:2 User:3 Product:4 Product:5", value: 6},
		"a labelled member":  {flags: twoSides + "--k 3 --contains Product:1", members: "User:4 User:5 Product:1", value: 2},
		"whole floats":       {flags: transfers + "--node-key id --exclude 4", members: "1 2 3", value: 2640},
		"dates as partition": {flags: transfers + "--node-key id --partition-by day --k 2", members: "3 4", value: 5000, warning: "--k takes one value"},
		"a composite key and a time window": {
			flags:   transfers + "--node-key bank --node-key no --param days=7",
			cypher:  []string{"--where", "h.at > datetime() - duration({days: $days})"},
			members: "b0|1 b1|1 b1|2", value: 2640,
		},
		"each": {
			flags: "--node-label Account --node-key id --each Transfer --k 3",
			cypher: []string{"--node-where", "n.id < 4",
				"--query", "MATCH (a)-[:SENT]->(n)-[:TO]->(b) RETURN a AS source, b AS target, n.amount / 10 AS weight"},
			members: "1 2 3", value: 264,
		},
		"without a hub, beside a node that has no key": {
			flags: "--node-label Person --node-key id --hyperedge-label Device", cypher: []string{"--where", "h.id <> 'kiosk'"},
			members: "1 2", value: 1,
		},
		"hyperedges that never overlap": {
			flags:   "--node-label Incident --node-key id --hyperedge-label Place --k 2",
			members: "10 11", value: 1, warning: "the result says little",
		},
	} {
		t.Run(name, func(t *testing.T) {
			ended := run(t, c.flags, c.cypher...)
			best := ended.result(t).Communities[0]
			require.ElementsMatch(t, strings.Fields(c.members), best.Members)
			require.Equal(t, c.value, best.Value)
			if warnings := ended.logged(t, "warn"); c.warning == "" {
				require.Empty(t, warnings)
			} else {
				require.Contains(t, strings.Join(warnings, "\n"), c.warning)
			}
			if !strings.Contains(c.flags, "--dry-run") {
				require.Len(t, lines(t, server, "MATCH (n)-[:IN_DENSE_COMMUNITY]->({job: '"+t.Name()+"'}) RETURN elementId(n)"), best.Size)
			}
		})
	}

	t.Run("names keep their label", func(t *testing.T) {
		best := run(t, twoSides+"--k 3 --contains Product:1 --display-property name --dry-run").result(t).Communities[0]
		require.ElementsMatch(t, []string{"User:u4", "User:u5", "Product:1"}, best.Names)
	})

	t.Run("the advice on a weight of the memberships works", func(t *testing.T) {
		const users = "--node-label User --node-key id --k 3 --dry-run "
		refused := run(t, users+"--hyperedge-label Product --relationship RATED --weight stars")
		refused.requireFailure(t, 3, "is on the RATED relationships")
		advice := regexp.MustCompile(`--each (\w+) --query '(.*)'`).FindStringSubmatch(refused.logged(t, "error")[0])
		require.Equal(t, 12.0, run(t, users, "--each", advice[1], "--query", advice[2]).result(t).Communities[0].Value)
	})

	t.Run("a mistake is found before any work", func(t *testing.T) {
		refused := run(t, transfers, "--where", "h.amount > > 1")
		refused.requireFailure(t, 2, "(line 1, column 12)")
		require.Empty(t, refused.logged(t, "info"), "no phase has begun")
	})

	t.Run("estimate counts what is selected", func(t *testing.T) {
		for where, pins := range map[string]int{"": 8, "h.amount < 890": 4} {
			printed := densejob(t, server.Env(), "estimate", "--output=json", "--hyperedge-label=Transfer", "--where="+where)
			require.Zero(t, printed.code, printed.stderr)
			var estimate struct{ Hyperedges, Pins int }
			require.NoError(t, json.Unmarshal([]byte(printed.stdout), &estimate))
			require.Equal(t, []int{pins / 2, pins}, []int{estimate.Hyperedges, estimate.Pins})
		}
	})
}
