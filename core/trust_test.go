package core_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/core"
	"densejob/hypergraph"
)

func TestRelativesAreMembersButNotCore(t *testing.T) {
	w := newWorld(1, 2000)
	w.chancePairs(3000, 0)
	ring := w.fresh(6)
	w.block(ring, 1)
	for _, member := range ring {
		w.clique(append(w.fresh(2), member))
	}
	found := solved(t, w.index(t), core.Options{Score: core.Surprise, K: 60})[0]
	require.Greater(t, len(found.Members), len(ring))
	require.Equal(t, ring, found.Core)
}

func TestACircleOfLargeSumsIsSignificant(t *testing.T) {
	w := newWorld(2, 2000)
	for range 8000 {
		w.add(math.Exp(w.NormFloat64()), w.anyone(0), w.anyone(0))
	}
	circle := w.pick(6)
	for i, account := range circle {
		w.add(4000, account, circle[(i+1)%len(circle)])
	}
	wantFirst(t, solved(t, w.index(t), core.Options{Score: core.Surprise, K: 20, SignificantOnly: true}), 1, circle)
}

func TestALoneRingIsComparedWithThoseWhoShareNothing(t *testing.T) {
	w := newWorld(3, 10)
	for range 40 {
		w.add(1, w.anyone(0), w.anyone(0), w.anyone(0))
	}
	opts := core.Options{Score: core.Surprise, K: 20, SignificantOnly: true}
	require.Empty(t, solved(t, w.index(t), opts))
	opts.Unshared = 10_000
	wantFirst(t, solved(t, w.index(t), opts), 1, []hypergraph.Node{0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
}

// withFaintRings hides sparse rings among chance links.
func withFaintRings(seed uint64) *world {
	w := newWorld(seed, 1500)
	w.chancePairs(3000, 0.2)
	for range 3 {
		w.block(w.pick(24), 0.3)
	}
	return w
}

func TestAShortListIsTheStartOfALongOne(t *testing.T) {
	h := withFaintRings(4).index(t)
	long := solved(t, h, core.Options{Score: core.Surprise, K: 40, Top: 100})
	require.Equal(t, long[:10], solved(t, h, core.Options{Score: core.Surprise, K: 40, Top: 10}))
}

func TestTabuSearchFindsWhatClimbingMisses(t *testing.T) {
	found := solved(t, withFaintRings(5).index(t), core.Options{Score: core.Surprise, K: 40, Top: 3})
	require.True(t, slices.ContainsFunc(found, func(c core.Community) bool { return c.Algorithm == "search" }), found)
}

// Trimming the best seven nodes leaves four that are worth 26, while another four are worth 29.
func TestATrimmedAnswerIsTheBestOfItsSize(t *testing.T) {
	w := newWorld(0, 10)
	for _, e := range [][3]hypergraph.Node{
		{0, 3, 3}, {0, 8, 4}, {0, 9, 6}, {1, 6, 2}, {1, 8, 1}, {1, 9, 5}, {2, 4, 2}, {2, 6, 8},
		{2, 7, 6}, {3, 7, 4}, {3, 8, 3}, {4, 7, 5}, {5, 9, 7}, {6, 7, 8}, {8, 9, 2},
	} {
		w.add(float64(e[2]), e[0], e[1])
	}
	found := solved(t, w.index(t), core.Options{K: 7, Trim: true, MinSize: 4})[0]
	require.Equal(t, []hypergraph.Node{2, 4, 6, 7}, found.Members)
	require.True(t, found.Optimal)
}
