package core_test

import (
	"slices"
	"testing"

	"densejob/core"
	"densejob/hypergraph"
)

// cliques returns a sparse crowd with separate cliques of the given sizes.
func cliques(t *testing.T, sizes ...int) (*hypergraph.Index, [][]hypergraph.Node) {
	w := newWorld(1, 2000)
	w.chancePairs(1000, 1)
	var groups [][]hypergraph.Node
	for _, size := range sizes {
		groups = append(groups, w.fresh(size))
		w.clique(groups[len(groups)-1])
	}
	return w.index(t), groups
}

func resultOf(t *testing.T, h *hypergraph.Index, opts core.Options) core.Result {
	t.Helper()
	result, err := core.Solve(t.Context(), h, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func lists(found []core.Community, members []hypergraph.Node) bool {
	return slices.ContainsFunc(found, func(c core.Community) bool { return slices.Equal(c.Members, members) })
}

func TestAnExemptCommunityTakesNoPlace(t *testing.T) {
	h, groups := cliques(t, 12, 11, 10, 9)
	for _, score := range []core.Score{core.Value, core.Surprise} {
		exempt := func(members []hypergraph.Node) bool { return len(members) == 11 }
		result := resultOf(t, h, core.Options{Score: score, K: 12, Top: 2, Exempt: exempt})
		if len(result.Communities) != 3 || !result.More {
			t.Fatalf("%s: %d communities, and More is %v", score, len(result.Communities), result.More)
		}
		for i, c := range result.Communities {
			if !slices.Equal(c.Members, groups[i]) || c.Exempt != (i == 1) {
				t.Errorf("%s: rank %d is %v, and Exempt is %v", score, i+1, c.Members, c.Exempt)
			}
		}
	}
}

func TestAStartIsFollowedWhateverItsRank(t *testing.T) {
	h, groups := cliques(t, append(slices.Repeat([]int{8}, 300), 4)...)
	last := groups[300]
	for _, score := range []core.Score{core.Value, core.Surprise} {
		opts := core.Options{Score: score, K: 8, Top: 2}
		if lists(resultOf(t, h, opts).Beyond, last) {
			t.Errorf("%s: the last group is listed unasked", score)
		}
		if opts.Starts = [][]hypergraph.Node{last, nil}; !lists(resultOf(t, h, opts).Beyond, last) {
			t.Errorf("%s: the start is lost", score)
		}
	}
}

func TestEveryPartOfAStartThatHasSplitIsFollowed(t *testing.T) {
	for _, isStillLinked := range []bool{false, true} {
		w := newWorld(1, 2000)
		w.chancePairs(1000, 1)
		for range 300 {
			w.clique(w.fresh(8))
		}
		large, small := w.fresh(6), w.fresh(4)
		w.clique(large)
		w.clique(small)
		scores := []core.Score{core.Value, core.Surprise}
		if isStillLinked {
			w.clique([]hypergraph.Node{large[0], small[0]})
			scores = scores[1:] // By value, they are still one group.
		}
		for _, score := range scores {
			opts := core.Options{Score: score, K: 10, Top: 2, Starts: [][]hypergraph.Node{slices.Concat(large, small)}}
			if beyond := resultOf(t, w.index(t), opts).Beyond; !lists(beyond, large) || !lists(beyond, small) {
				t.Errorf("%s, still linked %v: a part is missing from %v", score, isStillLinked, beyond)
			}
		}
	}
}

func TestOfEqualSetsTheStartStays(t *testing.T) {
	h, groups := cliques(t, 12)
	for _, start := range [][]hypergraph.Node{groups[0][:8], groups[0][4:]} {
		got := resultOf(t, h, core.Options{K: 8, Starts: [][]hypergraph.Node{start}}).Communities[0]
		if !slices.Equal(got.Members, start) {
			t.Errorf("%v became %v", start, got.Members)
		}
	}
}

func TestAllLeavesNothingMore(t *testing.T) {
	h, groups := cliques(t, 9, 8, 7)
	result := resultOf(t, h, core.Options{Score: core.Surprise, K: 20, Top: core.All})
	if result.More || result.Beyond != nil || !lists(result.Communities, groups[2]) {
		t.Errorf("More is %v, with %d communities and %d beyond", result.More, len(result.Communities), len(result.Beyond))
	}
}

func TestAtLimitSaysThatKCutAGroup(t *testing.T) {
	h, _ := cliques(t, 30)
	for k, want := range map[int]bool{20: true, 29: true, 30: false, 100: false} {
		result := resultOf(t, h, core.Options{Score: core.Surprise, K: k})
		if got := result.Communities[0].AtLimit; got != want || (result.LargerK > 30) != want {
			t.Errorf("k = %d: AtLimit is %v, and LargerK %d", k, got, result.LargerK)
		}
	}
}

func TestRequiredNodesOfDifferentGroupsAreFlagged(t *testing.T) {
	w := newWorld(1, 2000)
	w.chancePairs(4000, 1)
	a, b := w.fresh(10), w.fresh(10)
	w.clique(a)
	w.clique(b)
	w.add(1, a[0], b[0])
	for other, want := range map[hypergraph.Node]bool{a[5]: false, b[5]: true} {
		result := resultOf(t, w.index(t), core.Options{Score: core.Surprise, K: 30, Contains: []hypergraph.Node{a[3], other}})
		if result.RequiredApart != want {
			t.Errorf("with %d, RequiredApart is %v", other, result.RequiredApart)
		}
	}
}
