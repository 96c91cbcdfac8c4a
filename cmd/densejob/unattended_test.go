package main_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

func (o outcome) warnings(t *testing.T) string {
	t.Helper()
	return strings.Join(o.logged(t, "warn"), "\n")
}

func TestALongListOfExclusionsGetsOneWarning(t *testing.T) {
	list := tempFile(t, "hubs.txt", "a0\r\nA1\r\n"+strings.Join(keys("gone", 300), "\r\n"))
	o := densejob(t, nil, runWith("--top 1 --input "+clique(keys("a", 4)).file(t)+" --exclude-file "+list)...)
	require.Equal(t, []string{"a1", "a2", "a3"}, o.result(t).Communities[0].Members)
	require.Len(t, o.logged(t, "warn"), 1)
	require.Regexp(t, `301 of the keys.*"A1".*"a1"`, o.warnings(t))
}

func TestAnEmptyListOfExclusionsGetsAWarning(t *testing.T) {
	flags := "--input " + clique(keys("a", 4)).file(t) + " --exclude-file "
	for _, content := range []string{"", "\r\n", "account_id\n"} {
		require.Contains(t, densejob(t, nil, runWith(flags+tempFile(t, "hubs.txt", content))...).warnings(t), "holds no keys")
	}
	require.Empty(t, densejob(t, nil, runWith(flags+tempFile(t, "hubs.txt", "a0\n"))...).warnings(t))
}

func TestExcludingAPlaceholderEndsItsWarning(t *testing.T) {
	input := "--input " + tempFile(t, "e.csv", "source,target\na,b\nb,null\n")
	require.Contains(t, densejob(t, nil, runWith(input)...).warnings(t), "missing value")
	require.Empty(t, densejob(t, nil, runWith(input+" --exclude null")...).warnings(t))
}

func TestLinksOfNoWeightAreNoEvidence(t *testing.T) {
	groups := slices.Concat(clique(keys("a", 8)), clique(keys("b", 8)), clique(keys("c", 8)))
	padded := slices.Clone(groups)
	for _, e := range clique(slices.Concat(keys("a", 8), keys("b", 8), keys("c", 8))) {
		if e.members[0][0] != e.members[1][0] {
			padded = append(padded, hyperedge{e.members, 0})
		}
	}
	const flags = "--score surprise --significant-only --input "
	want := densejob(t, nil, runWith(flags+groups.file(t))...).result(t).Communities
	require.Len(t, want, 3)
	got := densejob(t, nil, runWith(flags+padded.file(t))...).result(t).Communities
	require.Len(t, got, 3)
	require.Equal(t, want[0].Surprise, got[0].Surprise)
}

func TestRefusedSettingsReachTheMetrics(t *testing.T) {
	metrics := filepath.Join(t.TempDir(), "job.prom")
	for _, args := range [][]string{
		{"--config", tempFile(t, "job.yaml", "wieght: w\nmetrics-file: "+metrics)},
		{"--password-file", "absent", "--node-label", "A", "--metrics-file", metrics},
		{"--metrics-file", metrics, "--inptu", "x"},
	} {
		require.Zero(t, densejob(t, nil, runWith("--metrics-file "+metrics+" --input "+clique(keys("a", 3)).file(t))...).code)
		require.Equal(t, 2, densejob(t, nil, append([]string{"run"}, args...)...).code)
		require.EqualValues(t, 2, gauges(t, metrics)["densejob_last_run_exit_code"], args)
		require.Positive(t, gauges(t, metrics)["densejob_last_success_timestamp_seconds"])
	}
}

func TestALoginPageIsNoSuccessfulPush(t *testing.T) {
	gateway := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/login" {
			http.Redirect(w, r, "/login", http.StatusFound)
		}
	}))
	defer gateway.Close()
	o := densejob(t, nil, runWith("--pushgateway "+gateway.URL+" --input "+clique(keys("a", 3)).file(t))...)
	require.Contains(t, o.warnings(t), "nothing was stored")
}

func TestAReportIsReplacedInOneStep(t *testing.T) {
	page := tempFile(t, "report.html", "yesterday")
	earlier := page + ".link" // the same file under another name, which a write in place would change
	require.NoError(t, os.Link(page, earlier))
	require.Zero(t, densejob(t, nil, runWith("--report "+page+" --input "+clique(keys("a", 3)).file(t))...).code)
	kept, err := os.ReadFile(earlier)
	require.NoError(t, err)
	require.Equal(t, "yesterday", string(kept))
}

func TestSettingsAsAContainerPassesThem(t *testing.T) {
	server := neotest.Shared(t)
	clique(keys("a", 3)).asRelationships(t, server)
	run := func(variable string, flags ...string) outcome {
		return densejob(t, append(server.Env(), variable), runWith(relationships, flags...)...)
	}
	run("DENSEJOB_JOB=${TENANT}").requireFailure(t, 2, "DENSEJOB_JOB")
	run(`DENSEJOB_LABEL="Ring"`).requireFailure(t, 2, "quotes")
	run("DENSEJOB_WRITE_PROPERTY=ring\n").requireFailure(t, 2, "line end")
	run("DENSEJOB_LABEL=Fraud", "--known", "n:Fraud").requireFailure(t, 2, "which jobs write")
	run("DENSEJOB_WRITE_PROPERTY=ring", "--known", "n.ring IS NOT NULL").requireFailure(t, 2, "feed on")
	require.Empty(t, lines(t, server, "MATCH (n:!Item) RETURN n"))

	password := server.Config().Password
	require.Zero(t, run("NEO4J_PASSWORD="+password+"\r\n", "--node-where", "NOT EXISTS {(n)-[:IN_DENSE_COMMUNITY]->()}").code)
	server.Exec(t, "MATCH (x {job: 'default'}) SET x.job = '${TENANT}'")
	require.Contains(t, run("DENSEJOB_JOB=${TENANT}").warnings(t), "the job goes on")

	env := slices.DeleteFunc(server.Env(), func(v string) bool { return strings.HasPrefix(v, "NEO4J_PASSWORD=") })
	require.Zero(t, densejob(t, append(env, "NEO4J_AUTH=neo4j/"+password), "status").code)
	form := tempFile(t, "auth", "neo4j/"+password)
	densejob(t, env, "status", "--password-file", form).requireFailure(t, 5, "user/password")

	repeated := densejob(t, server.Env(), runWith("--dry-run --node-label Item --node-key key --each Item --query",
		"MATCH (n:Item) MATCH (a)-[:LINK]->(b) RETURN [a, b] AS members")...)
	require.Contains(t, repeated.warnings(t), "count several times")

	config := filepath.Join(t.TempDir(), "job.yaml")
	require.Zero(t, densejob(t, server.Env(), "init", "--write", config).code)
	written, err := os.ReadFile(config)
	require.NoError(t, err)
	require.Contains(t, string(written), server.Address)
}

func TestTheBinaryCarriesItsOwnTimeZones(t *testing.T) {
	binary, err := os.ReadFile(neotest.Binary(t))
	require.NoError(t, err)
	require.True(t, strings.Contains(string(binary), "Europe/BerlinTZif"), "a server in a named zone sends dates that need them")
}
