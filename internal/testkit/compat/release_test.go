//go:build release

// Package compat_test holds this checkout to what each release promised: its Go
// names, its command line and what it stored in Neo4j. The tests take the releases
// from the repository's history, so `make test-release` runs them, not `make test`.
package compat_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

func TestMain(m *testing.M) { neotest.Main(m) }

// A release is a commit that later ones must stay compatible with.
type release struct {
	commit   string
	packages []string // the public ones
	// jsonFiles declare the fields of its JSON, and jsonCommands make it print those that [testJSONFields] does not.
	jsonFiles, jsonCommands []string
	// modes holds the flags for each way of publishing that it added.
	modes map[string]string
	// reviews says that it has decisions, known cases and suspects.
	reviews bool
}

var releases = []release{
	{
		commit:    "b5da7b1c6a7d52d4bad00ab0fd69ee44b2c763ba",
		packages:  []string{"config", "connectivity", "core", "hypergraph", "loader", "store"},
		jsonFiles: []string{"internal/report/run.go", "cmd/densejob/status.go", "cmd/densejob/estimate.go"},
	},
	{
		commit:   "5a248c6409cdd8912e828c33a50f46456f3e5fc2",
		packages: []string{"config", "connectivity", "core", "database", "hypergraph", "loader", "store"},
		jsonFiles: []string{
			"cmd/densejob/internal/report/run.go", "cmd/densejob/internal/report/evidence.go",
			"cmd/densejob/status.go", "cmd/densejob/estimate.go",
		},
		jsonCommands: []string{
			"run --dry-run --reweight hubs" + rings,
			"run --job shared --score surprise" + devices,
			"status --job shared",
		},
		modes: map[string]string{"by surprise": rings + " --score surprise", "reweighted": rings + " --reweight hubs"},
	},
	{
		commit:   "e12b9466beb0d4be4696a8d9b2c6edf375ae96fb",
		packages: []string{"config", "connectivity", "core", "core/risk", "database", "finding", "hypergraph", "loader", "store"},
		jsonFiles: []string{
			"cmd/densejob/internal/report/run.go", "cmd/densejob/internal/report/explanation.go",
			"cmd/densejob/status.go", "cmd/densejob/estimate.go",
			"finding/evidence.go", "finding/finding.go", "finding/review.go", "finding/suspicion.go",
			"core/risk/check.go", "core/risk/risk.go",
		},
		jsonCommands: []string{
			"run --dry-run --reweight hubs" + rings,
			"run --job shared --score surprise" + devices,
			"status --job shared",
			"run --dry-run --display-property iban" + reviewed,
			"run --dry-run --partition-by region --known n.fraud" + rings,
			"explain a2 --display-property iban" + reviewed,
			"explain b2" + reviewed,
			"explain a2 --job unpublished --known n.fraud" + rings,
			"explain a3 --job unpublished --known n.fraud" + rings,
			"explain a2 --job unpublished --score surprise" + devices,
			"explain nobody" + rings,
			"explain 1 --job seats --partition-by ring --node-key seat" + keylessRings,
		},
		modes: map[string]string{
			"by surprise":     rings + " --score surprise",
			"with a property": rings + " --write-property community",
		},
		reviews: true,
	},
}

func forEachRelease(t *testing.T, test func(*testing.T, release)) {
	for _, r := range releases {
		t.Run(r.commit[:7], func(t *testing.T) { test(t, r) })
	}
}

// source returns the folder of the release's source.
func (r release) source(t *testing.T) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), filepath.Join(neotest.Root(), "scripts", "release-source.sh"), r.commit)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	folder, err := cmd.Output()
	require.NoError(t, err, stderr.String())
	return strings.TrimSpace(string(folder))
}

// A program is a densejob binary with the environment to run it in.
type program struct {
	path string
	env  []string
}

// programs returns the release's binary and this checkout's.
func (r release) programs(t *testing.T, env []string) (released, current program) {
	t.Helper()
	source := r.source(t)
	build := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", "densejob", "./cmd/densejob")
	build.Dir = source // the binary stays there, so Go links it only once
	output, err := build.CombinedOutput()
	require.NoError(t, err, string(output))
	return program{filepath.Join(source, "densejob"), env}, program{neotest.Binary(t), env}
}

// command splits line at spaces, and appends more as it is.
func (p program) command(t *testing.T, line string, more ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), p.path, append(strings.Fields(line), more...)...)
	cmd.Env = p.env
	return cmd
}

// output requires success, and returns the standard output.
func (p program) output(t *testing.T, line string, more ...string) string {
	t.Helper()
	cmd := p.command(t, line, more...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	require.NoError(t, err, "%s\n%s", cmd, &stderr)
	return string(stdout)
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}
