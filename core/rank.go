package core

import (
	"context"
	"fmt"
	"math"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/survey"
	"densejob/hypergraph"
)

// ranker finds one community after another. Its problem and rules tighten as
// each is taken.
type ranker struct {
	opts      Options
	p         *model.Problem
	rules     *model.Rules
	extractor *instance.Extractor

	survey    *survey.Survey
	credit    int64               // the work granted since the survey was made
	taken     []hypergraph.Node   // withdrawn, but still counted in the survey's loads
	runnersUp [][]hypergraph.Node // the last rank's good sets

	cutShort bool
}

func newProblem(h *hypergraph.Index, opts Options) *model.Problem {
	shape := map[Objective]model.Shape{Whole: model.Whole, Pairs: model.Pairs, Power: model.Power}[opts.Objective]
	p := &model.Problem{
		H: h, Reward: model.Reward{Shape: shape, Exponent: opts.Power}, Linking: opts.Connectivity.linking(),
		K: min(opts.K, h.Nodes()), ExactSize: opts.ExactSize,
	}
	withdraw(p, opts.Exclude)
	return p
}

// withdraw makes nodes unavailable.
func withdraw(p *model.Problem, nodes []hypergraph.Node) {
	if p.Unavailable == nil && len(nodes) > 0 {
		p.Unavailable = make([]bool, p.H.Nodes())
	}
	for _, v := range nodes {
		p.Unavailable[v] = true
	}
}

// componentSizes returns for each node the size of its component, or 0 if it is
// unavailable.
func componentSizes(p *model.Problem) []int {
	labels, sizes := survey.Components(p), make([]int, p.H.Nodes())
	for _, label := range labels {
		if label >= 0 {
			sizes[label]++
		}
	}
	for v, label := range slices.Backward(labels) { // a label is its least node
		if label >= 0 {
			sizes[v] = sizes[label]
		}
	}
	return sizes
}

func newRanker(h *hypergraph.Index, opts Options) *ranker {
	p := newProblem(h, opts)
	rules := &model.Rules{Required: distinct(opts.Contains), MaxOverlap: opts.MaxOverlap}
	return &ranker{opts: opts, p: p, rules: rules, extractor: instance.NewExtractor(p)}
}

func rank(ctx context.Context, h *hypergraph.Index, opts Options) (Result, error) {
	var result Result
	if opts.ExactSize && opts.K > h.Nodes() {
		return result, nil
	}
	r := newRanker(h, opts)
	for passedOver := 0; len(result.Communities) < opts.Top && passedOver <= maxPassedOver; {
		found := len(result.Communities)
		if found > 0 && r.exhausted(ctx) {
			break
		}
		a := r.next(ctx, found+1)
		if a.Value <= 0 {
			break
		}
		if a.Members = r.pad(ctx, a.Members); len(a.Members) < opts.MinSize {
			r.passOver(a.Members)
			passedOver++
			continue
		}
		c, err := r.finish(a)
		if err != nil {
			return Result{}, err
		}
		if found == 0 {
			result.RatioApplies = !opts.Trim && (a.ratioApplies || c.Bounded && r.extractor.Precision().Meets(c.Value, c.UpperBound))
		}
		result.Communities = r.insert(result.Communities, c)
		r.take(c.Members)
		if opts.Progress != nil {
			opts.Progress(found + 1)
		}
	}
	result.CutShort = r.cutShort
	if opts.Trim && opts.Algorithm == Best {
		result.CutShort = boundTrimmed(ctx, h, opts, result.Communities) || result.CutShort
	}
	return result, nil
}

// exhausted reports whether there is no point in seeking another community.
func (r *ranker) exhausted(ctx context.Context) bool {
	if len(r.rules.Required) > 0 && r.opts.MaxOverlap == 0 {
		return true
	}
	r.cutShort = r.cutShort || ctx.Err() != nil
	return ctx.Err() != nil
}

func (r *ranker) take(members []hypergraph.Node) {
	if r.opts.MaxOverlap > 0 {
		r.rules.Record(members)
	} else {
		withdraw(r.p, members)
		r.taken = members
	}
}

// finish trims or tidies an answer, recounts it, and checks every constraint.
func (r *ranker) finish(a answer) (Community, error) {
	c := Community{Algorithm: a.algorithm, Bounded: r.opts.Algorithm == Best, UpperBound: a.bound}
	c.Members, c.DenserPart = r.shape(a.Members)
	recount := r.p.Recount(c.Members)
	c.Value, c.Contributions = recount.Value, recount.Contributions
	size := len(c.Members)
	if size > r.p.K || r.p.ExactSize && size < r.p.K || len(distinct(c.Members)) < size || !recount.Linked ||
		!r.rules.Allow(c.Members) || slices.ContainsFunc(c.Members, func(v hypergraph.Node) bool { return !r.p.Available(v) }) {
		return c, fmt.Errorf("internal error: %s returned %d nodes that break the constraints; please report this", a.algorithm, size)
	}
	if !r.opts.Trim && math.Abs(c.Value-a.Value) > float64(1e-6*a.Value)+1e-300 || c.Bounded && c.Value > c.UpperBound {
		return c, fmt.Errorf("internal error: %s reported %v with bound %v, but the recount gives %v; please report this",
			a.algorithm, a.Value, a.bound, c.Value)
	}
	return c, nil
}

// insert keeps the communities ranked by value, and their bounds true.
//
// A late find may beat an earlier one. It meets the constraints of that rank
// too, so it takes over that rank's bound. Those that it displaces keep theirs,
// since one more community above them only narrows their choice.
func (r *ranker) insert(ranked []Community, c Community) []Community {
	at := len(ranked)
	for at > 0 && ranked[at-1].Value < c.Value {
		at--
	}
	if at < len(ranked) {
		c.UpperBound = ranked[at].UpperBound
	} else if at > 0 {
		c.UpperBound = min(c.UpperBound, ranked[at-1].UpperBound)
	}
	c.Optimal = c.Bounded && r.extractor.Precision().Meets(c.Value, c.UpperBound)
	return slices.Insert(ranked, at, c)
}
