package main_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/finding"

	"densejob/internal/testkit/neotest"
)

func TestJSONHasTheContractsFields(t *testing.T) {
	input := tempFile(t, "edges.csv", "source,target,weight\na,b,1\nb,a,2\nb,c,3\nc,c,9\n")
	o := densejob(t, nil, runWith("--k 3 --algorithm paper --job mine --input", input)...)
	run := o.result(t)
	for _, field := range strings.Fields(`schema job run_id input nodes hyperedges pins rank merged skipped
		seconds load solve write communities id size value density algorithm members`) {
		require.Contains(t, o.stdout, strconv.Quote(field)+":")
	}
	require.NotContains(t, o.stdout, "upper_bound")
	require.Equal(t, "mine", run.Job)
	in := run.Input
	require.Equal(t, []int{3, 2, 4, 2, 1, 1}, []int{in.Nodes, in.Hyperedges, in.Pins, in.Rank, in.Merged, in.Skipped["self_loop"]})
	require.Len(t, run.Communities, 1)
	c := run.Communities[0]
	require.Equal(t, []string{"a", "b", "c"}, c.Members)
	require.Equal(t, []float64{6, 2, 3, 6, 3}, append([]float64{c.Value, c.Density}, c.Contributions...))
}

func TestInputRuleFlags(t *testing.T) {
	input := tempFile(t, "edges.csv", "source,target,weight\na,b,1\nb,a,2\nb,c,\nc,d,-1\n")
	run := func(flags string) outcome { return densejob(t, nil, runWith(flags, "--input", input)...) }
	run("").requireFailure(t, 3, "--default-weight")
	run("--default-weight 10").requireFailure(t, 3, "--invalid-weights")
	require.InDelta(t, 13, run("--default-weight 10 --invalid-weights skip").result(t).Communities[0].Value, 0)
	require.InDelta(t, 2, run("--default-weight 0 --invalid-weights skip --duplicates max").result(t).Communities[0].Value, 0)
	run("--default-weight 1 --invalid-weights skip --max-memory 1MB").requireFailure(t, 7, "--max-memory")
}

func TestALoneRingAmongUnsharedIdentifiersIsSignificant(t *testing.T) {
	ring := "hyperedge,node\n"
	for i := range 24 {
		ring += fmt.Sprintf("id%d,c%d\n", i/3, (i/3+i%3)%8)
	}
	unshared := ""
	for i := range 50 {
		unshared += fmt.Sprintf("own%d,honest%d\n", i, i)
	}
	significant := func(rows string) []finding.Finding {
		return densejob(t, nil, runWith("--significant-only --input", tempFile(t, "pins.csv", rows))...).result(t).Communities
	}
	found := significant(ring + unshared)
	require.Len(t, found, 1)
	require.ElementsMatch(t, []string{"c0", "c1", "c2", "c3", "c4", "c5", "c6", "c7"}, found[0].Members)
	require.Empty(t, significant(ring), "without other clients there is nobody to differ from")
}

func TestRowsThatWereExportedTwiceGetAWarning(t *testing.T) {
	rows := ""
	for i := range 90 {
		rows += fmt.Sprintf("id#%d,c%d\n", i/3, i*i%47+47*(i%3))
	}
	warnings := func(rows string) string {
		o := densejob(t, nil, runWith("--score surprise --k 40 --input", tempFile(t, "pins.csv", "hyperedge,node\n"+rows))...)
		return strings.Join(o.logged(t, "warn"), "\n")
	}
	require.NotContains(t, warnings(rows), "--duplicates max")
	require.Contains(t, warnings(rows+strings.ReplaceAll(rows, "id#", "copy#")), "--duplicates max")
}

// gauges returns the values in a metrics file by name, without regard to labels.
func gauges(t *testing.T, path string) map[string]float64 {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	values := map[string]float64{}
	for line := range strings.Lines(string(content)) {
		if name, rest, ok := strings.Cut(line, "{"); ok {
			values[name], err = strconv.ParseFloat(strings.Fields(rest)[1], 64)
			require.NoError(t, err)
		}
	}
	return values
}

func TestMetricsOutliveFailuresAndDryRuns(t *testing.T) {
	path, input := filepath.Join(t.TempDir(), "job.prom"), clique(keys("a", 4)).file(t)
	env := append(neotest.CleanEnv(), "DENSEJOB_METRICS_FILE="+path)
	densejob(t, env, runWith("--input", input)...).result(t)
	good := gauges(t, path)
	require.Positive(t, good["densejob_last_success_timestamp_seconds"])
	require.InDelta(t, 6, good["densejob_best_value"], 0)
	require.InDelta(t, 12, good["densejob_input_pins"], 0)

	densejob(t, env, runWith("--dry-run --input", input)...).result(t)
	require.Equal(t, good, gauges(t, path))

	densejob(t, env, runWith("--input", tempFile(t, "empty.csv", "source,target\n"))...).requireFailure(t, 3, "--allow-empty")
	failed := gauges(t, path)
	require.Greater(t, failed["densejob_last_run_timestamp_seconds"], good["densejob_last_run_timestamp_seconds"])
	good["densejob_last_run_exit_code"], good["densejob_last_run_timestamp_seconds"] = 3, failed["densejob_last_run_timestamp_seconds"]
	require.Greater(t, failed["densejob_last_start_timestamp_seconds"], good["densejob_last_start_timestamp_seconds"])
	good["densejob_last_start_timestamp_seconds"] = failed["densejob_last_start_timestamp_seconds"]
	require.Equal(t, good, failed)

	unwritable := densejob(t, env, runWith("--input", input, "--metrics-file", filepath.Join(path, "below"))...)
	unwritable.result(t)
	require.Contains(t, unwritable.logged(t, "warn")[0], "cannot write the metrics file")
}

func TestMetricsReachAPushgateway(t *testing.T) {
	pushed := make(chan string, 2)
	gateway := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, password, _ := r.BasicAuth()
		pushed <- r.Method + " " + password + " " + r.URL.Path
	}))
	defer gateway.Close()
	env := append(neotest.CleanEnv(), "DENSEJOB_PUSHGATEWAY="+strings.Replace(gateway.URL, "://", "://ops:hunter2@", 1))
	densejob(t, env, runWith("--job rings --input", clique(keys("a", 4)).file(t))...).result(t)
	require.Len(t, pushed, 2)
	const group = "/metrics/job/densejob/job_name@base64/cmluZ3M/shard@base64/MC8x" // rings, 0/1
	require.Equal(t, "POST hunter2 "+group, <-pushed, "at the start")
	require.Equal(t, "PUT hunter2 "+group, <-pushed, "after the success")
}

// rings returns cliques of 15, 12 and 9 nodes planted in a sparse connected graph.
func rings() (dataset, [][]string) {
	planted := [][]string{keys("a", 15), keys("b", 12), keys("c", 9)}
	background := keys("n", 400)
	var d dataset
	for _, e := range randomData(1, slices.Concat(background, planted[0], planted[1], planted[2]), 500, 2) {
		d = append(d, hyperedge{e.members, 1})
	}
	for _, ring := range planted {
		d = append(append(d, clique(ring)...), hyperedge{[]string{ring[0], background[0]}, 1})
	}
	return d, planted
}

func TestTrimReturnsExactlyThePlantedRings(t *testing.T) {
	d, planted := rings()
	input := d.file(t)
	padded := densejob(t, nil, runWith("--k 40 --top 1 --input", input)...)
	require.Equal(t, 40, padded.result(t).Communities[0].Size)
	require.Contains(t, padded.stderr, "--trim")

	trimmed := densejob(t, nil, runWith("--k 40 --top 3 --trim --input", input)...)
	found := trimmed.result(t).Communities
	require.Len(t, found, 3)
	for i, c := range found {
		require.ElementsMatch(t, planted[i], c.Members)
		require.GreaterOrEqual(t, c.UpperBound, c.Value)
	}
	require.NotContains(t, trimmed.stderr, "--trim")
	require.GreaterOrEqual(t, densejob(t, nil, runWith("--k 40 --top 1 --trim --min-size 18 --input", input)...).result(t).Communities[0].Size, 18)
}

func TestContainsAndExclude(t *testing.T) {
	d, planted := rings()
	input := d.file(t)
	run := func(flags string) outcome {
		return densejob(t, nil, runWith("--top 1 --effort fast "+flags, "--input", input)...)
	}
	require.ElementsMatch(t, planted[2], run("--k 9 --contains c3").result(t).Communities[0].Members)
	require.Subset(t, run("--k 9 --contains c3 --contains b5").result(t).Communities[0].Members, []string{"c3", "b5"})
	run("--contains nobody").requireFailure(t, 3, `"nobody"`)

	o := run("--k 14 --exclude a7 --exclude nobody")
	require.ElementsMatch(t, slices.Delete(planted[0], 7, 8), o.result(t).Communities[0].Members)
	require.Len(t, o.logged(t, "warn"), 1)
	require.Contains(t, o.logged(t, "warn")[0], `"nobody"`)
}

func TestMaxHyperedgeSizeDropsCatchAlls(t *testing.T) {
	input := append(clique(keys("a", 4)), hyperedge{keys("n", 6), 100}).file(t)
	require.InDelta(t, 100, densejob(t, nil, runWith("--k 6 --input", input)...).result(t).Communities[0].Value, 0)
	run := densejob(t, nil, runWith("--k 6 --max-hyperedge-size 5 --input", input)...).result(t)
	require.Equal(t, keys("a", 4), run.Communities[0].Members)
	require.Equal(t, map[string]int{"too_large": 1}, run.Input.Skipped)
}

func TestMaxOverlapLetsOnePersonBeInTwoRings(t *testing.T) {
	first, second := append(keys("a", 5), "both"), append(keys("b", 5), "both")
	input := append(clique(first), clique(second)...).file(t)
	disjoint := densejob(t, nil, runWith("--k 6 --top 2 --input", input)...).result(t).Communities
	require.NotContains(t, disjoint[1].Members, "both")
	shared := densejob(t, nil, runWith("--k 6 --top 2 --max-overlap 0.2 --input", input)...).result(t).Communities
	require.ElementsMatch(t, [][]string{first, second}, [][]string{shared[0].Members, shared[1].Members})
}

func TestAnUnanswerableQuestionIsExplained(t *testing.T) {
	input := dataset{{keys("a", 5), 1}}.file(t)
	densejob(t, nil, runWith("--k 6 --exact-size --input", input)...).requireFailure(t, 3, "6")
	o := densejob(t, nil, runWith("--k 4 --input", input)...)
	require.Empty(t, o.result(t).Communities)
	require.Contains(t, o.logged(t, "warn")[0], "--objective pairs")
}

func TestTheReportStatesEveryConstraint(t *testing.T) {
	input, page := clique(keys("a", 5)).file(t), tempFile(t, "report.html", "")
	for flags, want := range map[string]string{
		"--k 3": "<dd>At most 3 members; with the most weight; connected</dd>",
		"--k 3 --exact-size --objective power --power 3": "Exactly 3 members; with the most weight; objective power, with the exponent 3;",
		"--trim --min-size 2 --max-overlap 0.5":          "size; not trimmed below 2; overlap up to 0.5</dd>",
		"--contains a1 --exclude a2 --exclude <b>":       "; with a1; without a2, &lt;b&gt;</dd>",
	} {
		densejob(t, nil, runWith(flags, "--input", input, "--report", page)...).result(t)
		require.Contains(t, contentOf(t, page), want)
	}
}
