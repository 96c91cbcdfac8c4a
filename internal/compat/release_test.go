//go:build release

// Package compat_test holds this checkout to what the release promised: its Go
// names, its command line and what it stored in Neo4j. The tests take the release
// from the repository's history, so `make test-release` runs them, not `make test`.
package compat_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/neotest"
)

func TestMain(m *testing.M) { neotest.Main(m) }

// releaseSource returns the folder of the release's source.
func releaseSource(t *testing.T) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), filepath.Join(neotest.Root(), "scripts", "release-source.sh"))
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
func programs(t *testing.T, env []string) (released, current program) {
	t.Helper()
	source := releaseSource(t)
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
