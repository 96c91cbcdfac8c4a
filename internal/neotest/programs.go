package neotest

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Prometheus returns the path of "promtool" or "pushgateway": from the PATH, under
// that name or Debian's, or from where scripts/prometheus.sh unpacks it.
func Prometheus(t testing.TB, program string) string {
	t.Helper()
	cache := cmp.Or(os.Getenv("XDG_CACHE_HOME"), filepath.Join(os.Getenv("HOME"), ".cache"))
	for _, name := range []string{program, "prometheus-" + program, filepath.Join(cache, "densejob", "prometheus", program)} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatalf("this test needs Prometheus's %s; put it on the PATH, or run scripts/prometheus.sh on Debian or Ubuntu", program)
	return ""
}

// FreePort returns a port of 127.0.0.1 that nothing listens on.
func FreePort(t testing.TB) string {
	t.Helper()
	port, err := freePort()
	if err != nil {
		t.Fatal(err)
	}
	return port
}
