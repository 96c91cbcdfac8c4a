package graphdb_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

func TestAnOldServerIsRefusedWithBothVersions(t *testing.T) {
	for _, version := range []string{"4.4.40", "5.9.0", "5.25.1"} {
		err := graphdb.CheckVersion("Neo4j/" + version)
		require.ErrorIs(t, err, fault.ErrSettings)
		require.ErrorContains(t, err, version+", but densejob needs 5.26")
	}
	for _, agent := range []string{"Neo4j/5.26.0", "Neo4j/5.27-aura", "Neo4j/2026.02.1", "Neo4j/dev"} {
		require.NoError(t, graphdb.CheckVersion(agent))
	}
}

func TestACompositeDatabaseIsRefused(t *testing.T) {
	const code = "Neo.ClientError.Statement.SyntaxError"
	require.ErrorContains(t, graphdb.BlameComposite(graphdb.Refusal(code, "No graph access on Composite databases")), "NEO4J_DATABASE")
	require.NotErrorIs(t, graphdb.BlameComposite(graphdb.Refusal(code, "Invalid input")), fault.ErrSettings)
}

func TestBesideWorksOnTheSameServerOrNotAtAll(t *testing.T) {
	server := neotest.Shared(t)
	config := server.Config()
	config.URI = server.Proxy(t).URI
	elsewhere, err := graphdb.Open(t.Context(), config)
	require.NoError(t, err)
	defer elsewhere.Close()
	calls := 0
	work := func(tx *graphdb.Tx) error { calls++; return tx.Exec("RETURN 1", nil) }
	require.NoError(t, server.DB(t).Read(t.Context(), func(tx *graphdb.Tx) error {
		require.NoError(t, tx.Beside(work))
		tx.RouteTo(elsewhere)
		require.NoError(t, tx.Beside(work), "another address may lead to the same server")
		tx.RouteTo(server.DB(t))
		tx.MoveToUnknownServer()
		require.ErrorIs(t, tx.Beside(work), fault.ErrUnreachable)
		return nil
	}))
	require.Equal(t, 2, calls)
}
