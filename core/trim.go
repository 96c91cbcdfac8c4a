package core

import (
	"context"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/core/internal/search"
	"densejob/hypergraph"
)

// muchDenser is how many times as much value per pair of members a denser part
// must have to be pointed out. Value per member alone would miss two like rings
// that a path joins.
const muchDenser = 1.5

// shape gives a set its final members: its densest part under Trim, and
// otherwise all but those that neither add value nor connect others. It also
// returns the size of a much denser part, or 0.
func (r *ranker) shape(set []hypergraph.Node) (members []hypergraph.Node, denserPart int) {
	if r.opts.ExactSize {
		return set, 0
	}
	in := r.extractor.Extract(r.p, r.rules, set)
	if r.opts.Trim {
		return search.DensestPart(in, r.opts.MinSize, true).Members, 0
	}
	whole, part := search.WithoutIdlers(in), search.DensestPart(in, 3, false)
	density := func(a instance.Answer) float64 { return a.Value / float64(len(a.Members)) }
	perPair := func(a instance.Answer) float64 { return density(a) / float64(len(a.Members)-1) }
	if density(part) > density(whole) && perPair(part) >= muchDenser*perPair(whole) {
		denserPart = len(part.Members)
	}
	return whole.Members, denserPart
}

// pad grows a set toward the least size, if it is below it.
func (r *ranker) pad(ctx context.Context, set []hypergraph.Node) []hypergraph.Node {
	if len(set) >= r.opts.MinSize {
		return set
	}
	p := *r.p
	p.ExactSize = true // makes nodes that gain nothing eligible
	run := newPaperRun(ctx, &p, marginal.New(ctx, &p), Paper)
	grow := run.growConnected
	if p.Linking == model.Unconnected {
		grow = run.growFreely
	} else if run.tight {
		grow = run.growTight
	}
	for _, size := range []int{min(r.opts.MinSize, p.K), p.K} { // a hyperedge may need more room
		if padded := grow(set, size); len(padded) >= r.opts.MinSize && r.rules.Allow(padded) {
			return padded
		}
	}
	return set
}

// maxPassedOver bounds the passes over the index that passOver costs.
const maxPassedOver = 64

// passOver withdraws a set that cannot reach the least size, and every component
// that is below it.
func (r *ranker) passOver(set []hypergraph.Node) {
	for v, size := range componentSizes(r.p) {
		if size < r.opts.MinSize {
			set = append(set, hypergraph.Node(v))
		}
	}
	withdraw(r.p, slices.DeleteFunc(set, func(v hypergraph.Node) bool { return slices.Contains(r.rules.Required, v) }))
}

// boundTrimmed bounds each trimmed community against the sets of at most its own
// size. That must wait until all are found, since trimming can reorder them. It
// reports whether the time limit cut it short.
func boundTrimmed(ctx context.Context, h *hypergraph.Index, opts Options, ranked []Community) bool {
	opts.K = 1
	for _, c := range ranked {
		opts.K = max(opts.K, len(c.Members))
	}
	opts.Top = len(ranked)
	r := newRanker(h, opts)
	for i := range ranked {
		c := &ranked[i]
		if r.survey == nil || r.surveyDue() && ctx.Err() == nil {
			r.p.K = opts.K // a survey serves every smaller k
			r.resurvey(ctx, func() []hypergraph.Node { return peelOrder(ctx, r.p) })
		}
		r.p.K = len(c.Members)
		c.UpperBound = r.improve(ctx, i+1, answer{Answer: instance.Answer{Members: c.Members, Value: c.Value}}).bound
		c.Optimal = r.extractor.Precision().Meets(c.Value, c.UpperBound)
		r.take(c.Members)
	}
	return r.cutShort
}
