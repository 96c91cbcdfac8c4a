package main_test

import (
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/stretchr/testify/require"

	"densejob/cmd/densejob/internal/report"
	"densejob/internal/testkit/neotest"
	"densejob/store"
)

func TestNeo4jGivesWhatTheFileGives(t *testing.T) {
	const (
		sumOfLinks = `MATCH (a)-[r:LINK]->(b) WHERE a <> b AND a IN members AND b IN members RETURN sum(r.w) AS recount`
		sumOfSets  = `MATCH (s:Set)<-[:IN]-(n) WITH members, s, collect(DISTINCT n) AS pins
			WHERE size(pins) > 1 AND all(n IN pins WHERE n IN members) RETURN sum(s.w) AS recount`
	)
	for name, c := range map[string]struct {
		rank    int
		create  func(dataset, *testing.T, *neotest.Server)
		source  []string
		recount string
	}{
		"relationships":   {2, dataset.asRelationships, strings.Fields(relationships), sumOfLinks},
		"hyperedge nodes": {4, dataset.asNodes, strings.Fields(hyperedges), sumOfSets},
		"query": {4, dataset.asNodes, []string{"--node-label=Item", "--node-key=key",
			"--query=MATCH (n:Item)-[:IN]->(s:Set) WITH s, collect(n.key) AS members RETURN members, s.w AS weight"}, sumOfSets},
	} {
		t.Run(name, func(t *testing.T) {
			server := neotest.Shared(t)
			d := randomData(7, keys("n", 60), 400, c.rank)
			c.create(d, t, server)
			const search = "--k 8 --top 4 --effort fast"
			// Only the file names its hyperedges.
			want := densejob(t, nil, runWith(search, "--hyperedge-name=none", "--input", d.file(t))...).found(t)
			require.Len(t, want.Communities, 4)

			for night := range 2 { // the second run finds the first one's output in the database
				got := densejob(t, server.Env(), runWith(search, c.source...)...).found(t)
				if night > 0 { // it starts from those communities, and so takes another way to them and their bounds
					for i := range got.Communities {
						require.GreaterOrEqual(t, got.Communities[i].UpperBound, got.Communities[i].Value)
						got.Communities[i].Algorithm, got.Communities[i].Proof = want.Communities[i].Algorithm, want.Communities[i].Proof
					}
				}
				require.Equal(t, want.Communities, got.Communities)
				want.Input.Skipped = got.Input.Skipped // the reason depends on the source
				require.Equal(t, want.Input, got.Input)

				rows := server.Exec(t, `MATCH (n:DenseMember)-[:IN_DENSE_COMMUNITY]->(c:DenseCommunity)-[:FOUND_BY]->(run:DenseRun)
					WITH c, run, collect(n) AS members CALL (members) {`+c.recount+`}
					RETURN c.id, run.runId, [n IN members | n.key], c.value, recount ORDER BY c.rank`)
				require.Len(t, rows, len(got.Communities))
				for i, row := range rows {
					printed := got.Communities[i]
					require.Equal(t, []string{printed.ID, got.RunID}, []string{row.At(0).String(), row.At(1).String()})
					require.ElementsMatch(t, printed.Members, row.At(2).Strings())
					require.Equal(t, []float64{printed.Value, printed.Value}, []float64{row.At(3).Float(), row.At(4).Float()})
				}
			}
		})
	}
}

// closedPort returns a loopback address on which this test listened a moment ago.
func closedPort(t *testing.T) string {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, listener.Close())
	return listener.Addr().String()
}

func TestAFailureLeavesTheLastResult(t *testing.T) {
	server := neotest.Shared(t)
	clique(keys("a", 5)).asRelationships(t, server)
	server.Exec(t, "CREATE (:Loner {key: 'x'})")
	require.Len(t, densejob(t, server.Env(), runWith(relationships)...).result(t).Communities, 1)
	before := everything(t, server)
	// A flag adds a label to those of other flags, but replaces that of a variable.
	unlabelled, env := strings.TrimPrefix(relationships, "--node-label Item "), append(server.Env(), "DENSEJOB_NODE_LABEL=Item")

	for name, c := range map[string]struct {
		env, flag string
		code      int
		want      string
	}{
		"wrong password":      {"NEO4J_PASSWORD=hunter2-wrong", "--top=1", 5, "authentication failed"},
		"unreachable server":  {"NEO4J_URI=bolt://" + closedPort(t), "--top=1", 4, "cannot reach Neo4j"},
		"mistyped database":   {"NEO4J_DATABASE=absent", "--top=1", 2, `no database "absent"`},
		"mistyped label":      {"X=", "--node-label=Itme", 2, `did you mean "Item"`},
		"mistyped config key": {"X=", "--config=" + tempFile(t, "job.yaml", "topp: 3"), 2, `job.yaml:1: unknown key "topp"; did you mean "top"?`},
		"empty selection":     {"X=", "--node-label=Loner", 3, "--allow-empty"},
		"no link in a label":  {"X=", "--node-label=Loner", 3, "--hyperedge-label"},
		"unknown member":      {"X=", "--contains=nobody", 3, `"nobody"`},
		"too little memory":   {"X=", "--max-memory=1MB", 7, "--max-memory"},
	} {
		t.Run(name, func(t *testing.T) {
			o := densejob(t, append(env, c.env), runWith(unlabelled, c.flag)...)
			o.requireFailure(t, c.code, c.want)
			require.NotContains(t, o.stderr, "hunter2")
			require.NotContains(t, o.stderr, server.Password)
			require.Equal(t, before, everything(t, server))
		})
	}

	require.Empty(t, densejob(t, server.Env(), runWith(unlabelled+"--node-label Loner --allow-empty")...).result(t).Communities)
	require.Empty(t, lines(t, server, "MATCH (n:DenseMember|DenseCommunity) RETURN n"))
}

func TestWrongSettingsFailBeforeTheSolve(t *testing.T) {
	server := neotest.Shared(t)
	clique(keys("a", 3)).asRelationships(t, server)
	const byKey = "--query=MATCH (a:Item)-[:LINK]->(b) RETURN [a.key, b.key] AS members"
	for want, args := range map[string][]string{
		`did you mean "name"`: runWith(relationships + "--display-property namx"),
		"as --node-key":       runWith("--node-label Item", byKey),
	} {
		o := densejob(t, server.Env(), args...)
		o.requireFailure(t, 2, want)
		require.NotContains(t, o.logged(t, "info"), "solving")
	}
	for _, args := range [][]string{
		runWith("--dry-run", byKey),
		runWith("", "--query=MATCH (a:Item)-[:LINK]->(b) RETURN [elementId(a), elementId(b)] AS members"),
	} {
		o := densejob(t, server.Env(), args...)
		require.Len(t, o.result(t).Communities, 1)
		require.Contains(t, o.logged(t, "info"), "solving")
	}
}

func TestADisplayPropertyThatNoMemberHasIsAWarning(t *testing.T) {
	server := neotest.Shared(t)
	clique(keys("a", 3)).asRelationships(t, server)
	for property, warnings := range map[string]int{"w": 1, "name": 0, "key": 0} {
		o := densejob(t, server.Env(), runWith(relationships+"--dry-run --display-property", property)...)
		require.Len(t, o.result(t).Communities, 1)
		require.Len(t, o.logged(t, "warn"), warnings, property)
	}
}

// lastCommit returns a bookmark, which moves with every write, even one that is undone later.
func lastCommit(t *testing.T, server *neotest.Server) neo4j.Bookmarks {
	t.Helper()
	driver, err := neo4j.NewDriverWithContext(server.URI, neo4j.BasicAuth(server.Username, server.Password, ""))
	require.NoError(t, err)
	bookmarks := neo4j.NewBookmarkManager(neo4j.BookmarkManagerConfig{})
	_, err = neo4j.ExecuteQuery(t.Context(), driver, "RETURN 1", nil, neo4j.EagerResultTransformer, neo4j.ExecuteQueryWithBookmarkManager(bookmarks))
	require.NoError(t, errors.Join(err, driver.Close(t.Context())))
	last, err := bookmarks.GetBookmarks(t.Context())
	require.NoError(t, err)
	return last
}

func TestADryRunWritesNothingAndNeedsNoLease(t *testing.T) {
	server := neotest.Shared(t)
	clique(keys("a", 5)).asRelationships(t, server)
	dryRun := func(flags string) report.Run {
		before := lastCommit(t, server)
		run := densejob(t, server.Env(), runWith(relationships+"--dry-run "+flags)...).found(t)
		require.Equal(t, before, lastCommit(t, server))
		return run
	}
	require.Len(t, dryRun("--partition-by region").Communities, 1)
	want, before := dryRun("").Communities, lastCommit(t, server)
	require.Equal(t, want, densejob(t, server.Env(), runWith(relationships)...).found(t).Communities)
	require.NotEqual(t, before, lastCommit(t, server))

	lease, err := store.Acquire(t.Context(), server.DB(t), store.Claim{Scope: store.Scope{Job: "default"}, RunID: "other", TTL: time.Hour})
	require.NoError(t, err)
	densejob(t, server.Env(), runWith(relationships)...).requireFailure(t, 6, "other")
	require.Equal(t, want, dryRun("").Communities)
	require.NoError(t, lease.Release())
}

func TestCredentialsFromFiles(t *testing.T) {
	server := neotest.Shared(t)
	clique(keys("a", 3)).asRelationships(t, server)
	aura := fmt.Sprintf("# Aura\r\nNEO4J_URI=%s\r\nNEO4J_USERNAME=neo4j\r\nNEO4J_PASSWORD=%s\r\nNEO4J_DATABASE=neo4j\r\n", server.URI, server.Password)
	for _, flags := range [][]string{
		{"--credentials-file", tempFile(t, "Neo4j-1234.txt", aura)},
		{"--uri", server.URI, "--database", "neo4j", "--password-file", tempFile(t, "password", server.Password+"\n")},
		{"--config", tempFile(t, "job.yaml", "uri: "+server.URI+"\npassword: "+server.Password)},
	} {
		o := densejob(t, nil, runWith(relationships+"--log-level debug", flags...)...)
		require.Len(t, o.result(t).Communities, 1)
		require.NotContains(t, fmt.Sprint(o, everything(t, server)), server.Password)
	}

	// The Community edition takes no tokens, so this shows only that one is sent in place of the password.
	o := densejob(t, server.Env(), runWith(relationships+"--token-file", tempFile(t, "token", "hunter2\n"))...)
	o.requireFailure(t, 5, "bearer token")
	require.NotContains(t, o.stderr, "hunter2")
}

func TestTLSWithACustomAuthority(t *testing.T) {
	server := neotest.Start(t, neotest.Options{TLS: true})
	clique(keys("a", 3)).asRelationships(t, server)
	require.True(t, strings.HasPrefix(server.URI, "neo4j+s://"))
	densejob(t, server.Env(), runWith(relationships)...).requireFailure(t, 4, "not trusted")
	require.Len(t, densejob(t, server.Env(), runWith(relationships+"--ca-file", server.CAFile)...).result(t).Communities, 1)
}

func TestNodeWeightsNamesAndTheReport(t *testing.T) {
	server := neotest.Shared(t)
	append(clique(keys("a", 3)), clique(keys("b", 2))...).asRelationships(t, server)
	server.Exec(t, "MATCH (n:Item) SET n.risk = CASE n.key WHEN 'b1' THEN 10 ELSE 0 END")
	path := filepath.Join(t.TempDir(), "report.html")
	run := densejob(t, server.Env(), runWith(relationships+"--k 3 --node-weight risk --display-property name --report", path)...).result(t)
	require.InDelta(t, 11, run.Communities[0].Value, 0)
	require.Equal(t, []string{"Item b0", "Item b1"}, run.Communities[0].Names)
	require.Equal(t, []string{"Item a0", "Item a1", "Item a2"}, run.Communities[1].Names)
	page, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Contains(t, string(page), "Item a2")
}
