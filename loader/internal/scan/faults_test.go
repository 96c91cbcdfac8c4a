package scan

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/testkit/neotest"
)

func TestACutLoadStartsOverAndCountsNothingTwice(t *testing.T) {
	useBatches(t, tinyInRuns)
	server := neotest.Shared(t)
	w, proxy, config := newWorld(t, server, 4), server.Proxy(t), server.Config()
	retries := 0
	config.URI, config.OnRetry = proxy.URI, func(error, time.Duration) { retries++ }
	db, err := graphdb.Open(t.Context(), config)
	require.NoError(t, err)
	defer db.Close()

	for shape, source := range worldSources {
		retries = 0
		cut := sync.OnceFunc(func() { proxy.CutAfter(1) })
		g := mustLoad(t, db, source, ingest.Rules{Progress: func(pins, _ int64) {
			if pins > 100 {
				cut()
			}
		}})
		want, _ := w.expect(source)
		require.Equal(t, 1, retries, shape)
		require.Equal(t, want, contents(g), shape)
	}
}

func TestChangesBetweenNodesAndHyperedgesAreLeftOut(t *testing.T) {
	for shape, source := range worldSources {
		if source.Query != "" {
			continue
		}
		server := neotest.Shared(t)
		server.Exec(t, `CREATE (a:N {k: 'a'}), (b:N {k: 'b'}), (c:N {k: 'gone'}), (a)-[:R {w: 1}]->(b), (c)-[:S {w: 1}]->(a),
			(a)-[:IN]->(:H {w: 1})<-[:IN]-(b), (a)-[:IN]->(:H {w: 1})<-[:IN]-(c)`)
		change := sync.OnceFunc(func() {
			server.Exec(t, `MATCH (a {k: 'a'}), (b {k: 'b'}), (c {k: 'gone'}) DETACH DELETE c
				CREATE (a)-[:R {w: 1}]->(n:N {k: 'new'})-[:IN]->(h:H {w: 1})<-[:IN]-(a), (b)-[:IN]->(h)`)
		})
		g := mustLoad(t, server.DB(t), source, ingest.Rules{Progress: func(int64, int64) { change() }})
		require.Equal(t, map[string]float64{"a b": 1}, contents(g), shape)
		require.Equal(t, 1, g.Skipped[skippedChanged], shape)
	}
}

func TestWhatStaysIsReadOnceWhileOtherNodesComeAndGo(t *testing.T) {
	server := neotest.Shared(t)
	w, db := newWorld(t, server, 5), server.DB(t)
	ctx, stop := context.WithCancel(t.Context())
	churned := make(chan error, 1)
	go func() {
		var err error
		for err == nil {
			err = db.Write(ctx, func(tx *graphdb.Tx) error {
				return tx.Exec(`CALL () { MATCH (old:Brief) DETACH DELETE old } MATCH (a:N {k: 'n0'}) UNWIND range(1, 100) AS i
					CREATE (a)-[:R {w: 1}]->(n:N:Brief {k: 'brief' + i})-[:S {w: 1}]->(a), (n)-[:IN]->(:H:Brief {w: 1})-[:IN]->(a)`, nil)
			})
		}
		churned <- err
	}()
	defer func() {
		stop()
		require.ErrorIs(t, <-churned, context.Canceled)
	}()
	for round := range 30 {
		useBatches(t, batching{page: 4096, run: 4096, spread: int64(1000 * (round % 2)), links: 4096, sessions: 2})
		for _, shape := range []string{"relationships", "hyperedges"} {
			want, _ := w.expect(worldSources[shape])
			got := contents(mustLoad(t, db, worldSources[shape], ingest.Rules{}))
			require.Subset(t, got, want, shape)
		}
	}
}
