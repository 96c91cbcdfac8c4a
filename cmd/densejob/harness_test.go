package main_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/cmd/densejob/internal/report"
	"densejob/internal/graphdb"
	"densejob/internal/testkit/neotest"
)

func TestMain(m *testing.M) { neotest.Main(m) }

// An outcome is how the real binary ended.
type outcome struct {
	code           int
	stdout, stderr string
}

// densejob runs the binary. A nil env is one without any setting.
func densejob(t *testing.T, env []string, args ...string) outcome {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), neotest.Binary(t), args...)
	if cmd.Env = env; env == nil {
		cmd.Env = neotest.CleanEnv()
	}
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	require.NotNil(t, cmd.ProcessState, "%v", err)
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

// runWith returns the arguments of a run that prints JSON. Only flags is split at spaces.
func runWith(flags string, more ...string) []string {
	return slices.Concat([]string{"run", "--output=json"}, strings.Fields(flags), more)
}

// result requires success, and returns the JSON document.
func (o outcome) result(t *testing.T) report.Run {
	t.Helper()
	require.Zero(t, o.code, o.stderr)
	var run report.Run
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &run))
	return run
}

// found is result without the comparison with earlier runs, which only a run on Neo4j has.
func (o outcome) found(t *testing.T) report.Run {
	t.Helper()
	run := o.result(t)
	for i := range run.Communities {
		run.Communities[i].News, run.Communities[i].PendingSince = nil, time.Time{}
		run.Communities[i].Ties = nil // Only Neo4j knows the direction of a tie.
	}
	return run
}

// logged returns the messages of one level, and requires every line to be JSON.
func (o outcome) logged(t *testing.T, level string) []string {
	t.Helper()
	var messages []string
	for line := range strings.Lines(o.stderr) {
		var event struct{ Level, Message string }
		require.NoError(t, json.Unmarshal([]byte(line), &event), line)
		if event.Level == level {
			messages = append(messages, event.Message)
		}
	}
	return messages
}

// requireFailure requires the exit code, no result, and one error that holds want.
func (o outcome) requireFailure(t *testing.T, code int, want string) {
	t.Helper()
	require.Equal(t, code, o.code, o.stderr)
	require.Empty(t, o.stdout)
	messages := o.logged(t, "error")
	require.Len(t, messages, 1)
	require.Contains(t, messages[0], want)
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

type hyperedge struct {
	members []string
	weight  float64
}

// A dataset is the same input for a file and for Neo4j.
type dataset []hyperedge

// keys returns prefix0, prefix1 and so on.
func keys(prefix string, n int) []string {
	all := make([]string, n)
	for i := range all {
		all[i] = fmt.Sprint(prefix, i)
	}
	return all
}

func clique(members []string) (d dataset) {
	for i, u := range members {
		for _, v := range members[:i] {
			d = append(d, hyperedge{[]string{u, v}, 1})
		}
	}
	return d
}

// randomData draws hyperedges of 2 to rank members, some repeated and some with a member twice.
func randomData(seed uint64, nodes []string, hyperedges, rank int) (d dataset) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range hyperedges {
		e := hyperedge{weight: float64(1+random.IntN(20)) / 4}
		for range 2 + random.IntN(rank-1) {
			e.members = append(e.members, nodes[random.IntN(len(nodes))])
		}
		d = append(d, e)
	}
	return d
}

// file writes the data with one row for each pin.
func (d dataset) file(t *testing.T) string {
	t.Helper()
	var rows strings.Builder
	rows.WriteString("hyperedge,node,weight\n")
	for i, e := range d {
		for _, member := range e.members {
			fmt.Fprintf(&rows, "e%d,%s,%g\n", i, member, e.weight)
		}
	}
	return tempFile(t, "input.csv", rows.String())
}

// The flags that select what asRelationships and asNodes create.
const (
	relationships = "--node-label Item --node-key key --relationship LINK --weight w "
	hyperedges    = "--node-label Item --node-key key --hyperedge-label Set --relationship IN --weight w "
)

func (d dataset) asRelationships(t *testing.T, server *neotest.Server) {
	t.Helper()
	d.create(t, server, `MATCH (a:Item {key: e.members[0]}), (b:Item {key: e.members[1]}) CREATE (a)-[:LINK {w: e.weight}]->(b)`)
}

func (d dataset) asNodes(t *testing.T, server *neotest.Server) {
	t.Helper()
	d.create(t, server, `CREATE (s:Set {w: e.weight}) WITH s, e UNWIND e.members AS key MATCH (n:Item {key: key}) CREATE (n)-[:IN]->(s)`)
}

// create gives each node a name, and the first letter of its key as its region.
func (d dataset) create(t *testing.T, server *neotest.Server, eachHyperedge string) {
	t.Helper()
	var rows []graphdb.Params
	for _, e := range d {
		rows = append(rows, graphdb.Params{"members": e.members, "weight": e.weight})
	}
	params := graphdb.Params{"rows": rows}
	server.Exec(t, `UNWIND $rows AS e UNWIND e.members AS key WITH DISTINCT key
		MERGE (:Item {key: key, name: 'Item ' + key, region: left(key, 1)})`, params)
	server.Exec(t, "UNWIND $rows AS e "+eachHyperedge, params)
}

// lines returns the rows of a query as sorted text.
func lines(t *testing.T, server *neotest.Server, query string) []string {
	t.Helper()
	var all []string
	for _, row := range server.Exec(t, query) {
		var cells []string
		for i := range row.Columns() {
			cells = append(cells, row.At(i).String())
		}
		all = append(all, strings.Join(cells, " "))
	}
	slices.Sort(all)
	return all
}

// everything returns the whole content and schema of the database.
func everything(t *testing.T, server *neotest.Server) []string {
	t.Helper()
	return slices.Concat(
		lines(t, server, "MATCH (n) RETURN elementId(n), labels(n), properties(n)"),
		lines(t, server, "MATCH (a)-[r]->(b) RETURN elementId(a), type(r), properties(r), elementId(b)"),
		lines(t, server, "SHOW INDEXES YIELD name"),
		lines(t, server, "SHOW CONSTRAINTS YIELD name"))
}
