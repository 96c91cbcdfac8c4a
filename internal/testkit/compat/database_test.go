//go:build release

package compat_test

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// The flags that select what createRings creates, without and with a key.
const (
	keylessRings = " --node-label Account --relationship PAID --weight amount"
	rings        = keylessRings + " --node-key iban"
)

// createRings creates four separate cliques, of the accounts a1 to a7, b1 to b6,
// c1 to c5 and d1 to d4. Every release must find just these.
func createRings(t *testing.T, server *neotest.Server) {
	t.Helper()
	server.Exec(t, `UNWIND [['a', 7, 'north'], ['b', 6, 'south'], ['c', 5, 'north'], ['d', 4, 'south']] AS ring
		UNWIND range(1, ring[1]) AS i CREATE (:Account {iban: ring[0] + toString(i), ring: ring[0], seat: i, region: ring[2]})`)
	server.Exec(t, "MATCH (a:Account), (b:Account {ring: a.ring}) WHERE a.iban < b.iban CREATE (a)-[:PAID {amount: 2}]->(b)")
}

// column returns the first column of a query's rows, as sorted text.
func column(t *testing.T, server *neotest.Server, query string) (values []string) {
	t.Helper()
	for _, row := range server.Exec(t, query) {
		values = append(values, row.At(0).String())
	}
	slices.Sort(values)
	return values
}

func TestADatabaseOfTheReleaseIsContinued(t *testing.T) {
	forEachRelease(t, testADatabaseOfTheReleaseIsContinued)
}

func testADatabaseOfTheReleaseIsContinued(t *testing.T, r release) {
	modes := map[string]string{
		"with a key":    rings,
		"without a key": keylessRings,
		"partitioned":   rings + " --partition-by region",
	}
	maps.Copy(modes, r.modes)
	for name, flags := range modes {
		t.Run(name, func(t *testing.T) {
			server := neotest.Shared(t)
			released, current := r.programs(t, server.Env())
			createRings(t, server)
			server.Exec(t, "MATCH (a:Account {iban: 'a2'}) SET a:Suspect") // the user's own label
			run := "run --job rings --label Suspect" + flags

			// The release publishes, an analyst adds notes, and the release retires the ring d.
			released.output(t, run)
			server.Exec(t, `MATCH (a:Account)-[m:IN_DENSE_COMMUNITY]->(c:DenseCommunity) WHERE a.iban ENDS WITH '2'
				SET c.note = a.ring, c:Reviewed, m.note = 'leader' CREATE (:Case {ring: a.ring})-[:ABOUT]->(c)`)
			server.Exec(t, "MATCH (:Account {ring: 'd'})-[p:PAID]->() SET p.amount = 0")
			released.output(t, run)
			require.Equal(t, []string{"d"}, column(t, server, "MATCH (c:DenseRetiredCommunity) RETURN c.note"))

			const (
				notes = `MATCH (k:Case)-[:ABOUT]->(c:Reviewed)
					RETURN [k.ring, c.note, c.id, elementId(c), toString(c.firstSeen), toString(c:DenseCommunity)]`
				leaders = "MATCH (a)-[:IN_DENSE_COMMUNITY {note: 'leader'}]->(c:DenseCommunity) RETURN a.iban + c.id"
				history = "MATCH (r:DenseRun) RETURN r.runId"
				labeled = "MATCH (a:Suspect) RETURN a.iban"
			)
			wantNotes, wantLeaders, oldRuns := column(t, server, notes), column(t, server, leaders), column(t, server, history)
			require.Len(t, wantNotes, 4)
			require.Len(t, wantLeaders, 3)
			require.Subset(t, runIDs(t, current), oldRuns)

			// Members leave, so an id that is derived afresh would differ. The ring c
			// loses a membership, so only the stored stamp can take that label back.
			server.Exec(t, "MATCH (a:Account)-[p:PAID]-() WHERE a.iban IN ['a1', 'b1', 'c1'] DELETE p")
			server.Exec(t, "MATCH (:Account {iban: 'c1'})-[m:IN_DENSE_COMMUNITY]->() DELETE m")
			current.output(t, run)

			require.Equal(t, wantNotes, column(t, server, notes))
			require.Equal(t, wantLeaders, column(t, server, leaders))
			require.Equal(t, []string{"a6", "b5", "c4"}, column(t, server, "MATCH (c:DenseCommunity) RETURN c.note + toString(c.size)"))
			require.Equal(t, strings.Fields("a2 a3 a4 a5 a6 a7 b2 b3 b4 b5 b6 c2 c3 c4 c5"), column(t, server, labeled))
			require.Subset(t, column(t, server, history), oldRuns)
			require.Equal(t, []string{"3"}, column(t, server, "MATCH (:DenseCommunity)-[:FOUND_BY]->(r) RETURN DISTINCT r.sequence"))

			current.output(t, "clean --job rings")
			require.Equal(t, []string{"a2"}, column(t, server, labeled))
			require.Empty(t, column(t, server, history))
			require.Equal(t, strings.Fields("a b c d"), column(t, server, "MATCH (:Case)-[:ABOUT]->(c:DenseRetiredCommunity) RETURN c.note"))
		})
	}
}

// runIDs returns the runs that the status of the job "rings" lists.
func runIDs(t *testing.T, p program) (ids []string) {
	t.Helper()
	var status struct {
		Runs []struct {
			ID string `json:"run_id"`
		}
	}
	require.NoError(t, json.Unmarshal([]byte(p.output(t, "status --job rings --output json")), &status))
	for _, run := range status.Runs {
		ids = append(ids, run.ID)
	}
	return ids
}
