package metrics

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/finding"
)

func success() Run {
	return Run{Job: `a "b"`, Shard: "1/4", Started: time.Unix(900, 0), Ended: time.Unix(1000, 0), Result: report.Run{
		Outcome: report.Outcome{
			Input:   report.Input{Nodes: 5, Hyperedges: 7, Pins: 14, Skipped: map[string]int{"a": 1, "b": 2}},
			Seconds: report.Seconds{Load: 1.5, Solve: 2, Write: 3},
		},
		Communities: []finding.Finding{{Value: 4}, {Value: 9, Proof: &finding.Proof{Gap: 0.25}}},
	}}
}

func failure() Run {
	run := success()
	run.Started, run.Ended, run.ExitCode, run.Result = time.Unix(1900, 0), time.Unix(2000, 0), 4, report.Run{}
	return run
}

func running() Run {
	return Run{Job: success().Job, Shard: success().Shard, Started: time.Unix(2900, 0)}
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

func TestAStartChangesOneGaugeOfTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "densejob.prom")
	require.NotContains(t, written(t, path, running()), "last_run")
	before := written(t, path, success())
	require.Contains(t, before, "\ndensejob_last_start_timestamp_seconds 900\n")
	require.Equal(t, strings.Replace(before, " 900\n", " 2900\n", 1), written(t, path, running()))
}

func TestNoGapWithoutABound(t *testing.T) {
	run := success()
	run.Result.Communities = nil
	content := written(t, filepath.Join(t.TempDir(), "m.prom"), run)
	require.Contains(t, content, "\ndensejob_best_value 0\n")
	require.NotContains(t, content, "gap")
}

func TestSignificantCommunitiesAreCountedUnderSurpriseOnly(t *testing.T) {
	path, run := filepath.Join(t.TempDir(), "m.prom"), success()
	run.Result.Score, run.Result.Communities = core.Surprise, []finding.Finding{
		{Value: 2, Verdict: &finding.Verdict{Surprise: 8, Significant: true}}, {Value: 9, Verdict: &finding.Verdict{Surprise: 1}},
	}
	content := written(t, path, run)
	require.Contains(t, content, "\ndensejob_significant_communities 1\n")
	require.Contains(t, content, "\ndensejob_best_value 2\n")
	run.Result.Communities = nil
	require.Contains(t, written(t, path, run), "\ndensejob_significant_communities 0\n")
	require.NotContains(t, written(t, path, success()), "significant")
}
