package main_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/finding"
	"densejob/internal/testkit/neotest"
)

func tiesOf(f finding.Finding) (ties []string) {
	for _, tie := range f.Ties {
		text := fmt.Sprint(tie.Members, " ", tie.Kind, " ", tie.Count, " ", tie.Weight)
		if !tie.FirstAt.IsZero() {
			text += fmt.Sprint(" ", tie.FirstAt.Day(), "-", tie.LastAt.Day())
		}
		ties = append(ties, text)
	}
	return ties
}

func TestProductsBoughtTogetherAreCountedInAllBaskets(t *testing.T) {
	baskets := strings.Repeat("milk,bread,eggs\n", 300) + "milk,bread,jam\n" + strings.Repeat("soda,cake\n", 3) + strings.Repeat("soda,cake,tea,ham\n", 20)
	flags := "--format baskets --k 2 --top 1 --input " + tempFile(t, "baskets.csv", baskets)
	whole := densejob(t, nil, runWith(flags)...)
	require.Equal(t, []string{"cake", "soda"}, whole.result(t).Communities[0].Members)
	require.Contains(t, fmt.Sprint(whole.logged(t, "info")), "weigh 3 of the 23 that its members share; --reweight pairs")

	best := densejob(t, nil, runWith(flags+" --reweight pairs --k 3")...).result(t).Communities[0]
	require.InDelta(t, 901, best.Value, 1e-6)
	require.Equal(t, []int{301, 300}, []int{best.SharedBy, best.SharedByAll})
	require.Equal(t, []string{"[milk bread]  301 301", "[eggs bread]  300 300", "[eggs milk]  300 300"}, tiesOf(best))
	densejob(t, nil, runWith(flags+" --reweight pairs --objective whole")...).requireFailure(t, 2, "needs objective pairs")
}

func TestPaymentsAndDevicesAreReadTogetherAndToldApart(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE (a:Account {key: 'a', bank: 1}), (b:Account {key: 'b', bank: 1}), (c:Account {key: 'c', bank: 1}),
		(a)-[:USED]->(d:Device {name: 'd1', at: date('2026-03-09')})<-[:USED]-(b), (c)-[:PAID {at: '2026-03-20 10:00:00', old: true}]->(a)
		WITH a, b UNWIND range(1, 5) AS day CREATE (b)-[:PAID {at: datetime({year: 2026, month: 3, day: day})}]->(a)`)
	const flags = "--node-label Account --node-key key --hyperedge-label Device --relationship USED --relationship PAID "
	for _, more := range []string{"", "--partition-by bank"} {
		best := densejob(t, server.Env(), runWith(flags+"--time-property at "+more)...).result(t).Communities[0]
		require.Equal(t, []string{"[b a] PAID 5 5 1-5", "[a b]  1 1 9-9", "[c a] PAID 1 1 20-20"}, tiesOf(best))
		require.Equal(t, []int{7, 1, 20}, []int{best.SharedBy, best.FirstAt.Day(), best.LastAt.Day()})
	}
	require.Empty(t, densejob(t, server.Env(), runWith(flags+"--dry-run")...).logged(t, "warn"))
	require.Equal(t, []string{"20"}, lines(t, server, `MATCH (c:DenseCommunity) RETURN toString(c.lastAt.day)`))
	require.Equal(t, 2, densejob(t, server.Env(), runWith(flags+"--where", "r.old IS NULL")...).result(t).Communities[0].Size)
	require.Contains(t, densejob(t, server.Env(), strings.Fields("estimate --output json "+flags)...).stdout, `"pins": 14`)

	explained := densejob(t, server.Env(), strings.Fields("explain b "+flags)...).stdout
	require.Regexp(t, `PAID from b +5 +5`, explained)
	require.Regexp(t, `Device d1 +1 +1`, explained)
	require.Contains(t, fmt.Sprint(densejob(t, server.Env(), runWith(flags+"--time-property name")...).logged(t, "warn")), "must hold dates or times")
}

// initAndRun returns the config that init writes, and the communities that it gives.
func initAndRun(t *testing.T, server *neotest.Server) (string, []finding.Finding) {
	path := filepath.Join(t.TempDir(), "job.yaml")
	require.Zero(t, densejob(t, server.Env(), "init", "--write", path).code)
	config, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(config), densejob(t, server.Env(), runWith("--dry-run --config", path)...).result(t).Communities
}

func TestInitReadsAllTypesOfAKnowledgeGraph(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `UNWIND range(0, 29) AS i CREATE (n:Entity {id: 'e' + i, i: i}) WITH collect(n) AS all
		UNWIND all AS a UNWIND all AS b WITH a, b WHERE a.i < b.i AND a.i / 10 = b.i / 10 CREATE (a)-[:$('T' + (a.i * 3 + b.i) % 6)]->(b)`)
	config, communities := initAndRun(t, server)
	require.Contains(t, config, "relationship: [T0, T1, T2, T3, T4, T5]")
	require.Len(t, communities, 3)
}

func TestInitPutsFirstWhatFindsTheStrongestGroups(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `UNWIND range(0, 199) AS i CREATE (:User {id: i, firstName: 'user ' + i}), (:Film {id: i, title: 'film ' + i})`)
	server.Exec(t, `MATCH (u:User), (f:Film) WHERE toInteger(abs(sin(u.id * 977 + f.id * f.id * 31)) * 1e6) % 20 = 0 CREATE (u)-[:WATCHED]->(f)`)
	server.Exec(t, `UNWIND range(0, 99) AS i CREATE (ip:Address {id: i}) WITH i, ip
		MATCH (u:User) WHERE CASE WHEN i < 20 THEN u.id < 10 AND (u.id + i * i) % 10 < 4 + i % 3 ELSE u.id IN [2 * i, 2 * i + 1] END CREATE (u)-[:USED]->(ip)`)
	config, communities := initAndRun(t, server)
	require.Contains(t, config, "relationship: [USED]")
	require.True(t, communities[0].Significant)

	const twoSides = "--node-label User --node-label Film --node-key id --relationship WATCHED --dry-run --effort fast --top 1 "
	named := densejob(t, server.Env(), runWith(twoSides+"--display-property User:firstName --display-property Film:title")...).result(t)
	for _, name := range named.Communities[0].Names {
		require.Regexp(t, `(user|film) \d+$`, name)
	}
}
