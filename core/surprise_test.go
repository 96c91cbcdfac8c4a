package core_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"densejob/core"
	"densejob/core/internal/brute"
	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// bestUndivided returns the most surprise of a feasible set that no partition could
// replace, by trying every set and every partition.
func bestUndivided(x brute.Tiny, score *chance.Score) (best float64) {
	ofParts := make([]float64, x.All+1) // the most evidence of disjoint parts of a set
	evidence := make([]float64, x.All+1)
	x.All.Subsets(func(s brute.Mask) {
		if s.Size() < 2 {
			return
		}
		tally, split := chance.Count(score.Links, s.Nodes()), 0.0
		evidence[s] = max(0, score.LogRatio(tally))
		s.Subsets(func(part brute.Mask) {
			if part.Size() >= 2 && (s&^part).Size() >= 2 {
				split = max(split, ofParts[part]+ofParts[s&^part])
			}
			if part != s {
				ofParts[s] = max(ofParts[s], ofParts[part])
			}
		})
		ofParts[s] = max(ofParts[s], evidence[s], split)
		toSave := map[bool]float64{true: 0.3, false: 0.6}[s.Size() == x.K]
		if x.Feasible(s) && split <= toSave*evidence[s] {
			best = max(best, score.Surprise(tally))
		}
	})
	return best
}

func TestSurpriseMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := brute.Draw(t, brute.Shape{Nodes: 9}).H
		opts := core.Options{Score: core.Surprise, MinSize: 2, K: rapid.IntRange(2, h.Nodes()).Draw(t, "k")}
		result, err := core.Solve(context.Background(), h, opts)
		if err != nil {
			t.Fatal(err)
		}
		got := 0.0
		if len(result.Communities) > 0 {
			got = result.Communities[0].Surprise
		}
		x := brute.New(&model.Problem{H: h, Constraints: model.Constraints{K: opts.K}})
		if want := bestUndivided(x, chance.NewScore(h, 2)); got < want-1e-6 {
			t.Fatalf("found %v, but brute force finds %v", result.Communities, want)
		}
	})
}

func TestSurpriseObeysEveryConstraint(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		h := brute.Draw(t, brute.Shape{Nodes: 12}).H
		nodes := rapid.Permutation((brute.Mask(1)<<h.Nodes() - 1).Nodes()).Draw(t, "nodes")
		opts := core.Options{
			Score: core.Surprise, Top: 4, K: rapid.IntRange(2, h.Nodes()).Draw(t, "k"), Workers: 1,
			Contains: nodes[:rapid.IntRange(0, 2).Draw(t, "required")], Exclude: nodes[2:][:rapid.IntRange(0, 2).Draw(t, "excluded")],
			MaxOverlap: rapid.SampledFrom([]float64{0, 0.34, 0.7}).Draw(t, "overlap"),
		}
		opts.MinSize = rapid.IntRange(1, opts.K).Draw(t, "least size")
		p := &model.Problem{H: h, Constraints: model.Constraints{K: opts.K, MinSize: max(2, opts.MinSize)}}
		p.Withdraw(opts.Exclude)
		x, required := brute.New(p), brute.MaskOf(opts.Contains...)
		allowed := func(s brute.Mask) bool { return x.Feasible(s) && s&required == required }

		result, err := core.Solve(context.Background(), h, opts)
		if errors.Is(err, core.ErrInfeasible) && required != 0 {
			seen["refused"]++
			if hasWeightInside(x, allowed) {
				t.Fatalf("refused although a set exists: %v", err)
			}
			return
		} else if err != nil {
			t.Fatal(err)
		}
		score := chance.NewScore(h, 2)
		for i, c := range result.Communities {
			s := brute.MaskOf(c.Members...)
			if !allowed(s) || c.Bounded || c.Optimal || result.RatioApplies {
				t.Fatalf("community %+v breaks a constraint, or claims a proof", c)
			}
			brute.WantNear(t, "value", c.Value, x.F(s))
			brute.WantNear(t, "surprise", c.Surprise, score.Surprise(chance.Count(score.Links, c.Members)))
			for _, earlier := range result.Communities[:i] {
				shared := (s & brute.MaskOf(earlier.Members...)).Size()
				if earlier.Surprise < c.Surprise || float64(shared) > opts.MaxOverlap*float64(min(s.Size(), len(earlier.Members))) {
					t.Fatalf("%+v may not follow %+v", c, earlier)
				}
				seen["overlap"] += shared
			}
			seen["contains"] += len(opts.Contains)
		}
		opts.Workers = 3
		if again, _ := core.Solve(context.Background(), h, opts); !reflect.DeepEqual(result, again) {
			t.Fatalf("one worker gives %v, and three give %v", result, again)
		}
	})
	brute.WantSeen(t, seen, "refused", "overlap", "contains")
}

func hasWeightInside(x brute.Tiny, allowed func(brute.Mask) bool) (found bool) {
	x.All.Subsets(func(s brute.Mask) { found = found || allowed(s) && chance.Count(x.H, s.Nodes()).Inside > 0 })
	return found
}

func TestOptionsWithoutMeaningAreRefused(t *testing.T) {
	for option, opts := range map[string]core.Options{
		"score":            {K: 5, Score: "lift"},
		"k":                {K: 1, Score: core.Surprise},
		"trim":             {K: 5, Score: core.Surprise, Trim: true},
		"exact-size":       {K: 5, Score: core.Surprise, ExactSize: true},
		"algorithm":        {K: 5, Score: core.Surprise, Algorithm: core.Paper},
		"connectivity":     {K: 5, Score: core.Surprise, Connectivity: core.Tight},
		"reweight":         {K: 5, Score: core.Surprise, Reweight: []core.Reweighting{core.ByHubs}},
		"significant-only": {K: 5, SignificantOnly: true},
	} {
		var refusal *core.OptionError
		if err := opts.Validate(); !errors.As(err, &refusal) || !slices.Contains(refusal.Options, option) {
			t.Errorf("%s: got %v", option, err)
		}
	}
	if err := (core.Options{K: 5, Reweight: []core.Reweighting{"age"}}).Validate(); !errors.Is(err, core.ErrOptions) {
		t.Errorf("an unknown reweighting gives %v", err)
	}
}

func TestSurpriseAnswersWhenTimeIsUp(t *testing.T) {
	w := newWorld(1, 2000)
	w.chancePairs(4000, 0)
	w.clique(w.pick(10))
	result, err := core.Solve(context.Background(), w.index(t), core.Options{Score: core.Surprise, K: 30, Top: 5, TimeLimit: time.Nanosecond})
	if err != nil || !result.CutShort || len(result.Communities) != 1 {
		t.Fatalf("got %+v, %v; want one community, cut short", result, err)
	}
}

func TestReweightingIsSolvedAndProvedInTheNewWeights(t *testing.T) {
	w := newWorld(2, 600)
	w.chancePairs(4000, 0.9)
	ring := w.fresh(7)
	w.clique(ring)
	w.add(1, ring[0], 0)
	h := w.index(t)
	opts := core.Options{K: 7}
	plain := solved(t, h, opts)[0]
	opts.Reweight = []core.Reweighting{core.ByHubs, core.BySize}
	c := solved(t, h, opts)[0]
	if slices.Equal(plain.Members, ring) || !slices.Equal(c.Members, ring) || !c.Optimal {
		t.Fatalf("without reweighting %v, with it %+v; want hubs, and then %v proved", plain.Members, c, ring)
	}
	// Six edges meet the member with an outside neighbour, whose neighbourhood has 8 nodes.
	brute.WantNear(t, "value", c.Value, 15+6*7.0/8)
	if want := 21 / (43 * 43 / (4 * chance.TotalWeight(h))); math.Abs(c.Lift-want) > 1e-9*want {
		t.Errorf("lift = %v, want %v from the input's own weights", c.Lift, want)
	}
}

func solved(t *testing.T, h *hypergraph.Index, opts core.Options) []core.Community {
	t.Helper()
	result, err := core.Solve(context.Background(), h, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result.Communities
}
