package neotest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

// Root returns the directory of the checkout.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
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
