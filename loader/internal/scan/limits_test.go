package scan

import (
	"sync"
	"testing"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
	"densejob/internal/testkit/neotest"
)

// The server has a heap of 512 MB, and lets one transaction use a sixteenth of it.
func TestAServerWithLimits(t *testing.T) {
	server := neotest.Start(t, neotest.Options{TransactionMemory: "32m", TransactionTimeout: "1s"})
	t.Run("a long load succeeds", func(t *testing.T) { testLongLoad(t, server) })
	t.Run("unused properties are not fetched", func(t *testing.T) { testUnusedProperties(t, server) })
	t.Run("a hub of a million relationships fits", func(t *testing.T) { testHub(t, server) })
	t.Run("a shortage shrinks the batch", func(t *testing.T) { testShortage(t, server) })
}

// countRetries returns a connection, and the number of its retries so far.
func countRetries(t *testing.T, config graphdb.Config) (*graphdb.DB, *int) {
	t.Helper()
	retries := new(int)
	config.OnRetry = func(error, time.Duration) { *retries++ }
	db, err := graphdb.Open(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(db.Close)
	return db, retries
}

func testLongLoad(t *testing.T, server *neotest.Server) {
	server.Exec(t, twoAccounts)
	slowly := func() ingest.Rules {
		pause := sync.OnceFunc(func() { time.Sleep(1500 * time.Millisecond) })
		return ingest.Rules{Progress: func(int64, int64) { pause() }}
	}
	driver, err := neo4j.NewDriverWithContext(server.URI, neo4j.BasicAuth(server.Username, server.Password, ""))
	require.NoError(t, err)
	defer func() { require.NoError(t, driver.Close(t.Context())) }()
	ordinary, err := driver.NewSession(t.Context(), neo4j.SessionConfig{}).BeginTransaction(t.Context())
	require.NoError(t, err)

	require.Equal(t, 1, mustLoad(t, server.DB(t), paid(), slowly()).Index.Edges())
	_, err = ordinary.Run(t.Context(), "RETURN 1", nil)
	require.ErrorContains(t, err, "TransactionTimedOut", "the limit must end other clients, or this test shows nothing")

	config := server.Config()
	config.Timeout = time.Second
	bounded, _ := countRetries(t, config)
	_, err = tryLoad(t, bounded, paid(), slowly())
	require.ErrorContains(t, err, "raise --timeout")
}

func testUnusedProperties(t *testing.T, server *neotest.Server) {
	for batch := range 10 {
		server.Exec(t, `WITH [x IN range(1, 1536) | rand()] AS embedding, reduce(s = '', x IN range(1, 2000) | s + 'words') AS text
			UNWIND range(1, 200) AS i
			CREATE (:Page {embedding: embedding, text: text + i})-[:CITES]->(:Page {embedding: embedding, serial: $batch * 1000 + i})`,
			graphdb.Params{"batch": batch})
	}
	proxy, config := server.Proxy(t), server.Config()
	config.URI = proxy.URI
	db, retries := countRetries(t, config)
	proxy.CutAfter(4000 * 200) // a node holds over 12,000 bytes
	g := mustLoad(t, db, Source{NodeLabel: "Page", Relationships: []string{"CITES"}}, ingest.Rules{})
	require.Equal(t, 4000, g.Index.Nodes())
	require.Equal(t, 2, located(t, db, g))
	require.Zero(t, *retries)
}

func testHub(t *testing.T, server *neotest.Server) {
	const leaves, rounds = 5000, 200
	server.Exec(t, "CREATE (:N:H {k: 0, w: 1})")
	for first := 1; first <= leaves; first += 25 {
		server.Exec(t, `MATCH (hub:H) UNWIND range($first, $first + 24) AS k CREATE (n:N {k: k})
			WITH hub, n UNWIND range(1, $rounds) AS round CREATE (hub)-[:R {w: 0.5}]->(n)`,
			graphdb.Params{"first": first, "rounds": rounds})
	}
	db := server.DB(t)
	source := Source{NodeLabel: "N", NodeKey: "k", Relationships: []string{"R"}, Weight: "w"}

	_, err := tryLoad(t, db, source, ingest.Rules{
		MaxMemory: memory.Size{Pins: 2 * leaves * rounds}.Need(memory.Work{}),
		Progress:  func(int64, int64) { t.Error("a refusal must come before anything is read") },
	})
	require.ErrorIs(t, err, fault.ErrTooLarge)

	fromNodes := batches
	fromNodes.spread = 0
	for _, b := range []batching{batches, fromNodes} {
		useBatches(t, b)
		g := mustLoad(t, db, source, ingest.Rules{})
		require.Equal(t, leaves*rounds, g.Index.Edges()+g.Index.Merged())
		require.Equal(t, 0.5*rounds, contents(g)["0 1"])
	}

	each := Source{NodeLabel: "N", NodeKey: "k", Each: "N", // the hub's rows hold two million members
		Query: "MATCH (n)-[:R]->(b) WHERE b.k % 20 = 0 RETURN [n] + [i IN range(1, 40) | b] AS members"}
	frugal, shortages := countRetries(t, server.Config())
	require.Equal(t, float64(rounds), contents(mustLoad(t, frugal, each, ingest.Rules{}))["0 20"])
	require.Zero(t, *shortages)

	source.HyperedgeLabel = "H"
	require.Equal(t, leaves, mustLoad(t, db, source, ingest.Rules{}).Index.Rank())

	patient, retries := countRetries(t, server.Config())
	_, err = patient.Query(t.Context(), "MATCH (a:H)-[r]->(b) RETURN collect(id(a)), collect(id(b)), collect(r.w)", nil)
	require.ErrorIs(t, err, fault.ErrTooLarge, "one list for the whole hub must not fit, or this test shows nothing")
	require.ErrorContains(t, err, "raise db.memory.transaction.max")
	require.Equal(t, 3, *retries)
}

// A page of these keys takes 40 MB.
func testShortage(t *testing.T, server *neotest.Server) {
	for batch := range 10 {
		server.Exec(t, `WITH reduce(s = '', x IN range(1, 4000) | s + 'words') AS text UNWIND range(1, 100) AS i
			CREATE (:Long {k: $batch + text + i})-[:NEAR]->(:Long {k: $batch + text + -i})`, graphdb.Params{"batch": batch})
	}
	db, retries := countRetries(t, server.Config())
	g := mustLoad(t, db, Source{NodeLabel: "Long", NodeKey: "k", Relationships: []string{"NEAR"}}, ingest.Rules{})
	require.Equal(t, 1000, g.Index.Edges())
	require.Equal(t, 1, *retries)
}
