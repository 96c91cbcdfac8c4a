package neotest

import (
	"cmp"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
	"github.com/stretchr/testify/require"
)

// Prometheus returns the path of "promtool" or "pushgateway": from the PATH, under
// that name or Debian's, or from where scripts/prometheus.sh unpacks it.
func Prometheus(t testing.TB, program string) string {
	t.Helper()
	skipIfShort(t)
	cache := cmp.Or(os.Getenv("XDG_CACHE_HOME"), filepath.Join(os.Getenv("HOME"), ".cache"))
	for _, name := range []string{program, "prometheus-" + program, filepath.Join(cache, "densejob", "prometheus", program)} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatalf("this test needs Prometheus's %s; run scripts/prometheus.sh, as `make test` does", program)
	return ""
}

// Pushgateway runs a real Pushgateway until the test ends, and returns its URL.
func Pushgateway(t testing.TB) string {
	t.Helper()
	address := "127.0.0.1:" + FreePort(t)
	gateway := exec.CommandContext(t.Context(), Prometheus(t, "pushgateway"),
		"--web.listen-address="+address, "--web.route-prefix=/gateway", "--persistence.file=")
	require.NoError(t, gateway.Start())
	t.Cleanup(func() { _ = gateway.Wait() })
	url := "http://" + address + "/gateway"
	require.Eventually(t, func() bool {
		response, err := http.Get(url + "/-/ready")
		return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
	}, time.Minute, 20*time.Millisecond, "the Pushgateway did not start")
	return url
}

// Scrape returns the gauges of one job and shard, as Prometheus would get them from
// the gateway, by their names without "densejob_".
func Scrape(t testing.TB, gateway, job, shard string) map[string]float64 {
	t.Helper()
	response, err := http.Get(gateway + "/metrics")
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	parser := expfmt.NewTextParser(model.UTF8Validation)
	families, err := parser.TextToMetricFamilies(response.Body)
	require.NoError(t, err)

	gauges := map[string]float64{}
	for name, family := range families {
		for _, metric := range family.Metric {
			labels := map[string]string{}
			for _, label := range metric.Label {
				labels[label.GetName()] = label.GetValue()
			}
			if short, ours := strings.CutPrefix(name, "densejob_"); ours &&
				labels["job"] == "densejob" && labels["job_name"] == job && labels["shard"] == shard {
				gauges[short] = metric.Gauge.GetValue()
			}
		}
	}
	return gauges
}
