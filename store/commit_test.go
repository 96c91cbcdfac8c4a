package store

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// through returns the same world, reached by way of a proxy.
func (w world) through(p *proxy) world {
	w.Helper()
	config := w.server.Config()
	config.URI = w.proxy(p).uri
	db, err := graphdb.Open(w.Context(), config)
	require.NoError(w, err)
	w.Cleanup(db.Close)
	w.db = db
	return w
}

func TestAnUnconfirmedCommitLandsExactlyOnce(t *testing.T) {
	for _, mishap := range []mishap{cutRequest, cutAnswer} {
		w := newWorld(t)
		first := w.publish(rings, groups("abc"))
		p := &proxy{mishap: mishap, aim: isPublishingCommit}
		second := w.through(p).publish(rings, groups("abd"))

		require.True(t, p.struck.Load())
		require.Equal(t, first[0].ID, second[0].ID)
		require.Equal(t, []string{"d"}, second[0].News.Joined)
		w.expect(`MATCH (r:DenseRun) RETURN r.sequence ORDER BY r.sequence`, "1", "2")
		require.Equal(t, "abd", w.labelled("DenseMember"))
	}
}

func TestACommitThatCannotBeLookedUpIsReportedAsUnknown(t *testing.T) {
	w := newWorld(t)
	var cut atomic.Bool
	outer := w.proxy(&proxy{mishap: cutAnswer, aim: isPublishingCommit, strike: func() { cut.Store(true) }})
	behind := w
	behind.server = new(*w.server)
	behind.server.Address = outer.uri[len("bolt://"):]
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	silent := &proxy{mishap: loseRequest, aim: func(request) bool { return cut.Load() }, strike: stop}
	lease := behind.through(silent).acquire(Claim{Scope: rings, RunID: "doubtful", TTL: time.Hour})

	_, err := lease.Publish(ctx, groups("ab"))
	require.ErrorIs(t, err, fault.ErrUnreachable)
	require.ErrorContains(t, err, "either the old one or that of run doubtful")
	require.NoError(t, lease.Release())
}
