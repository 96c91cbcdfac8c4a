package neotest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

// Root returns the directory of the checkout.
func Root() string { return root }

// root is found before any test can change the working directory.
var root = findRoot()

// findRoot returns the nearest directory at or above the working directory that
// holds a go.mod. The path of this source file would not do, since -trimpath removes it.
func findRoot() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	return "."
}

// CleanEnv returns the environment without any setting of the job, so that a
// test cannot reach the developer's own database.
func CleanEnv() []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "NEO4J_") || strings.HasPrefix(entry, "DENSEJOB_")
	})
}

var build = sync.OnceValues(func() (string, error) {
	path := filepath.Join(scratch, "densejob")
	cmd := exec.Command("go", "build", "-o", path, "./cmd/densejob")
	cmd.Dir = Root()
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building densejob: %w\n%s", err, output)
	}
	return path, nil
})

// Binary returns the path of the densejob command, built once per package.
func Binary(t testing.TB) string {
	t.Helper()
	if scratch == "" {
		t.Fatal("call neotest.Main from TestMain")
	}
	path, err := build()
	if err != nil {
		t.Fatal(err)
	}
	return path
}
