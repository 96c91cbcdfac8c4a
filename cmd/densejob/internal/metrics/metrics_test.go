package metrics

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/cmd/densejob/internal/report"
)

func success() Run {
	return Run{Job: `a "b"`, Shard: "1/4", Ended: time.Unix(1000, 0), Result: report.Run{
		Outcome: report.Outcome{
			Input:   report.Input{Nodes: 5, Hyperedges: 7, Pins: 14, Skipped: map[string]int{"a": 1, "b": 2}},
			Seconds: report.Seconds{Load: 1.5, Solve: 2, Write: 3},
		},
		Communities: []report.Community{{Value: 4}, {Value: 9, Proof: &report.Proof{Gap: 0.25}}},
	}}
}

func failure() Run {
	run := success()
	run.Ended, run.ExitCode, run.Result = time.Unix(2000, 0), 4, report.Run{}
	return run
}

// written returns the file after the run, without the labels that all its gauges share.
func written(t *testing.T, path string, run Run) string {
	t.Helper()
	require.NoError(t, WriteFile(path, run))
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.NewReplacer(`{job_name="a \"b\"",shard="1/4"}`, "", `job_name="a \"b\"",`, "", `,shard="1/4"`, "").Replace(string(content))
}

func TestFileKeepsTheLastSuccessThroughFailures(t *testing.T) {
	path := filepath.Join(t.TempDir(), "densejob.prom")
	require.NotContains(t, written(t, path, failure()), "last_success")

	for _, run := range []Run{success(), failure(), failure()} {
		content := written(t, path, run)
		want := []string{"last_run_exit_code 0", "last_run_timestamp_seconds 1000"}
		if run.ExitCode != 0 {
			want = []string{"last_run_exit_code 4", "last_run_timestamp_seconds 2000"}
		}
		for _, line := range append(want, "last_success_timestamp_seconds 1000", `phase_seconds{phase="load"} 1.5`,
			"input_nodes 5", "input_hyperedges 7", "input_pins 14", "input_skipped 3",
			"communities 2", "best_value 9", "best_gap_ratio 0.25") {
			require.Contains(t, content, "\ndensejob_"+line+"\n")
		}
	}
	files, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	require.Len(t, files, 1, "a temporary file is left")
}

func TestNoGapWithoutABound(t *testing.T) {
	run := success()
	run.Result.Communities = nil
	content := written(t, filepath.Join(t.TempDir(), "m.prom"), run)
	require.Contains(t, content, "\ndensejob_best_value 0\n")
	require.NotContains(t, content, "gap")
}

func TestPushReplacesTheGroupOnlyAfterSuccess(t *testing.T) {
	type request struct{ method, path, password, body string }
	requests := make(chan request, 1)
	gateway := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_, password, _ := r.BasicAuth()
		requests <- request{r.Method, r.URL.Path, password, string(body)}
	}))
	defer gateway.Close()

	require.NoError(t, Push(t.Context(), strings.Replace(gateway.URL, "://", "://ops:s%2Fcret@", 1), success()))
	got := <-requests
	require.Equal(t, http.MethodPut, got.method)
	require.Equal(t, "s/cret", got.password)
	require.Contains(t, got.path, "/metrics/job/densejob/")
	require.Contains(t, got.path, "/shard@base64/MS80")
	require.Contains(t, got.body, "densejob_last_success_timestamp_seconds")

	require.NoError(t, Push(t.Context(), gateway.URL, failure()))
	got = <-requests
	require.Equal(t, http.MethodPost, got.method)
	require.Contains(t, got.body, "densejob_last_run_exit_code")
	require.NotContains(t, got.body, "last_success")
}

func TestPushErrorsHoldNoPassword(t *testing.T) {
	gateway := httptest.NewServer(http.NotFoundHandler())
	defer gateway.Close()
	err := Push(t.Context(), strings.Replace(gateway.URL, "://", "://ops:hunter2@", 1), success())
	require.ErrorContains(t, err, "404")
	require.NotContains(t, err.Error(), "hunter2")
}
