package graphdb_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

func proxied(t *testing.T, retryFor time.Duration) (*neotest.Server, *neotest.Proxy, *graphdb.DB) {
	t.Helper()
	server := neotest.Shared(t)
	proxy, config := server.Proxy(t), server.Config()
	config.URI, config.RetryFor = proxy.URI, retryFor
	return server, proxy, open(t, config)
}

func TestALateFailureIsRetriedEvenIfWrapped(t *testing.T) {
	const budget = 300 * time.Millisecond
	_, proxy, db := proxied(t, budget)
	attempts := 0
	require.NoError(t, db.Read(t.Context(), func(tx *graphdb.Tx) error {
		if attempts++; attempts == 1 {
			time.Sleep(2 * budget)
			proxy.CutAfter(1)
		}
		if err := tx.Exec("RETURN 1", nil); err != nil {
			return fmt.Errorf("reading: %w", err)
		}
		return nil
	}))
	require.Equal(t, 2, attempts)
}

func TestRetriesEndWithTheBudget(t *testing.T) {
	_, proxy, db := proxied(t, 200*time.Millisecond)
	proxy.Close()
	proxy.CutAfter(1)
	_, err := db.Query(t.Context(), "RETURN 1", nil)
	require.ErrorIs(t, err, fault.ErrUnreachable)
}

func TestTheCallersErrorRollsBackAndIsNotRetried(t *testing.T) {
	server := neotest.Shared(t)
	refusal, attempts := errors.New("no"), 0
	err := server.DB(t).Write(t.Context(), func(tx *graphdb.Tx) error {
		attempts++
		return errors.Join(tx.Exec("CREATE ()", nil), refusal)
	})
	require.ErrorIs(t, err, refusal)
	require.Equal(t, 1, attempts)
	require.Empty(t, server.Exec(t, "MATCH (n) RETURN n"))
}

func TestAnUnansweredCommitIsReportedAndNotRepeated(t *testing.T) {
	server, proxy, db := proxied(t, 0)
	err := db.Write(t.Context(), func(tx *graphdb.Tx) error {
		defer proxy.CutAfter(1)
		return tx.Exec("CREATE ()", nil)
	})
	require.ErrorIs(t, err, graphdb.ErrUnknownCommit)
	require.ErrorIs(t, err, fault.ErrUnreachable)
	require.Len(t, server.Exec(t, "MATCH (n) RETURN n"), 1)
}

func TestADeadlockIsRetried(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, "CREATE (:A {n: 0}), (:B {n: 0})")
	var retries atomic.Int32
	config := server.Config()
	config.OnRetry = func(error, time.Duration) { retries.Add(1) }
	db := open(t, config)

	var bothHoldOne sync.WaitGroup
	bothHoldOne.Add(2)
	results := make(chan error)
	for _, order := range [][2]string{{"A", "B"}, {"B", "A"}} {
		meet := sync.OnceFunc(func() { bothHoldOne.Done(); bothHoldOne.Wait() })
		go func() {
			results <- db.Write(t.Context(), func(tx *graphdb.Tx) error {
				for _, label := range order {
					if err := tx.Exec("MATCH (x:"+label+") SET x.n = x.n + 1", nil); err != nil {
						return err
					}
					meet()
				}
				return nil
			})
		}()
	}
	require.NoError(t, errors.Join(<-results, <-results))
	require.Positive(t, retries.Load())
	require.EqualValues(t, 4, server.Exec(t, "MATCH (x) RETURN sum(x.n)")[0].At(0).Int())
}

// Without cancellation these calls would hang for as long as the server is silent.
func TestCancellingEndsABlockedCall(t *testing.T) {
	for name, call := range map[string]func(context.Context, *neotest.Proxy, *graphdb.DB) error{
		"handshake": func(ctx context.Context, proxy *neotest.Proxy, _ *graphdb.DB) error {
			proxy.Silence()
			_, err := graphdb.Open(ctx, graphdb.Config{URI: proxy.URI})
			return err
		},
		"query": func(ctx context.Context, proxy *neotest.Proxy, db *graphdb.DB) error {
			return db.Read(ctx, func(tx *graphdb.Tx) error {
				proxy.Silence()
				return tx.Exec("RETURN 1", nil)
			})
		},
		"commit": func(ctx context.Context, proxy *neotest.Proxy, db *graphdb.DB) error {
			return db.Write(ctx, func(*graphdb.Tx) error {
				proxy.Silence()
				return nil
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			_, proxy, db := proxied(t, 0)
			ctx, cancel := context.WithCancel(t.Context())
			defer time.AfterFunc(300*time.Millisecond, cancel).Stop()
			done := make(chan error, 1)
			go func() {
				err := call(ctx, proxy, db)
				db.Close()
				done <- err
			}()
			select {
			case err := <-done:
				require.ErrorIs(t, err, context.Canceled)
			case <-time.After(5 * time.Second):
				t.Fatal("the call still blocks")
			}
		})
	}
}
