package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/synth"
)

const (
	gdsVersion = "2.13.9"
	withGDS    = "LOCAL_NEO4J_GDS=" + gdsVersion
	password   = "densejob-bench"
)

// server is a Neo4j that holds both data sets:
//
//	(:Account {id})-[:PAID {amount}]->(:Account {id})
//	(:Basket {total})-[:HOLDS]->(:Product {id})
type server struct {
	env    []string
	config graphdb.Config
	db     *graphdb.DB
	errGDS error // why Open GDS is missing, if it is
}

// server starts the server at its first use, after filling it if the cache lacks its data.
func (b *bench) server(ctx context.Context) (*server, error) {
	if b.running != nil {
		return b.running, nil
	}
	s := &server{
		config: graphdb.Config{URI: "bolt://127.0.0.1:" + b.port, Username: "neo4j", Password: password},
		env: []string{
			"LOCAL_NEO4J_RUNTIME=maven", "LOCAL_NEO4J_PORT=" + b.port, "LOCAL_NEO4J_PASSWORD=" + password,
			"LOCAL_NEO4J_HEAP=4g", "LOCAL_NEO4J_OWNER=" + strconv.Itoa(os.Getpid()),
			"LOCAL_NEO4J_SETTINGS=server.memory.pagecache.size=3g\ndbms.security.procedures.unrestricted=gds.*",
		},
	}
	version := os.Getenv("LOCAL_NEO4J_VERSION")
	if version != "" {
		s.errGDS = errors.New("the baseline, Open GDS, needs the default server; unset LOCAL_NEO4J_VERSION")
	} else if s.errGDS = s.script(ctx, withGDS, "fetch"); s.errGDS == nil {
		s.env = append(s.env, withGDS)
	}
	name := fmt.Sprintf("neo4j%s-%s-%s", version, specName(b.graph()), specName(b.hypergraph()))
	home, err := b.cached(name, func(home string) error { return s.fill(ctx, home, b.graph(), b.hypergraph()) })
	if err != nil {
		return nil, err
	}
	s.env = append(s.env, "LOCAL_NEO4J_DIR="+home)
	if err := s.script(ctx, "", "start"); err != nil {
		return nil, err
	}
	if s.db, err = graphdb.Open(ctx, s.config); err != nil {
		return nil, err
	}
	b.running = s
	return s, s.exec(ctx,
		"CREATE CONSTRAINT IF NOT EXISTS FOR (n:Account) REQUIRE n.id IS UNIQUE",
		"CREATE CONSTRAINT IF NOT EXISTS FOR (n:Product) REQUIRE n.id IS UNIQUE")
}

// stopServer frees the cores and the memory for the rows that need no server.
func (b *bench) stopServer() error {
	if b.running == nil {
		return nil
	}
	s := b.running
	b.running = nil
	s.db.Close()
	return s.script(context.Background(), "", "stop")
}

// script runs scripts/neo4j.sh, with one more variable unless that is empty.
func (s *server) script(ctx context.Context, variable string, args ...string) error {
	_, err := output(ctx, append(slices.Clip(s.env), variable), "scripts/neo4j.sh", args...)
	return err
}

func (s *server) clientEnv() []string {
	return []string{"NEO4J_URI=" + s.config.URI, "NEO4J_USERNAME=" + s.config.Username, "NEO4J_PASSWORD=" + s.config.Password}
}

// exec runs each query in a transaction of its own.
func (s *server) exec(ctx context.Context, queries ...string) error {
	for _, query := range queries {
		if err := s.db.Write(ctx, func(tx *graphdb.Tx) error { return tx.Exec(query, nil) }); err != nil {
			return err
		}
	}
	return nil
}

// fill runs the bulk importer.
func (s *server) fill(ctx context.Context, home string, graph, baskets synth.Spec) error {
	files := filepath.Join(home, "import")
	in := func(name string) string { return filepath.Join(files, name+".csv") }
	err := errors.Join(
		os.MkdirAll(files, 0o750),
		writeFile(in("accounts"), nodeTable("id:ID(Account),:IGNORE", graph.Nodes)),
		writeFile(in("paid"), edgeTable(":START_ID(Account),:END_ID(Account),amount:double", graph)),
		writeFile(in("products"), nodeTable("id:ID(Product),:IGNORE", baskets.Nodes)),
		writeFile(in("holds"), pinTable(":START_ID(Basket),:END_ID(Product),:IGNORE", baskets)),
		writeFile(in("baskets"), csvTable(":ID(Basket),total:double", func(row rowWriter) {
			var e hypergraph.Edge
			for _, weight := range baskets.All() {
				row(weight, e)
				e++
			}
		})),
	)
	if err != nil {
		return err
	}
	err = s.script(ctx, "LOCAL_NEO4J_DIR="+home, "admin", "database", "import", "full", "neo4j",
		"--id-type=integer", "--report-file="+filepath.Join(files, "report"),
		"--nodes=Account="+in("accounts"), "--nodes=Product="+in("products"), "--nodes=Basket="+in("baskets"),
		"--relationships=PAID="+in("paid"), "--relationships=HOLDS="+in("holds"))
	return errors.Join(err, os.RemoveAll(files))
}

func nodeTable(header string, count int) content {
	return csvTable(header, func(row rowWriter) {
		for v := range hypergraph.Node(count) {
			row(0, v)
		}
	})
}
