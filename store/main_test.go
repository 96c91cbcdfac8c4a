package store

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

// Every test runs under the limits of a strict managed server.
func TestMain(m *testing.M) {
	neotest.MainWith(m, neotest.Options{TransactionTimeout: "2s", TransactionMemory: "32m"})
}

// world is a database with an Account for each letter, whose key is the letter.
type world struct {
	*testing.T
	server *neotest.Server
	db     *graphdb.DB
}

func emptyWorld(t *testing.T) world {
	t.Helper()
	server := neotest.Shared(t)
	return world{t, server, server.DB(t)}
}

func newWorld(t *testing.T) world {
	t.Helper()
	w := emptyWorld(t)
	w.rows(`UNWIND split('abcdefghijklmnop', '') AS key CREATE (:Account {key: key})`)
	return w
}

// rows runs a query and returns each row as its values, separated by spaces.
func (w world) rows(query string, params ...graphdb.Params) []string {
	w.Helper()
	var lines []string
	require.NoError(w, w.db.Write(w.Context(), func(tx *graphdb.Tx) error {
		lines = []string{}
		return tx.Each(query, append(params, nil)[0], func(row graphdb.Row) error {
			var cells []string
			for i := range row.Columns() {
				cells = append(cells, valueText(row.At(i)))
			}
			lines = append(lines, strings.Join(cells, " "))
			return nil
		})
	}))
	return lines
}

func valueText(v graphdb.Value) string {
	if v.IsNull() {
		return "null"
	}
	return v.String()
}

// expect checks a query's rows.
func (w world) expect(query string, rows ...string) {
	w.Helper()
	require.Equal(w, append([]string{}, rows...), w.rows(query), query)
}

// labelled returns the keys of the accounts with a label, in order and run together.
func (w world) labelled(label string) string {
	w.Helper()
	return strings.Join(w.rows(`MATCH (n:Account) WHERE $label IN labels(n) RETURN n.key ORDER BY n.key`,
		graphdb.Params{"label": label}), "")
}

// dump lists the nodes and relationships of which the condition holds for the node n.
func (w world) dump(condition string) []string {
	w.Helper()
	return w.rows(`MATCH (n) WHERE ` + condition + `
		RETURN elementId(n), COLLECT { UNWIND labels(n) AS label RETURN label ORDER BY label }, properties(n),
			COLLECT { MATCH (n)-[r]->(m) RETURN [elementId(r), type(r), properties(r), elementId(m)] ORDER BY elementId(r) }
		ORDER BY elementId(n)`)
}

func (w world) everything() []string { return w.dump("true") }

// groups returns a result with a community for each word, and a member for each letter.
func groups(words ...string) Result {
	result := Result{NodeLabel: "Account", NodeKey: "key", Label: graphdb.MemberLabel, KeepRuns: 10, Settings: "{}"}
	for _, word := range words {
		community := Community{Value: float64(2 * len(word)), Algorithm: "stars"}
		for key := range strings.SplitSeq(word, "") {
			community.Members = append(community.Members, Member{Node: graphdb.NodeRef{Key: key}, Contribution: 4})
		}
		result.Communities = append(result.Communities, community)
	}
	return result
}

func (r Result) as(label string) Result {
	r.Label = label
	return r
}

func (r Result) keeping(runs int) Result {
	r.KeepRuns = runs
	return r
}

var rings, other = Scope{Job: "rings"}, Scope{Job: "other"}

func part(name string) Scope { return Scope{Job: rings.Job, Partition: name, Partitioned: true} }

func claimOf(scope Scope) Claim { return Claim{Scope: scope, RunID: rand.Text(), TTL: time.Minute} }

func (w world) acquire(claim Claim) *Lease {
	w.Helper()
	lease, err := Acquire(w.Context(), w.db, claim)
	require.NoError(w, err)
	w.Cleanup(func() { _ = lease.Release() })
	return lease
}

func (w world) tryPublish(scope Scope, result Result) ([]Identity, error) {
	lease, err := Acquire(w.Context(), w.db, claimOf(scope))
	if err != nil {
		return nil, err
	}
	identities, err := lease.Publish(lease.Context(), result)
	if released := lease.Release(); released != nil {
		return nil, fmt.Errorf("releasing: %w", released)
	}
	return identities, err
}

func (w world) publish(scope Scope, result Result) []Identity {
	w.Helper()
	identities, err := w.tryPublish(scope, result)
	require.NoError(w, err)
	return identities
}

func (w world) clean(scope Scope) Cleaned {
	w.Helper()
	cleaned, err := Clean(w.Context(), w.db, claimOf(scope))
	require.NoError(w, err)
	return cleaned
}

// eventually waits for a condition. Its limit is far beyond any wait that a test expects.
func (w world) eventually(what string, condition func() bool) {
	w.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(20 * time.Millisecond) {
		require.True(w, time.Now().Before(deadline), "waiting until %s", what)
	}
}

// awaitBlocked returns when some transaction waits for a lock.
func (w world) awaitBlocked() {
	w.Helper()
	w.eventually("a transaction is blocked", func() bool {
		return len(w.rows(`SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked'`)) > 0
	})
}

// writer is another client's open transaction.
type writer struct {
	queries chan string
	results chan error
}

// begin opens a transaction and runs the query in it.
func (w world) begin(query string) writer {
	w.Helper()
	client := writer{make(chan string), make(chan error, 1)}
	go func() {
		client.results <- w.db.Write(w.Context(), func(tx *graphdb.Tx) error {
			for {
				select {
				case query, open := <-client.queries:
					if !open {
						return nil
					}
					client.results <- tx.Exec(query, nil)
				case <-w.Context().Done():
					return w.Context().Err()
				}
			}
		})
	}()
	require.NoError(w, client.exec(query))
	return client
}

func (c writer) exec(query string) error {
	c.queries <- query
	return <-c.results
}

func (c writer) commit() error {
	close(c.queries)
	return <-c.results
}

// background runs work while the test goes on.
func background(work func() error) <-chan error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	return done
}

func (w world) publishLater(scope Scope, result Result) <-chan error {
	return background(func() error {
		_, err := w.tryPublish(scope, result)
		return err
	})
}

// ids returns the ids of the nodes n that a match finds.
func (w world) ids(match string) (ids []int64) {
	w.Helper()
	for _, row := range w.server.Exec(w, match+` RETURN id(n)`) {
		ids = append(ids, row.At(0).Int())
	}
	return ids
}
