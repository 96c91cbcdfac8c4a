package store

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/finding"
)

func (w world) replace(scope Scope, result Result) Receipt {
	w.Helper()
	lease := w.acquire(claimOf(scope))
	receipt, err := lease.Replace(w.Context(), result)
	require.NoError(w, err)
	require.NoError(w, lease.Release())
	return receipt
}

func TestADecisionMadeDuringARunHolds(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("abc", "de"))
	analyst := w.begin(`MATCH (c:DenseCommunity {rank: 1}) SET c:DenseDismissed`)
	published := w.publishLater(rings, groups("abc", "de"))
	w.awaitBlocked()
	require.NoError(t, analyst.commit())
	require.NoError(t, <-published)
	w.expect(currentMembers, "rings 1 [d e]")
	w.expect(`MATCH (c:DenseDismissed:DenseRetiredCommunity) RETURN c.review, c.reviewedKeys`, "dismissed [a b c]")
}

func TestADismissalWithoutKeysDoesNotPassToStrangers(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, w.byElementID(groups("abc")))
	w.rows(`MATCH (c:DenseCommunity) SET c:DenseDismissed`)
	for range 2 {
		require.Equal(t, finding.Dismissed, w.publish(rings, w.byElementID(groups("abc")))[0].News.Review)
	}
	w.rows(`MATCH (n:Account) SET n.key = CASE WHEN n.key < 'd' THEN toUpper(n.key) ELSE n.key END`) // as if their ids were reused
	require.Empty(t, w.publish(rings, w.byElementID(groups("ABC")))[0].News.Review)
}

func TestAGroupIsForgottenAMonthAfterItWasLastMet(t *testing.T) {
	w := newWorld(t)
	w.publish(rings, groups("ab", "cd", "ef", "gh"))
	w.publish(rings, groups())
	w.rows(`MATCH (c:DenseDormantCommunity) SET c.lastSeen = c.lastSeen - duration({days: CASE c.rank WHEN 1 THEN 29 ELSE 31 END})
		WITH c WHERE c.rank = 2 SET c.note = 'mine'`)
	waiting := groups()
	waiting.Unlisted = [][]string{{"e", "f"}}
	w.publish(rings, waiting)
	w.expect(`MATCH (c:DenseDormantCommunity|DenseRetiredCommunity) RETURN c.memberKeys, c.standing, labels(c) ORDER BY c.rank`,
		"[a b] ended [DenseDormantCommunity]", "[c d] ended [DenseRetiredCommunity]", "[e f] waiting [DenseDormantCommunity]")
}

func TestANoteGivesWayOnlyWhenTheJobNeedsItsName(t *testing.T) {
	const notes = `MATCH (c:DenseCommunity)<-[m]-({key: 'a'}) RETURN c.risk, c.userRisk, c.userRisk2, c.review, m.core, m.userCore`
	w := newWorld(t)
	w.publish(rings, groups("abc"))
	w.rows(`MATCH (c:DenseCommunity)<-[m]-() SET c.risk = 'high', c.userRisk = 'low', c.review = 'Monday', m.core = 'boss'`)
	require.Empty(t, w.replace(rings, groups("abc")).Warnings)
	w.expect(notes, "high low null Monday boss null")

	learned := surprising("abc").withoutDeprecated()
	learned.Findings[0].Suspicion, learned.Findings[0].Core = &finding.Suspicion{Risk: 2.5}, []string{"a", "b"}
	require.Equal(t, []string{`the job now writes a property "risk", so your property of that name was renamed to "userRisk2"`}, w.replace(rings, learned).Warnings)
	w.expect(notes, "2.5 low high Monday true boss")
	w.publish(rings, groups("abc"))
	w.expect(notes, "null low high Monday null boss")
	w.expect(`MATCH (c:DensePastCommunity) WHERE c.review IS NOT NULL OR c.risk = 'high' RETURN c`)
}
