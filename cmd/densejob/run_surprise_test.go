package main_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core"
	"densejob/finding"
	"densejob/internal/testkit/neotest"
)

func TestSurpriseFindsThePlantedRingsAndClaimsNoBound(t *testing.T) {
	d, planted := rings()
	input := d.file(t)
	o := densejob(t, nil, runWith("--score surprise --k 40 --input", input)...)
	run := o.result(t)
	require.Equal(t, core.Surprise, run.Score)
	require.False(t, run.PaperRatio)
	require.Greater(t, len(run.Communities), len(planted))
	for i, c := range run.Communities {
		require.Nil(t, c.Proof)
		require.Equal(t, i < len(planted), c.Significant)
		require.Positive(t, c.Surprise)
		require.Greater(t, c.Lift, 1.0)
	}
	require.Contains(t, o.stdout, `"significant": false`)
	require.NotContains(t, o.stderr, "--trim")

	config := tempFile(t, "job.yaml", "score: surprise\nsignificant-only: true\nk: 40\n")
	found := densejob(t, nil, runWith("--config", config, "--input", input)...).result(t).Communities
	require.Len(t, found, len(planted))
	for i, c := range found {
		require.ElementsMatch(t, planted[i], c.Members)
	}
}

func TestValueGivesALiftAndNoVerdict(t *testing.T) {
	// Each triangle has half of the degrees, so chance gives it a quarter of the six edges.
	input := append(clique(keys("a", 3)), clique(keys("b", 3))...).file(t)
	o := densejob(t, nil, runWith("--input", input)...)
	require.InDelta(t, 2, o.result(t).Communities[0].Lift, 1e-12)
	require.NotRegexp(t, "surprise|significant|reweight", o.stdout)
}

func TestReweightMayRepeatAndBeTakenBack(t *testing.T) {
	input, config := dataset{{keys("a", 8), 1}}.file(t), tempFile(t, "job.yaml", "reweight: [size]\n")
	for flags, want := range map[string]struct {
		reweight []core.Reweighting
		value    float64
	}{
		"":                                {[]core.Reweighting{core.BySize}, 7 * math.Sqrt2},
		"--reweight=":                     {nil, 1},
		"--reweight hubs --reweight size": {[]core.Reweighting{core.ByHubs, core.BySize}, 7 * math.Sqrt2},
		"--reweight hubs,hubs":            {[]core.Reweighting{core.ByHubs}, 1},
	} {
		run := densejob(t, nil, runWith(flags, "--config", config, "--input", input)...).result(t)
		require.Equal(t, want.reweight, run.Reweight, flags)
		require.InDelta(t, want.value, run.Communities[0].UpperBound, 1e-9, flags)
	}
}

func TestSettingsThatMeanNothingUnderAScoreAreRefused(t *testing.T) {
	input := clique(keys("a", 3)).file(t)
	for flags, want := range map[string]string{
		"--score surprise --node-weight risk": "--node-weight does not go with --score: surprise rates only what links",
		"--score surprise --reweight hubs":    "--score, --reweight: score surprise allows for hubs",
		"--significant-only --score value":    "--significant-only: only score surprise",
		"--reweight hub":                      `did you mean "hubs"?`,
	} {
		densejob(t, nil, runWith(flags, "--input", input)...).requireFailure(t, 2, want)
	}
}

func TestANightWithoutFindingsPublishesAnEmptyResult(t *testing.T) {
	server := neotest.Shared(t)
	d, planted := rings()
	d.asRelationships(t, server)
	metrics := filepath.Join(t.TempDir(), "job.prom")
	night := func() outcome {
		return densejob(t, server.Env(), runWith(relationships+"--score surprise --significant-only --k 40 --metrics-file", metrics)...)
	}
	require.Len(t, night().result(t).Communities, len(planted))
	require.InDelta(t, 3, gauges(t, metrics)["densejob_significant_communities"], 0)
	require.Equal(t, []string{"1 15 true true", "2 12 true true", "3 9 true true"}, lines(t, server,
		"MATCH (c:DenseCommunity) WHERE c.upperBound IS NULL RETURN c.rank, c.size, c.significant, c.surprise > 0 AND c.lift > 1"))

	server.Exec(t, "MATCH (:DenseMember)-[r:LINK]-(:DenseMember) DELETE r")
	quiet := night()
	require.Empty(t, quiet.result(t).Communities)
	require.Empty(t, quiet.logged(t, "warn"))
	require.Empty(t, lines(t, server, "MATCH (n:DenseMember|DenseCommunity) RETURN labels(n)"))
	require.Contains(t, gauges(t, metrics), "densejob_significant_communities")
	require.Zero(t, gauges(t, metrics)["densejob_significant_communities"])
	require.Regexp(t, `(?s)"significant": 0,.*"significant": 3,`, densejob(t, server.Env(), "status", "--output=json").stdout)
	require.Contains(t, densejob(t, server.Env(), "status").stdout, "SIGNIFICANT  BEST SURPRISE  NOTE")
}

func TestEvidenceIsTheSameFromAFileAndFromNeo4j(t *testing.T) {
	server := neotest.Shared(t)
	ring := keys("a", 6)
	d := append(randomData(2, keys("n", 300), 150, 3), hyperedge{append(keys("n", 40), ring...), 1})
	for _, members := range [][]string{ring[:4], ring[2:], ring[2:], {"a0", "a5"}, {"a1", "a4", "a5"}} {
		d = append(d, hyperedge{members, 8})
	}
	d.create(t, server, `WITH e, [i IN range(0, size($rows) - 1) WHERE $rows[i] = e] AS same UNWIND same AS i
		MERGE (s:Set {w: e.weight, id: 'e' + i}) WITH s, e UNWIND e.members AS key MATCH (n:Item {key: key}) MERGE (n)-[:IN]->(s)`)
	for _, flags := range []string{"--top 1 --k 6 --effort fast ", "--top 1 --score surprise "} {
		published := densejob(t, server.Env(), runWith(hyperedges+flags)...).result(t).Communities[0].Evidence
		require.Equal(t, finding.Evidence{Name: "e151", Kind: "Set", Weight: 8, Size: 4, Inside: 4, Members: ring[:4]}, published[0])
		require.Equal(t, []string{"[e151 e152 e153 e155 e154 e150] [4 4 4 3 2 6] [4 4 4 3 2 46]"},
			lines(t, server, "MATCH (c:DenseCommunity) RETURN c.evidence, c.evidenceInside, c.evidenceSizes"))
		for i := range published {
			published[i].Kind = "hyperedge"
		}
		require.Equal(t, published, densejob(t, nil, runWith(flags, "--input", d.file(t))...).result(t).Communities[0].Evidence)
	}
	require.NotContains(t, densejob(t, server.Env(), runWith(hyperedges+"--score surprise --hyperedge-name none")...).stdout, "evidence")
	require.Empty(t, lines(t, server, "MATCH (c:DenseCommunity) WHERE c.evidence IS NOT NULL RETURN c.id"))
	densejob(t, nil, runWith("--hyperedge-name id --input", d.file(t))...).requireFailure(t, 2, "needs --hyperedge-label")
}
