//go:build release

package compat_test

import (
	"bufio"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// holdLease stores a lease for the job "held", in the release's format.
const holdLease = `CREATE (:DenseLease {job: 'held', partition: 'north', holder: 'elsewhere:1', runId: 'other', token: 'other',
	acquiredAt: datetime(), expiresAt: datetime() + duration('PT1H')})`

// devices selects the hyperedges that [testJSONFields] adds to the rings.
const devices = " --node-label Account --node-key iban --hyperedge-label Device --hyperedge-name serial"

var arrayIndex = regexp.MustCompile(`/\d+`)

// fields returns each path in a JSON document with its kind of value, such as "/input/nodes number".
func fields(t *testing.T, document string) []string {
	t.Helper()
	found := map[string]bool{}
	for decoder := jsontext.NewDecoder(strings.NewReader(document)); len(found) == 0 || decoder.StackDepth() > 0; {
		within, tokens := decoder.StackIndex(decoder.StackDepth())
		token, err := decoder.ReadToken()
		require.NoError(t, err, document)
		if isName := within == '{' && tokens%2 == 0; !isName && token.Kind() != ']' {
			kind := strings.NewReplacer("true", "boolean", "false", "boolean").Replace(token.Kind().String())
			found[arrayIndex.ReplaceAllString(string(decoder.StackPointer()), "/*")+" "+kind] = true
		}
	}
	return slices.Sorted(maps.Keys(found))
}

func TestJSONFields(t *testing.T) { forEachRelease(t, testJSONFields) }

// jsonWorld empties the database, and fills it for [testJSONFields].
func jsonWorld(t *testing.T, r release, released program) {
	t.Helper()
	server := neotest.Shared(t)
	createRings(t, server)
	server.Exec(t, holdLease)
	server.Exec(t, `MATCH (a:Account)-[:PAID]->(b) CREATE (a)-[:USED]->(:Device {serial: a.iban + b.iban})<-[:USED]-(b)`)
	if r.reviews {
		reviewRings(t, server, released)
		changeRings(t, server)
	}

}

func testJSONFields(t *testing.T, r release) {
	released, current := r.programs(t, neotest.Shared(t).Env())
	lines := append([]string{
		"run --input " + tempFile(t, "loop.csv", "source,target\na,b\nb,b\n"),
		"run --job regions --partition-by region --display-property iban" + rings,
		"status --job regions",
		"status --job held",
		"estimate --partition-by region --max-memory 1GiB" + rings,
	}, r.jsonCommands...)
	// A run prints what has changed since the last, so both programs start from the same database.
	var wanted, compared []string
	jsonWorld(t, r, released)
	for _, line := range lines {
		wanted = append(wanted, released.output(t, line, "--output=json"))
	}
	jsonWorld(t, r, released)
	for i, line := range lines {
		want, got := wanted[i], current.output(t, line, "--output=json")
		assert.Subset(t, fields(t, got), fields(t, want), line)
		assert.Regexp(t, `"schema": ?1\b`, got, line)
		compared = append(compared, fields(t, want)...)
	}

	// Those commands must have made the release print every field that it has.
	for _, file := range r.jsonFiles {
		source, err := os.ReadFile(filepath.Join(r.source(t), file))
		require.NoError(t, err)
		for _, tag := range regexp.MustCompile(`json:"(\w+)`).FindAllStringSubmatch(string(source), -1) {
			assert.Contains(t, strings.Join(compared, "\n"), "/"+tag[1]+" ")
		}
	}
}

func TestCSVColumnsAndGauges(t *testing.T) { forEachRelease(t, testCSVColumnsAndGauges) }

func testCSVColumnsAndGauges(t *testing.T, r release) {
	server := neotest.Shared(t)
	released, current := r.programs(t, server.Env())
	createRings(t, server)
	run := func(p program, source string) (columns, gauges []string) {
		file := filepath.Join(t.TempDir(), "job.prom")
		header, _, _ := strings.Cut(p.output(t, "run --output csv"+source, "--metrics-file", file), "\n")
		metrics, err := os.ReadFile(file)
		require.NoError(t, err)
		return strings.Split(strings.TrimSpace(header), ","), regexp.MustCompile(`(?m)^densejob_\S+`).FindAllString(string(metrics), -1)
	}
	onFile := " --input " + tempFile(t, "edge.csv", "source,target\na,b\n")
	for _, source := range []string{onFile, rings} {
		wantColumns, wantGauges := run(released, source)
		columns, gauges := run(current, source)
		if source == onFile { // A file has no past, so the count of new communities that a release gave for it was wrong.
			wantGauges = slices.DeleteFunc(wantGauges, func(g string) bool { return strings.HasPrefix(g, "densejob_new_communities") })
		}
		assert.Equal(t, wantColumns, columns[:min(len(columns), len(wantColumns))], "new columns go last")
		require.NotEmpty(t, wantGauges)
		assert.Subset(t, gauges, wantGauges)
	}
}

func TestExitCodes(t *testing.T) { forEachRelease(t, testExitCodes) }

func testExitCodes(t *testing.T, r release) {
	server := neotest.Shared(t)
	released, current := r.programs(t, server.Env())
	createRings(t, server)
	server.Exec(t, holdLease)
	edge := tempFile(t, "edge.csv", "source,target\na,b\n")

	for _, c := range []struct {
		name, line string
		code       int
	}{
		{"success", "run --input " + edge, 0},
		{"unwritable output", "run --input " + edge, 1},
		{"bad flag", "run --k many --input " + edge, 2},
		{"no such label", "run --node-label Nothing --relationship PAID", 2},
		{"bad weight", "run --input " + tempFile(t, "bad.csv", "source,target,weight\na,b,-1\n"), 3},
		{"unreachable", "status --uri bolt://127.0.0.1:" + neotest.FreePort(t), 4},
		{"wrong password", "status --password-file " + tempFile(t, "password", "wrong"), 5},
		{"lease held", "run --job held --partition-by region" + rings, 6},
		{"too large", "run --max-memory 1KiB" + rings, 7},
		{"timeout", "run --input - --timeout 100ms", 8},
		{"SIGINT", "run --input -", 130},
		{"SIGTERM", "run --input -", 143},
	} {
		for name, p := range map[string]program{"released": released, "current": current} {
			t.Run(c.name+"/"+name, func(t *testing.T) {
				cmd := p.command(t, c.line)
				if c.code == 1 {
					readOnly, err := os.Open(edge)
					require.NoError(t, err)
					defer func() { _ = readOnly.Close() }()
					cmd.Stdout = readOnly
				}
				_, err := cmd.StdinPipe() // stays open
				require.NoError(t, err)
				stderr, err := cmd.StderrPipe()
				require.NoError(t, err)
				require.NoError(t, cmd.Start())
				var log []string
				for lines := bufio.NewScanner(stderr); lines.Scan(); {
					if log = append(log, lines.Text()); c.code > 128 && len(log) == 1 {
						require.NoError(t, cmd.Process.Signal(syscall.Signal(c.code-128)))
					}
				}
				_ = cmd.Wait() // the exit code tells
				require.Equal(t, c.code, cmd.ProcessState.ExitCode(), log)
			})
		}
	}
}
