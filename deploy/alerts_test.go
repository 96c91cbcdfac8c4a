package deploy_test

import (
	"os/exec"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/testkit/neotest"
)

func TestAlerts(t *testing.T) {
	for _, args := range [][]string{{"check", "rules", "alerts.yaml"}, {"test", "rules", "testdata/alerts.yaml"}} {
		output, err := exec.CommandContext(t.Context(), neotest.Prometheus(t, "promtool"), args...).CombinedOutput()
		require.NoError(t, err, string(output))
	}
}

func TestAlertsUseTheJobsGauges(t *testing.T) {
	names := regexp.MustCompile(`densejob_\w+`).FindAllString(read(t, "alerts.yaml"), -1)
	require.NotEmpty(t, names)
	for _, name := range names {
		require.Contains(t, read(t, "../cmd/densejob/internal/metrics/metrics.go"), `"`+name+`"`)
	}
}
