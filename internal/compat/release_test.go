//go:build release

// Package compat_test holds this checkout to what the release promised: its Go
// names, its command line and what it stored in Neo4j. The tests take the release
// from the repository's history, so `make test-release` runs them, not `make test`.
package compat_test

import (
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
