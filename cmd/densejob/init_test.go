package main_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

// shop has payments with awkward amounts, baskets, and nodes without a label.
const shop = `
	CREATE (a:Account:Vip {iban: 'A', name: 'Ann', balance: 1}), (b:Account {iban: 'B', name: 'Ann', balance: 2}),
		(c:Account {iban: 'C', balance: 3}),
		(a)-[:PAID {amount: 5, fee: 1, profit: -1, ratio: 0.0/0.0, tags: [1], txId: 1}]->(b),
		(b)-[:PAID {amount: '7.5'}]->(c), (c)-[:PAID {amount: 1}]->(a), (a)-[:PAID {amount: 1}]->(c), (a)-[:PAID {amount: 1}]->(a),
		(x:Product {productID: 1, productName: 'Tea'}), (y:Product {productID: 2, productName: 'Jam'}),
		(x)<-[:HOLDS]-(:Order {weight: 2})-[:HOLDS]->(y), (x)<-[:HOLDS]-(:Order {weight: 3})-[:HOLDS]->(y),
		(x)<-[:HOLDS]-(:Order {weight: 1})-[:HOLDS]->(y), (x)<-[:HOLDS]-(:Order {weight: 1})-[:HOLDS]->(x),
		({code: 1})-[:NEAR]->({code: '1'})`

// listed returns the table that init printed, with single spaces.
func listed(o outcome) (rows []string) {
	table, _, _ := strings.Cut(o.stdout, "\n\n")
	for line := range strings.Lines(table) {
		rows = append(rows, strings.Join(strings.Fields(line), " "))
	}
	return rows[1:]
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

func TestInitWritesConfigsThatRunAsTheyAre(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, shop)
	path := filepath.Join(t.TempDir(), "job.yaml")
	want := []string{
		"1 graph (Account)-[PAID]-(Account) 3 4 8 iban amount, fee",
		"2 two-sided (Order|Product)-[HOLDS]-(Order|Product) 6 8 16 Product:productID -",
		"3 hypergraph (Order)-[HOLDS]-(Product) 4 2 7 - -",
		"4 hypergraph (Product)-[HOLDS]-(Order) 2 3 6 productID, productName weight no overlap",
		"5 graph ()-[NEAR]-() 2 1 2 - - no overlap",
	}
	before := everything(t, server)
	require.Equal(t, want, listed(densejob(t, server.Env(), "init", "--write", path)))
	require.Equal(t, before, everything(t, server))

	for i, value := range []float64{4, 8, 2, 6, 1} {
		o := densejob(t, server.Env(), "init", "--write", path, "--force", "--pick", strconv.Itoa(i+1))
		require.Equal(t, want, listed(o), "the results of earlier runs are no input")
		run := densejob(t, server.Env(), runWith("--label Ring{rank} --config", path)...).result(t)
		assert.Equal(t, value, run.Communities[0].Value, contentOf(t, path))
	}
}

func TestInitOffersOnlySettingsThatWork(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, shop)
	t.Chdir(t.TempDir())
	require.Zero(t, densejob(t, server.Env(), "init").code)
	offers := regexp.MustCompile(`(?m)^#(\S)`).ReplaceAllString(strings.Replace(contentOf(t, "densejob.yaml"), "#weight: amount\n", "", 1), "$1")
	require.Contains(t, offers, "\nweight: fee\n")

	run := densejob(t, server.Env(), runWith("--score value --config", tempFile(t, "all.yaml", offers))...).result(t)
	assert.Nil(t, run.Communities[0].Names, "two are called Ann")
	assert.Equal(t, 4.0, run.Communities[0].Value)
}

func TestInitKeepsOddNamesAndTheConnectionButNoSecret(t *testing.T) {
	server := neotest.Shared(t)
	const name = "a `b`: \"c\", #d\nk: 1\\\x1b"
	server.Exec(t, strings.ReplaceAll("CREATE (:$ {$: 'x'})-[:$]->(:$ {$: 'y'})", "$", graphdb.Quote(name)))
	path, password := filepath.Join(t.TempDir(), "job.yml"), tempFile(t, "password", server.Password)

	o := densejob(t, nil, "init", "--write", path, "--uri", server.URI, "--password-file", password)
	require.Zero(t, o.code, o.stderr)
	assert.NotContains(t, o.stdout, "\x1b")
	assert.NotContains(t, contentOf(t, path), server.Password)
	assert.Equal(t, []string{"x", "y"}, densejob(t, nil, runWith("--config", path)...).result(t).Communities[0].Members)
}

func TestInitAfterAnImportOffersOnlyTheFilesWeight(t *testing.T) {
	server, path := neotest.Shared(t), filepath.Join(t.TempDir(), "job.yaml")
	densejob(t, server.Env(), "import", tempFile(t, "e.csv", "source,target,weight\na,b,2\na,b,3\n")).printedRun(t)
	require.Zero(t, densejob(t, server.Env(), "init", "--write", path).code)
	require.NotContains(t, contentOf(t, path), "occurrence")
	require.InDelta(t, 5, densejob(t, server.Env(), runWith("--config", path)...).result(t).Communities[0].Value, 0)
}

func TestInitRefusals(t *testing.T) {
	server := neotest.Shared(t)
	fresh, existing := filepath.Join(t.TempDir(), "job.yaml"), tempFile(t, "job.yaml", "k: 7\n")
	densejob(t, server.Env(), "init", "--write", fresh).requireFailure(t, 3, "densejob import")
	densejob(t, server.Env(), "init", "--write", "job.json").requireFailure(t, 2, ".yaml")

	server.Exec(t, "CREATE (:A)-[:R]->(:A)")
	for hint, args := range map[string][]string{
		"--force":      {"--write", existing},
		"from 1 to 1":  {"--write", fresh, "--pick", "2"},
		"no such file": {"--write", filepath.Join(fresh, "job.yaml")},
	} {
		o := densejob(t, server.Env(), append([]string{"init"}, args...)...)
		assert.Equal(t, 2, o.code)
		assert.Contains(t, o.stderr, hint)
		assert.Len(t, listed(o), 1, "the list is still of use")
	}
	assert.Equal(t, "k: 7\n", contentOf(t, existing))
	assert.NoFileExists(t, fresh)
}
