package store

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// surprising is groups ranked by surprise, of which the first is significant.
func surprising(words ...string) Result {
	result := groups(words...)
	result.BySurprise = true
	for i := range result.Communities {
		c := &result.Communities[i]
		c.Lift, c.Surprise, c.Significant = new(40.0), 8/float64(i+1), i == 0
		c.Evidence = []Evidence{{Name: "d1", Kind: "Device", Weight: 1.5, Size: 3, Inside: 2}}
	}
	return result
}

func reweighted(words ...string) Result {
	result := groups(words...)
	result.Reweight = []string{"hubs"}
	for i := range result.Communities {
		result.Communities[i].Lift, result.Communities[i].UpperBound = new(3.0), new(9.0)
	}
	return result
}

func TestAChangeOfScoreLeavesNothingStale(t *testing.T) {
	const scores = ` RETURN c.rankedBy, c.lift, c.surprise, c.significant, c.upperBound, c.optimal, c.reweight,
		c.evidence, c.evidenceKinds, c.evidenceWeights, c.evidenceSizes, c.evidenceInside ORDER BY c.rankedBy, c.rank`
	const byValue = "value 3 null null 9 false [hubs] null null null null null"
	bySurprise := []string{"surprise 40 8 true null null null [d1] [Device] [1.5] [3] [2]", "surprise 40 4 false null null null [d1] [Device] [1.5] [3] [2]"}
	w := newWorld(t)
	first := w.publish(rings, reweighted("abc"))
	w.expect(`MATCH (c:DenseCommunity)`+scores, byValue)
	require.Equal(t, first[0].ID, w.publish(rings, surprising("abc", "de"))[0].ID)
	w.expect(`MATCH (c:DenseCommunity)`+scores, bySurprise...)
	w.publish(rings, reweighted("abc"))
	w.expect(`MATCH (c:DenseCommunity)`+scores, byValue)
	w.expect(`MATCH (c:DensePastCommunity)`+scores, append(bySurprise, byValue)...)

	status, err := Status(t.Context(), w.db, rings.Job)
	require.NoError(t, err)
	require.False(t, status.Runs[0].BySurprise)
	require.True(t, status.Runs[1].BySurprise)
	require.Equal(t, 1, status.Runs[1].Significant)
	require.InDelta(t, 8, status.Runs[1].BestSurprise, 0)

	w.clean(rings)
	w.expect(`MATCH (n:!Account) RETURN labels(n)`)
}

func TestNotesOnAnOlderReleasesCommunitiesKeepTheirText(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("abc", "de"))
	w.rows(`MATCH (c:DenseCommunity) REMOVE c.rankedBy, c.densejobProperties SET c.evidence = 'case ' + c.rank, c.significant = 'very'`)
	for range 2 {
		w.publish(rings, surprising("abc"))
		w.expect(`MATCH (c:DenseCommunity) RETURN c.userEvidence, c.userSignificant, c.userLift, c.evidence`, "case 1 very null [d1]")
		w.expect(`MATCH (c:DenseRetiredCommunity) RETURN c.evidence, c.significant`, "case 2 very")
	}
	w.rows(`MATCH (run:DenseRun {sequence: 3}) SET run.evidence = 'kept'`)
	w.clean(rings)
	w.expect(`MATCH (n:!Account) RETURN coalesce(n.userEvidence, n.evidence) AS note ORDER BY note`, "case 1", "case 2", "kept")
}
