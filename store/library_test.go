package store

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

// The program of docs/library.md is built as a module of its own, where no internal package can be named.
func TestAnotherModuleLoadsSolvesAndPublishes(t *testing.T) {
	page, err := os.ReadFile("../docs/library.md")
	require.NoError(t, err)
	block := func(language string) string {
		_, rest, found := strings.Cut(string(page), "```"+language+"\n")
		require.True(t, found, language)
		code, _, _ := strings.Cut(rest, "```")
		return code
	}
	sums, err := os.ReadFile("../go.sum")
	require.NoError(t, err)
	module := t.TempDir()
	for name, text := range map[string]string{
		"go.mod":  strings.Replace(block("gomod"), "../densejob", strconv.Quote(neotest.Root()), 1),
		"go.sum":  string(sums),
		"main.go": block("go"),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(module, name), []byte(text), 0o600))
	}

	w := emptyWorld(t)
	w.rows(`UNWIND [[1, 2, 5], [2, 3, 5], [1, 3, 5], [4, 5, 2]] AS payment
		MERGE (a:Account {id: payment[0]}) MERGE (b:Account {id: payment[1]}) CREATE (a)-[:PAID {amount: payment[2]}]->(b)`)
	// -mod=mod adds the requirements as go mod tidy does, but fetches no dependency's tests.
	program := exec.CommandContext(t.Context(), "go", "run", "-mod=mod", ".")
	var complaints strings.Builder
	program.Dir, program.Env, program.Stderr = module, append(w.server.Env(), "GOWORK=off"), &complaints
	output, err := program.Output()
	require.NoError(t, err, complaints.String())

	require.Equal(t, FirstID(rings, []string{"1", "2", "3"})+" 15\n"+FirstID(rings, []string{"4", "5"})+" 2\n", string(output))
	w.expect(`MATCH (n:Suspect)-[:IN_DENSE_COMMUNITY]->(c) RETURN n.id, c.rank ORDER BY n.id`, "1 1", "2 1", "3 1", "4 2", "5 2")
	w.leaseIsFree()
}
