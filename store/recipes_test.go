package store

import (
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var (
	recipeQuery = regexp.MustCompile("(?s)```cypher\n(.*?)```")
	recipeCount = regexp.MustCompile(`The example gives (\d+) rows`)
	tableRow    = regexp.MustCompile(`(?m)^\| (.*) \|$`)
)

// TestRecipes runs each query of docs/recipes.md, in order, and expects the rows that the page shows.
func TestRecipes(t *testing.T) {
	w := emptyWorld(t)
	pay := func(payments string) {
		w.rows(`MATCH ()-[r:PAID]->() DELETE r`)
		w.rows(`UNWIND split('` + payments + `', ' ') AS payment
			MERGE (a:Account {iban: left(payment, 1)}) MERGE (b:Account {iban: substring(payment, 1, 1)})
			CREATE (a)-[:PAID {amount: toInteger(substring(payment, 2))}]->(b)`)
		w.exits(0, w.start(strings.Fields("run --k 4 --top 2 --node-label Account --node-key iban --relationship PAID --weight amount")...))
	}
	pay("AB15 AC7 BC4 AD3 BD3 PQ2 QR2 RP2")
	pay("AB15 AC7 BC4 AE6 BE6 CE2 XY5 XZ4 YZ3")
	w.rows(`MATCH (a {iban: 'A'}), (b {iban: 'B'}), (x {iban: 'X'})
		CREATE (a)-[:USED]->(:Device {id: 'd1'})<-[:USED]-(b), (a)-[:USED]->(:Device {id: 'd2'})<-[:USED]-(x)`)
	w.exits(0, w.start(strings.Fields("run --job devices --node-label Account --node-key iban --hyperedge-label Device")...))
	w.exits(0, w.start(strings.Fields("run --job segments --all --k 2 --node-label Account --node-key iban --relationship PAID --weight amount")...))

	page, err := os.ReadFile("../docs/recipes.md")
	require.NoError(t, err)
	recipes := strings.Split(string(page), "\n## ")[1:]
	require.Len(t, recipes, strings.Count(string(page), "```cypher"))
	for _, recipe := range recipes {
		query := recipeQuery.FindStringSubmatch(recipe)[1]
		if count := recipeCount.FindStringSubmatch(recipe); count != nil {
			require.Equal(t, count[1], strconv.Itoa(len(w.rows(query))), query)
			continue
		}
		var rows []string
		for _, row := range tableRow.FindAllStringSubmatch(recipe, -1)[2:] {
			rows = append(rows, strings.ReplaceAll(row[1], " | ", " "))
		}
		require.NotEmpty(t, rows)
		w.expect(query, rows...)
	}
}
