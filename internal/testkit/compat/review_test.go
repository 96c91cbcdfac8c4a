//go:build release

package compat_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// reviewed holds the flags of the job that [reviewRings] runs.
const reviewed = " --job reviewed --score surprise --known n.fraud --suspects 4 --write-property community" + rings

// reviewRings makes a2 a known case, and lets the release publish the rings. Analysts then
// confirm the ring b, dismiss the ring d and put a note on each suspect, and the release runs again.
func reviewRings(t *testing.T, server *neotest.Server, released program) {
	t.Helper()
	server.Exec(t, "MATCH (a:Account {iban: 'a2'}) SET a.fraud = true")
	released.output(t, "run"+reviewed)
	server.Exec(t, "MATCH (c:DenseCommunity {job: 'reviewed'}) WHERE 'b1' IN c.memberKeys SET c:DenseConfirmed")
	server.Exec(t, "MATCH (c:DenseCommunity {job: 'reviewed'}) WHERE 'd1' IN c.memberKeys SET c:DenseDismissed")
	released.output(t, "run"+reviewed)
	server.Exec(t, "MATCH (s:DenseSuspect) SET s.note = 'called'")
}

// changeRings puts the new account a8 in the place of a7.
func changeRings(t *testing.T, server *neotest.Server) {
	t.Helper()
	server.Exec(t, "MATCH (:Account {iban: 'a7'})-[p:PAID]-() DELETE p")
	server.Exec(t, `CREATE (new:Account {iban: 'a8', ring: 'a', seat: 8, region: 'north'})
		WITH new MATCH (a:Account {ring: 'a'}) WHERE a.seat < 7 CREATE (a)-[:PAID {amount: 2}]->(new)`)
}

func TestDecisionsAndSuspectsOfTheReleaseGoOn(t *testing.T) {
	forEachRelease(t, testDecisionsAndSuspectsOfTheReleaseGoOn)
}

func testDecisionsAndSuspectsOfTheReleaseGoOn(t *testing.T, r release) {
	if !r.reviews {
		t.Skip("this release has no decisions and no suspects")
	}
	server := neotest.Shared(t)
	released, current := r.programs(t, server.Env())
	createRings(t, server)
	reviewRings(t, server, released)
	const (
		identities = "MATCH (c:DenseCommunity|DenseRetiredCommunity) RETURN [c.id, elementId(c), toString(c.firstSeen)]"
		listed     = `MATCH (a:Account {seat: 1})-[:IN_DENSE_COMMUNITY]->(c:DenseCommunity)
			RETURN a.ring + ' ' + c.change + ' ' + coalesce(c.review, 'open')`
		coloured = "MATCH (a:Account), (c:DenseCommunity) WHERE a.community = c.id RETURN a.iban"
		suspects = `MATCH (a:Account)-[:IS_DENSE_SUSPECT]->(s:DenseSuspect {new: false, note: 'called'})
			RETURN [a.iban, elementId(s), toString(s.firstSeen)]`
	)
	wantIdentities := column(t, server, identities)
	wantSuspects := column(t, server, suspects)
	require.Len(t, wantIdentities, 4)
	require.Len(t, wantSuspects, 4)

	// This checkout lists more suspects, so that another order among equals drops none.
	current.output(t, "run"+reviewed, "--suspects=22")
	require.Equal(t, []string{"a same open", "b same confirmed", "c same open"}, column(t, server, listed))
	require.Equal(t, wantSuspects, column(t, server, suspects))

	changeRings(t, server)
	current.output(t, "run"+reviewed)
	require.Equal(t, []string{"a changed open", "b same confirmed", "c same open"}, column(t, server, listed))
	require.Equal(t, wantIdentities, column(t, server, identities))
	require.Equal(t, strings.Fields("a1 a2 a3 a4 a5 a6 a8 b1 b2 b3 b4 b5 b6 c1 c2 c3 c4 c5"), column(t, server, coloured))

	current.output(t, "clean --job reviewed")
	require.Empty(t, column(t, server, "MATCH (a:Account) WHERE a.community IS NOT NULL OR a:DenseMember RETURN a.iban"))
	require.Empty(t, column(t, server, "MATCH (s:DenseSuspect) RETURN s.key"))
	require.Equal(t, []string{"6"}, column(t, server, "MATCH (c:DenseRetiredCommunity:DenseConfirmed) RETURN c.size"))
	require.Equal(t, []string{"4"}, column(t, server, "MATCH (c:DenseRetiredCommunity:DenseDismissed) RETURN c.size"))
}
