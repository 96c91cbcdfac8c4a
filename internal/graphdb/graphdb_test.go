package graphdb_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

func TestMain(m *testing.M) { neotest.Main(m) }

func TestOpenNamesTheCauseAndKeepsSecrets(t *testing.T) {
	server := neotest.Shared(t)
	notPEM := filepath.Join(t.TempDir(), "ca.pem")
	require.NoError(t, os.WriteFile(notPEM, []byte("hello"), 0o600))
	closed := server.Proxy(t)
	closed.Close()
	secure := "bolt+s://" + server.Address

	for name, c := range map[string]struct {
		config graphdb.Config
		kind   error
		says   string
	}{
		"wrong password": {graphdb.Config{URI: server.URI, Username: "neo4j", Password: "s3cret"}, fault.ErrAuth, "password"},
		"no password":    {graphdb.Config{URI: server.URI}, fault.ErrAuth, "NEO4J_PASSWORD"},
		// Community servers take no tokens. The right password beside it shows that the token is what is sent.
		"token": {
			graphdb.Config{URI: server.URI, Username: "neo4j", Password: server.Password, BearerToken: "s3cret"},
			fault.ErrAuth, "bearer token",
		},
		"unknown database": {
			graphdb.Config{URI: server.URI, Username: "neo4j", Password: server.Password, Database: "sales"},
			fault.ErrSettings, `no database "sales"`,
		},
		"closed port":         {graphdb.Config{URI: closed.URI}, fault.ErrUnreachable, "cannot reach"},
		"closed port, routed": {graphdb.Config{URI: strings.Replace(closed.URI, "bolt", "neo4j", 1)}, fault.ErrUnreachable, "cannot reach"},
		"TLS to a plain port": {graphdb.Config{URI: secure}, fault.ErrUnreachable, "scheme"},
		"no scheme":           {graphdb.Config{URI: server.Address}, fault.ErrSettings, "neo4j://host:7687"},
		"password in the URI": {graphdb.Config{URI: "bolt://neo4j:s3cret@" + server.Address}, fault.ErrSettings, "credentials"},
		"CA without TLS":      {graphdb.Config{URI: server.URI, CAFile: notPEM}, fault.ErrSettings, "neo4j+s://"},
		"CA is not PEM":       {graphdb.Config{URI: secure, CAFile: notPEM}, fault.ErrSettings, "PEM"},
		"CA is missing":       {graphdb.Config{URI: secure, CAFile: notPEM + "x"}, fault.ErrSettings, "cannot read"},
	} {
		t.Run(name, func(t *testing.T) {
			c.config.RetryFor = time.Millisecond
			_, err := graphdb.Open(t.Context(), c.config)
			require.ErrorIs(t, err, c.kind)
			require.ErrorContains(t, err, c.says)
			require.NotContains(t, err.Error(), "s3cret")
		})
	}
}

func TestTLSServerIsTrustedOnlyThroughItsCAAndSurvivesARestart(t *testing.T) {
	server := neotest.Start(t, neotest.Options{TLS: true})
	require.True(t, strings.HasPrefix(server.URI, "neo4j+s://"))
	untrusting := server.Config()
	untrusting.CAFile = ""
	_, err := graphdb.Open(t.Context(), untrusting)
	require.ErrorIs(t, err, fault.ErrUnreachable)
	require.ErrorContains(t, err, "not trusted")

	server.Exec(t, "CREATE (:Kept)")
	patient := server.Config()
	patient.RetryFor = 10 * time.Minute
	db, attempts, running, done := open(t, patient), 0, make(chan struct{}), make(chan error)
	go func() {
		done <- db.Read(t.Context(), func(tx *graphdb.Tx) error {
			if attempts++; attempts == 1 {
				close(running)
				return tx.Exec("UNWIND range(1, 2000000000) AS i MATCH (n:Kept) RETURN count(n)", nil)
			}
			_, err := tx.One("MATCH (n:Kept) RETURN n", nil)
			return err
		})
	}()
	<-running
	server.Restart(t)
	require.NoError(t, <-done)
	require.Equal(t, 2, attempts)
}

func TestTransactionsCarryTheMetadata(t *testing.T) {
	config := neotest.Shared(t).Config()
	config.Database, config.Metadata = "neo4j", map[string]string{"job": "rings"}
	db := open(t, config)
	marked := db.WithMetadata("lease", "token")
	for want, db := range map[string]*graphdb.DB{"token": marked, "none": db} {
		rows, err := db.Query(t.Context(),
			"SHOW TRANSACTIONS YIELD metaData WHERE metaData.job = 'rings' RETURN coalesce(metaData.lease, 'none')", nil)
		require.NoError(t, err)
		require.Len(t, rows, 1)
		require.Equal(t, want, rows[0].At(0).String())
	}
}

func TestReadCannotWrite(t *testing.T) {
	_, err := neotest.Shared(t).DB(t).Query(t.Context(), "CREATE ()", nil)
	require.Equal(t, "Neo.ClientError.Statement.AccessMode", graphdb.Code(err))
}

func TestQuotedNamesMeanThemselves(t *testing.T) {
	server := neotest.Shared(t)
	for _, name := range []string{
		"two words", "a`b", "``", `back\slash`, `ends\`, "\\`", `\u0060`, `\\u0060`, `\u005Cu0060`, `\u005C`, `\u`, `\n`,
		`x\u0060) DETACH DELETE n //`, "x`) DETACH DELETE n //", "$p", "line\nbreak", "größe 😀", `'"`, "/*", "{x}|!%",
	} {
		quoted := graphdb.Quote(name)
		row := server.Exec(t, "CREATE (n:"+quoted+" {"+quoted+": 1})-[r:"+quoted+"]->(n) "+
			"RETURN labels(n) + keys(n) + type(r)")[0]
		require.Equal(t, []string{name, name, name}, row.At(0).Strings())
	}
}

func TestLocateByKeyKeepsTypesApart(t *testing.T) {
	server := neotest.Shared(t)
	rows := server.Exec(t, `UNWIND [7, '7', 'twice', 'twice'] AS key CREATE (n:A {k: key}) RETURN elementId(n)`)
	server.Exec(t, `CREATE (:B {k: 'other label'})`)
	refs := []graphdb.NodeRef{{Key: "7", Integer: true}, {Key: "7"}, {Key: "twice"}, {Key: "other label"}}
	require.Equal(t, []string{rows[0].At(0).String(), rows[1].At(0).String(), "", ""}, locate(t, server, "k", refs))
}

func TestLocateWithoutKeyNoticesAnotherNode(t *testing.T) {
	server := neotest.Shared(t)
	server.Exec(t, `CREATE (:A {n: 0, list: [1, 2], at: datetime(), spot: point({x: 1, y: 2})}), (:A {n: 1}), (:A), (:A)`)
	var refs []graphdb.NodeRef
	for _, row := range server.Exec(t, "MATCH (n:A) RETURN elementId(n), "+graphdb.Identity("n")+" ORDER BY n.n") {
		refs = append(refs, graphdb.NodeRef{Key: row.At(0).String(), Fingerprint: graphdb.Fingerprint(row.At(1))})
	}
	server.Exec(t, `MATCH (n:A) SET n:DenseMember CREATE (n)-[:IN_DENSE_COMMUNITY]->(:DenseCommunity)`)
	server.Exec(t, `MATCH (n:A {n: 1}) SET n.n = '1'`)
	server.Exec(t, `MATCH (n) WHERE elementId(n) = $id CREATE (n)-[:R]->()`, graphdb.Params{"id": refs[3].Key})
	require.Equal(t, []string{refs[0].Key, "", refs[2].Key, ""}, locate(t, server, "", refs))
}

func locate(t *testing.T, server *neotest.Server, key string, refs []graphdb.NodeRef) (ids []string) {
	t.Helper()
	require.NoError(t, server.DB(t).Read(t.Context(), func(tx *graphdb.Tx) (err error) {
		ids, err = graphdb.Naming{{Label: "A", Key: graphdb.Distinct([]string{key})}}.Locate(tx, refs)
		return err
	}))
	return ids
}

func open(t *testing.T, config graphdb.Config) *graphdb.DB {
	t.Helper()
	db, err := graphdb.Open(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(db.Close)
	return db
}
