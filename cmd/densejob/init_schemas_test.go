package main_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// build runs statements that end in semicolons. In them, pick(i, n) is a seeded
// random number below n. Each pick in the text has its own draws, for i up to 255.
func build(t *testing.T, server *neotest.Server, script string) {
	t.Helper()
	random, pick := rand.New(rand.NewPCG(1, 1)), regexp.MustCompile(`pick\(([^,]+), (\d+)\)`)
	script = pick.ReplaceAllStringFunc(script, func(call string) string {
		arguments := pick.FindStringSubmatch(call)
		n, err := strconv.Atoi(arguments[2])
		require.NoError(t, err)
		draws := make([]string, 256)
		for i := range draws {
			draws[i] = strconv.Itoa(random.IntN(n))
		}
		return "[" + strings.Join(draws, ",") + "][" + arguments[1] + "]"
	})
	for statement := range strings.SplitSeq(script, ";") {
		server.Exec(t, statement)
	}
}

// The schemas are those of Neo4j's example graphs and fraud tutorials. The data is made up.
var schemas = []struct {
	name, script string
	first        []string // the kinds and patterns with which the list starts
	last         string   // how it ends
}{
	{"police records", `
		UNWIND range(0, 29) AS i CREATE (p:Person {nhs_no: 'n' + i, n: i})-[:HAS_PHONE]->(:Phone {phoneNo: 't' + i, n: i});
		UNWIND range(0, 99) AS i CREATE (:Location {n: i});
		UNWIND range(0, 9) AS i CREATE (:Officer {badge_no: 'b' + i, n: i});
		UNWIND range(0, 199) AS i MATCH (l:Location {n: pick(i, 100)}), (o:Officer {n: pick(i, 10)})
			CREATE (l)<-[:OCCURRED_AT]-(:Crime {id: i})-[:INVESTIGATED_BY]->(o);
		UNWIND range(0, 59) AS i MATCH (a:Person {n: pick(i, 30)}), (b:Person {n: pick(i, 30)}) CREATE (a)-[:KNOWS]->(b);
		UNWIND range(0, 39) AS i MATCH (a:Phone {n: pick(i, 30)}), (b:Phone {n: pick(i, 30)})
			CREATE (a)<-[:CALLER]-(:PhoneCall {call_duration: toString(i)})-[:CALLED]->(b)`,
		[]string{"graph (Person)-[KNOWS]-(Person)", "events (Phone)-[CALLED|CALLER]-(PhoneCall)"}, "no overlap"},
	{"suspicious activity reports", `
		UNWIND range(0, 2) AS i CREATE (:Country {code: 'c' + i, n: i});
		UNWIND range(0, 29) AS i MATCH (c:Country {n: i % 3}) CREATE (:Entity {id: i})-[:COUNTRY]->(c);
		UNWIND range(0, 99) AS i MATCH (a:Entity {id: pick(i, 30)}), (b:Entity {id: pick(i, 30)}), (bank:Entity {id: i % 4})
			CREATE (a)<-[:ORIGINATOR]-(f:Filing {id: i, amount: 10 * i, begin: datetime('2015-03-01')})-[:BENEFITS]->(b), (bank)-[:FILED]->(f)`,
		[]string{"events (Entity)-[BENEFITS|ORIGINATOR]-(Filing)"}, "no overlap"},
	{"mobile money", `
		UNWIND range(0, 29) AS i CREATE (c:Client {id: i})-[:HAS_SSN]->(:SSN);
		MATCH (c:Client) WHERE c.id < 3 SET c:Mule;
		UNWIND range(0, 26) AS i MATCH (c:Client WHERE c.id = i OR i < 3 AND c.id = i + 27) WITH i, collect(c) AS holders
			CREATE (e:Email) FOREACH (c IN holders | CREATE (c)-[:HAS_EMAIL]->(e));
		UNWIND range(1, 27) AS i MATCH (c:Client WHERE c.id = i OR i < 3 AND c.id = i + 26) WITH i, collect(c) AS holders
			CREATE (p:Phone) FOREACH (c IN holders | CREATE (c)-[:HAS_PHONE]->(p));
		UNWIND range(0, 199) AS i MATCH (a:Client {id: pick(i, 30)}), (b:Client {id: pick(i, 30)})
			CREATE (a)-[:PERFORMED]->(:Transaction:Transfer {id: i, amount: 1.5 * i})-[:TO]->(b);
		MATCH (a:Transaction), (b:Transaction {id: a.id + 1}) CREATE (a)-[:NEXT]->(b)`,
		[]string{"identifiers (Client)-[HAS_EMAIL|HAS_PHONE|HAS_SSN]-(Email|Phone|SSN)", "events (Client)-[PERFORMED|TO]-(Transaction)"}, "no overlap"},
	{"reviews as nodes", `
		UNWIND range(0, 29) AS i CREATE (:User {id: i}), (:Product {sku: 's' + i, n: i});
		UNWIND range(0, 89) AS i MATCH (u:User {id: pick(i, 30)}), (p:Product {n: pick(i, 30)})
			CREATE (u)-[:WROTE]->(:Review {stars: 1 + i % 5})-[:OF]->(p)`,
		[]string{"events (Product|User)-[OF|WROTE]-(Review)"}, "no overlap"},
	{"ratings", `
		UNWIND range(0, 29) AS i CREATE (:User {id: i}), (:Product {id: i});
		UNWIND range(0, 89) AS i MATCH (u:User {id: pick(i, 30)}), (p:Product {id: pick(i, 30)}) CREATE (u)-[:RATED {stars: 3}]->(p);
		MATCH (a:User), (b:User {id: a.id / 2}) WHERE a <> b CREATE (a)-[:INVITED_BY]->(b)`,
		[]string{"two-sided (User|Product)-[RATED]-(User|Product)"}, "trees or chains"},
	{"films and tags", `
		UNWIND range(0, 59) AS i CREATE (:Person {id: i}), (:Tag {id: i});
		UNWIND range(0, 24) AS i MATCH (d:Person {id: pick(i, 60)}) CREATE (d)-[:DIRECTED]->(m:Film {id: i})
			WITH * UNWIND range(0, 3) AS j MATCH (p:Person {id: pick(4 * i + j, 60)}) MERGE (p)-[:ACTED_IN]->(m);
		UNWIND range(0, 99) AS i MATCH (p:Person {id: i % 60}), (t:Tag {id: CASE WHEN i < 30 THEN i ELSE 58 + i / 60 END}) CREATE (p)-[:LIKES]->(t)`,
		[]string{"(Person"}, ""},
	{"baskets", `
		UNWIND range(0, 11) AS i CREATE (:Product {id: i});
		UNWIND range(0, 79) AS i CREATE (o:Order {id: i}) WITH * UNWIND range(0, 2) AS j
			MATCH (p:Product {id: pick(3 * i + j, 12)}) MERGE (o)-[:HOLDS]->(p)`,
		[]string{"hypergraph (Product)-[HOLDS]-(Order)", "two-sided (Order|Product)-[HOLDS]-(Order|Product)"}, "-"},
}

// offersOn returns a config with all its offers taken, the first of each key.
func offersOn(config string) string {
	var taken strings.Builder
	seen := map[string]bool{}
	for line := range strings.Lines(config) {
		line = strings.TrimPrefix(line, "#")
		if key, _, _ := strings.Cut(line, ":"); !strings.HasPrefix(line, " ") && !seen[key] {
			seen[key] = true
			taken.WriteString(line)
		}
	}
	return taken.String()
}

func TestInitProposesWhatAnAnalystWouldChoose(t *testing.T) {
	for _, schema := range schemas {
		t.Run(schema.name, func(t *testing.T) {
			server := neotest.Shared(t)
			build(t, server, schema.script)
			t.Chdir(t.TempDir())
			list := listed(densejob(t, server.Env(), "init"))
			for i, want := range schema.first {
				assert.Contains(t, list[i], want)
			}
			assert.True(t, strings.HasSuffix(list[len(list)-1], schema.last), list)
			assert.Equal(t, strings.Contains(strings.Join(schema.first, ""), "identifiers"), strings.Contains(strings.Join(list, ""), "identifiers"))

			for i, line := range list[:len(schema.first)] {
				require.Zero(t, densejob(t, server.Env(), "init", "--force", "--pick", strconv.Itoa(i+1)).code)
				run := densejob(t, server.Env(), runWith("--dry-run --config densejob.yaml")...).result(t)
				assert.True(t, run.Score == "surprise" || strings.Contains(line, "hypergraph") && fmt.Sprint(run.Reweight) == "[pairs]")
				assert.Equal(t, strings.Fields(line)[4], strconv.Itoa(run.Input.Hyperedges+run.Input.Merged), line)
				densejob(t, server.Env(), runWith("--dry-run --config", tempFile(t, "all.yaml", offersOn(contentOf(t, "densejob.yaml"))))...).result(t)
			}
		})
	}
}

func TestInitOffersKnownCasesAndANameThatTellsNodesApart(t *testing.T) {
	for mark, want := range map[string]string{"n.isFraud = n.id < 3": "n.`isFraud` = true", "n.chargebacks = n.id / 28": "n.`chargebacks` > 0", "n:Mule": "n:`Mule`"} {
		server, path := neotest.Shared(t), filepath.Join(t.TempDir(), "job.yaml")
		build(t, server, `UNWIND range(0, 29) AS i CREATE (:A {id: i, name: 'Ann' + i % 4, username: 'u' + i, admin: i = 9});
			UNWIND range(0, 89) AS i MATCH (a:A {id: i % 30}), (b:A {id: pick(i, 30)}) CREATE (a)-[:R]->(b);
			MATCH (n:A) WHERE n.id IN [1, 29] SET `+mark)
		require.Zero(t, densejob(t, server.Env(), "init", "--write", path).code)
		assert.Contains(t, contentOf(t, path), "\ndisplay-property: username\n")
		assert.Regexp(t, `\n#known: ["']?`+regexp.QuoteMeta(want), contentOf(t, path))
	}
}

// The oldest relationships of a type are no fair sample of it.
func TestInitSamplesTheWholeOfALargeType(t *testing.T) {
	server := neotest.Shared(t)
	for _, label := range []string{"Old", "Young"} {
		server.Exec(t, "UNWIND range(0, 99) AS i CREATE (n:"+label+") WITH collect(n) AS all UNWIND all AS a UNWIND all AS b CREATE (a)-[:R]->(b)")
	}
	t.Chdir(t.TempDir())
	list := listed(densejob(t, server.Env(), "init"))
	require.Len(t, list, 2)
	for _, line := range list {
		estimate, err := strconv.Atoi(strings.NewReplacer("~", "", ",", "").Replace(strings.Fields(line)[4]))
		require.NoError(t, err)
		assert.InEpsilon(t, 9900, estimate, 0.1, line)
	}
}

func TestInitReadsTransactionsAsLinksBetweenAccounts(t *testing.T) {
	server, path := neotest.Shared(t), filepath.Join(t.TempDir(), "job.yaml")
	build(t, server, `UNWIND range(1, 4) AS i CREATE (:Account {id: i});
		UNWIND [[1, 2, 700], [2, 3, 690], [3, 1, 680], [3, 4, 5]] AS t MATCH (a:Account {id: t[0]}), (b:Account {id: t[1]})
		CREATE (a)-[:SENT]->(:Transfer {amount: t[2]})-[:TO]->(b)`)
	assert.Equal(t, []string{"1 events (Account)-[SENT|TO]-(Transfer) 4 4 8 id amount"}, listed(densejob(t, server.Env(), "init", "--write", path)))
	run := densejob(t, server.Env(), runWith("--weight amount --k 3 --config", path)...).result(t)
	require.NotEmpty(t, run.Communities)
	assert.ElementsMatch(t, []string{"1", "2", "3"}, run.Communities[0].Members)
	assert.InDelta(t, 2070, run.Communities[0].Value, 0)
}

func TestInitOffersAWindowForEachFormOfTime(t *testing.T) {
	for _, form := range []string{"at", "localdatetime(at)", "date(at)", "toString(at)", "at.epochSeconds", "at.epochMillis"} {
		server, path := neotest.Shared(t), filepath.Join(t.TempDir(), "job.yaml")
		server.Exec(t, "UNWIND [1, 20, 40] AS age WITH datetime() - duration({days: age}) AS at CREATE (:A)-[:R {`sent time`: "+form+"}]->(:A)")
		require.Zero(t, densejob(t, server.Env(), "init", "--write", path).code)
		t.Chdir(t.TempDir())
		run := densejob(t, server.Env(), runWith("--dry-run --config", tempFile(t, "all.yaml", offersOn(contentOf(t, path))))...).result(t)
		assert.Equal(t, 2, run.Input.Hyperedges, form)
	}
}
