// Package neotest gives tests a real, throwaway Neo4j on loopback.
//
// A package calls [Main] from TestMain, and its tests call [Shared] or [Start].
// The server comes from scripts/test-server.sh, or from testcontainers where
// scripts/neo4j.sh would choose Docker; LOCAL_NEO4J_VERSION and LOCAL_NEO4J_RUNTIME apply.
// If it cannot be had, the tests fail; only -short skips them. NEO4J_URI is never used.
//
// To save the start-up time while developing, set LOCAL_NEO4J_TEST_PORT to the
// port of a server that scripts/test-server.sh started. Shared then uses and WIPES it.
package neotest

import (
	"cmp"
	"fmt"
	"os"
	"testing"

	"densejob/internal/graphdb"
)

// Options describes a server that differs from the shared one.
type Options struct {
	// TLS makes the server insist on TLS, with a certificate that Server.CAFile vouches for.
	TLS bool
	// TransactionMemory, such as "32m", limits the heap that one transaction may hold.
	TransactionMemory string
	// TransactionTimeout, such as "2s", ends each transaction that does not ask for longer.
	TransactionTimeout string
}

// Server is a running Neo4j with a heap of 512 MB.
type Server struct {
	URI      string
	Address  string // host:port, for a proxy to forward to
	Username string
	Password string
	CAFile   string

	process process
}

// process is a server as one of the runtimes controls it.
type process interface {
	start() error
	stop() error
	destroy()
}

var (
	scratch   string // lives as long as Main
	shared    *Server
	errShared error

	sharedOptions Options
)

// Main runs a package's tests and then removes the shared server and the binary.
func Main(m *testing.M) { MainWith(m, Options{}) }

// MainWith is [Main] for a package whose shared server has options.
func MainWith(m *testing.M, options Options) {
	sharedOptions = options
	var err error
	if scratch, err = os.MkdirTemp("", "densejob-test-"); err != nil {
		panic(err)
	}
	m.Run()
	if shared != nil && shared.process != nil {
		shared.process.destroy()
	}
	_ = os.RemoveAll(scratch)
}

// Shared returns the package's server, without data, indexes or constraints.
// The first call starts it. Tests that use it must not run in parallel.
func Shared(t testing.TB) *Server {
	t.Helper()
	skipIfShort(t)
	if shared == nil && errShared == nil {
		if port := os.Getenv("LOCAL_NEO4J_TEST_PORT"); port != "" {
			shared = serverAt(port)
		} else {
			shared, errShared = launch(sharedOptions)
		}
	}
	if errShared != nil {
		t.Fatal(errShared)
	}
	shared.wipe(t)
	return shared
}

// Start returns a new server that lives as long as the test.
func Start(t testing.TB, options Options) *Server {
	t.Helper()
	skipIfShort(t)
	s, err := launch(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.process.destroy)
	return s
}

// skipIfShort leaves a test out of `make quick`, which needs nothing but Go.
func skipIfShort(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out the tests that need a server or Prometheus's programs")
	}
}

func serverAt(port string) *Server {
	address := "127.0.0.1:" + port
	return &Server{
		URI:      "bolt://" + address,
		Address:  address,
		Username: "neo4j",
		Password: cmp.Or(os.Getenv("LOCAL_NEO4J_PASSWORD"), "densejob-demo"),
	}
}

// Restart shuts the server down and returns when it is back, on the same port
// and with the same data.
func (s *Server) Restart(t testing.TB) {
	t.Helper()
	if s.process == nil {
		t.Fatal("this test restarts the server, so it needs its own: unset LOCAL_NEO4J_TEST_PORT")
	}
	if err := s.process.stop(); err != nil {
		t.Fatal(err)
	}
	if err := s.process.start(); err != nil {
		t.Fatal(err)
	}
}

// Config returns the settings that connect to the server.
func (s *Server) Config() graphdb.Config {
	return graphdb.Config{URI: s.URI, Username: s.Username, Password: s.Password, CAFile: s.CAFile}
}

// Env returns [CleanEnv] plus the variables that point the binary at the server.
func (s *Server) Env() []string {
	return append(CleanEnv(), "NEO4J_URI="+s.URI, "NEO4J_USERNAME="+s.Username, "NEO4J_PASSWORD="+s.Password)
}

// DB returns a connection that is closed when the test ends.
func (s *Server) DB(t testing.TB) *graphdb.DB {
	t.Helper()
	db := s.open(t)
	t.Cleanup(db.Close)
	return db
}

func (s *Server) open(t testing.TB) *graphdb.DB {
	t.Helper()
	db, err := graphdb.Open(t.Context(), s.Config())
	if err != nil {
		t.Fatal(err)
	}
	return db
}

// Exec runs a query, which may write, and returns its rows. It takes at most one Params.
func (s *Server) Exec(t testing.TB, query string, params ...graphdb.Params) []graphdb.Row {
	t.Helper()
	db := s.open(t)
	defer db.Close()
	var rows []graphdb.Row
	err := db.Write(t.Context(), func(tx *graphdb.Tx) (err error) {
		rows, err = tx.All(query, append(params, nil)[0])
		return err
	})
	if err != nil {
		t.Fatalf("%v\nin: %s", err, query)
	}
	return rows
}

func (s *Server) wipe(t testing.TB) {
	t.Helper()
	const batch = 10_000 // fits a transaction of 32 MB
	for _, pattern := range []string{"()-[x]->()", "(x)"} {
		query := fmt.Sprintf("MATCH %s WITH x LIMIT %d DETACH DELETE x RETURN count(*)", pattern, batch)
		for deleted := int64(batch); deleted == batch; {
			deleted = s.Exec(t, query)[0].At(0).Int()
		}
	}
	for _, row := range s.Exec(t, "SHOW CONSTRAINTS YIELD name") {
		s.Exec(t, "DROP CONSTRAINT "+graphdb.Quote(row.At(0).String()))
	}
	for _, row := range s.Exec(t, "SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP'") {
		s.Exec(t, "DROP INDEX "+graphdb.Quote(row.At(0).String()))
	}
}
