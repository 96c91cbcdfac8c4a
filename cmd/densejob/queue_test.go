package main_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/cmd/densejob/internal/report"
	"densejob/finding"
)

const queue = `MATCH (c:DenseCommunity) WHERE c.pendingSince IS NOT NULL RETURN c.memberKeys[0] ORDER BY c.rank`

func suspectKeys(run report.Run) (keys []string) {
	for _, s := range run.Suspects {
		keys = append(keys, s.Key)
	}
	return keys
}

func TestAFindingWaitsUntilSomebodyDecides(t *testing.T) {
	metrics := filepath.Join(t.TempDir(), "metrics")
	d := newDesk(t, "--score surprise --top 3 --metrics-file "+metrics)
	first := d.run("")
	newest := gauges(t, metrics)["densejob_newest_pending_timestamp_seconds"]
	require.Equal(t, first.Communities[0].PendingSince, d.run("").Communities[0].PendingSince)
	require.Equal(t, []float64{3, newest}, []float64{gauges(t, metrics)["densejob_pending_communities"], gauges(t, metrics)["densejob_newest_pending_timestamp_seconds"]})
	d.expect(queue, "a0", "b0", "c0")

	d.on(first.Communities[0].ID, "SET c:DenseConfirmed")
	d.on(first.Communities[1].ID, "SET c:DenseDismissed")
	d.run("--top 1")
	d.expect(queue, "c0")

	d.join("passer", keys("a", 6))
	run := d.run("--top 1 --learn")
	d.expect(queue, "a0", "c0")
	require.Equal(t, 8, run.Known.Cases)
	require.Equal(t, "passer", run.Suspects[0].Key)
	require.Equal(t, 8, d.run("--top 1 --learn").Known.Cases, "a passer-by is never a case")

	d.server.Exec(t, `MATCH (n {key: 'passer'}) SET n:DenseDismissed`)
	run = d.run("--top 1 --learn")
	require.NotContains(t, suspectKeys(run), "passer")
	require.Equal(t, []string{"passer"}, run.Communities[0].Cleared)
	d.expect(queue, "c0")
}

func TestNewCasesReopenADismissedRingAndItsMembersLeadTheSuspects(t *testing.T) {
	d := newDesk(t, "--top 2 --known n.fraud")
	d.server.Exec(t, `MATCH (n {key: 'x1'}) SET n.fraud = true`)
	d.on(d.run("").Communities[0].ID, "SET c:DenseDismissed")
	d.shows("", "b0 7 same", "c0 6 new")
	d.server.Exec(t, `MATCH (n) WHERE n.key IN ['a0', 'a1', 'a2', 'a3', 'a4'] SET n.fraud = true`)
	for range 2 {
		run := d.run("")
		require.Equal(t, finding.Reopened, run.Communities[0].Review)
		require.Equal(t, "5 of its members have become known cases", run.Communities[0].Reason)
		require.ElementsMatch(t, []string{"a5", "a6", "a7"}, suspectKeys(run)[:3])
	}
	answer := densejob(t, d.server.Env(), append([]string{"explain", "a0"}, strings.Fields(d.flags)...)...)
	require.Regexp(t, `Its risk is [\d.]+: it is a known case`, answer.stdout)
}

func TestDecisionsSurvivePartitioningAndAnEmptyNightOfOneTenant(t *testing.T) {
	d := newDesk(t, "--score surprise --top 3")
	d.server.Exec(t, `MATCH (n:Item) SET n.tenant = CASE WHEN n.key STARTS WITH 'c' OR n.key STARTS WITH 'x1' THEN 'small' ELSE 'large' END`)
	d.on(d.run("").Communities[0].ID, "SET c:DenseDismissed")
	d.flags += "--partition-by tenant --top 1 "
	d.shows("", "b0 7 new", "c0 6 new")

	d.server.Exec(t, `MATCH (a {tenant: 'small'})-[r:LINK]->(b) CREATE (a)-[later:LATER]->(b) SET later = properties(r) DELETE r`)
	densejob(t, d.server.Env(), runWith(d.flags+"--max-drop 0.5")...).requireFailure(t, 3, `partition "small"`)
	d.shows("", "b0 7 same")
	d.server.Exec(t, `MATCH (a)-[later:LATER]->(b) CREATE (a)-[r:LINK]->(b) SET r = properties(later) DELETE later`)
	d.shows("", "b0 7 same", "c0 6 same")
}

func TestUnchangedDataMakesNoNewsAndWipedCasesAreNoticed(t *testing.T) {
	d := newDesk(t, "--top 40 --known n.fraud")
	d.server.Exec(t, `MATCH (n) WHERE n.key IN ['a0', 'b0', 'c0', 'x1', 'x2'] SET n.fraud = true`)
	first := d.run("")
	for _, c := range d.run("").Communities {
		require.Equal(t, finding.Same, c.Change)
	}
	for _, filter := range []string{"--significant-only", "--top 2"} {
		require.Equal(t, first.Known.Weights, d.run(filter+" --dry-run").Known.Weights, filter)
	}

	d.server.Exec(t, `MATCH (n {fraud: true}) SET n.fraud = false`)
	require.Contains(t, fmt.Sprint(densejob(t, d.server.Env(), runWith(d.flags)...).logged(t, "warn")), "the known cases have fallen by 100%")
	d.server.Exec(t, `MATCH (n {fraud: false}) SET n.fraud = true`)
	for _, s := range d.run("").Suspects {
		require.False(t, *s.New, s.Key)
	}
}

func TestForgetRemovesAKeyAndItsNameAndKeepsTheDecision(t *testing.T) {
	d := newDesk(t, "--top 3 --known n.fraud --write-property ring")
	d.server.Exec(t, `MATCH (n {key: 'a1'}) SET n.fraud = true, n.key = 'secret', n.name = 'Mr Secret'`)
	d.on(d.run("").Communities[0].ID, "SET c:DenseConfirmed, c.note = 'kept'")
	d.run("")
	d.server.Exec(t, `MATCH (n {key: 'secret'}) DETACH DELETE n`)
	d.run("")
	require.Contains(t, fmt.Sprint(everything(t, d.server)), "ecret")

	require.Zero(t, densejob(t, d.server.Env(), "forget", "secret").code)
	require.NotContains(t, fmt.Sprint(everything(t, d.server)), "ecret")
	d.run("")
	d.expect(`MATCH (c:DenseCommunity {note: 'kept'}) RETURN c.review`, "confirmed")
}
