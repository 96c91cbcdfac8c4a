package core

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/bysurprise"
	"densejob/core/internal/byvalue"
	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/core/internal/reweight"
	"densejob/hypergraph"
	"densejob/internal/parallel"
)

// Community is one answer of Solve.
type Community struct {
	Members       []hypergraph.Node // ascending
	Contributions []float64         // the value lost if each member left
	Value         float64
	// Algorithm names the step that found the members: a part of the paper,
	// "exhaustive", "search", "tree" or "branch-and-bound", and under Surprise
	// also "clustering" or "local". It is "start" for a set from Options.Starts.
	Algorithm Algorithm
	// Exempt is what Options.Exempt said of the community.
	Exempt bool

	// Lift is the weight inside over the weight that the members' degrees would put
	// there by chance, both in the index's own weights. A hyperedge counts by the
	// share of its pairs that are inside.
	Lift float64
	// Surprise is the score that ranks the community, and Significant reports that
	// chance fails to explain it. They are set under the score Surprise.
	Surprise    float64
	Significant bool
	// Core lists the members that hold the community together, ascending; the others
	// are merely attached. AtLimit reports that the community would grow under a
	// larger K. They are set under the score Surprise.
	Core    []hypergraph.Node
	AtLimit bool

	// Bounded reports whether UpperBound and Optimal were computed, which Best does
	// under the score Value.
	Bounded bool
	// UpperBound is a proven limit on the value of any set that meets the same
	// constraints, given the communities of higher rank. With Trim it holds for
	// sets no larger than this one.
	UpperBound float64
	// Optimal reports that Value meets UpperBound: to within the rounding error
	// of the sums, which for integers of ordinary size is exactly.
	Optimal bool

	// DenserPart is the size of a connected part that is much denser than the
	// whole community, or 0. Trim would cut the community down.
	DenserPart int
}

// Result is what Solve found.
type Result struct {
	// Communities are ranked by their score, which is positive unless Contains
	// forces a set that is no surprise.
	Communities []Community
	// Beyond lists communities that come after the last rank: those that Options.Starts
	// lead to, and under Surprise also the others of the first hundred. They meet the
	// same constraints, and have no bounds.
	Beyond []Community
	// More reports that Top ended the list, and not the data. By Value it says only
	// that something of value is left, which may be too small for a community.
	More bool
	// LargerK is a K worth trying if a community is AtLimit, and else 0.
	LargerK int
	// RequiredApart reports that the nodes of Options.Contains belong to different
	// groups, which the community only ties together. It is set under Surprise.
	RequiredApart bool
	// CutShort reports that the time limit ended the work early.
	CutShort bool
	// RatioApplies reports whether the paper's approximation ratio holds for
	// the best community, by the paper's proofs or because it is optimal. It is
	// false with Trim, which gives up value for density.
	RatioApplies bool
}

// Solve returns up to opts.Top communities of h. It finds them one at a time,
// each among the nodes that the earlier ones leave. Every community is recounted
// from the index and checked against the constraints before it is returned.
//
// If ctx ends, Solve returns its error; use Options.TimeLimit to get the best
// answer so far.
func Solve(ctx context.Context, h *hypergraph.Index, opts Options) (Result, error) {
	opts, err := opts.forIndex(h)
	if err != nil {
		return Result{}, err
	}
	if h.Nodes() == 0 {
		return Result{}, nil
	}

	limited := ctx
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	result, err := rank(limited, h, opts)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return Result{}, err
	}
	return result, nil
}

// forIndex checks the options, also against an index, and fills in their defaults.
func (o Options) forIndex(h *hypergraph.Index) (Options, error) {
	if err := o.Validate(); err != nil {
		return o, err
	}
	o = o.withDefaults()
	setDefault(&o.Workers, runtime.GOMAXPROCS(0))
	for _, v := range slices.Concat(o.Contains, o.Exclude, slices.Concat(o.Starts...)) {
		if int(v) >= h.Nodes() {
			return o, fmt.Errorf("%w: contains, exclude or a start names node %d, but the index has %d nodes", ErrOptions, v, h.Nodes())
		}
	}
	return o, nil
}

// rank hands valid options to the solver.
func rank(ctx context.Context, h *hypergraph.Index, opts Options) (Result, error) {
	if opts.ExactSize && opts.K > h.Nodes() || opts.MinSize > h.Nodes() {
		return Result{}, whyNone(h, opts, ranking.Result{})
	}
	weighted, err := reweighted(h, opts.Reweight)
	if err != nil {
		return Result{}, err
	}
	p, solve := opts.problem(weighted), byvalue.Solve
	background := 0
	if opts.Score == Surprise {
		solve, background = bysurprise.Solve, chance.Background(h, opts.Unshared, opts.K)
	}
	found, err := solve(ctx, p, ranking.Settings{
		SignificantOnly: opts.SignificantOnly, Brief: opts.Brief, Background: background, Starts: withPieces(p, opts.Starts), Exempt: opts.Exempt,
		Top: opts.Top, Algorithm: paper.Algorithm(opts.Algorithm), Trim: opts.Trim,
		Budget: budgets[opts.Effort], Seed: opts.Seed, Workers: opts.Workers, ShareTime: opts.TimeLimit > 0, Progress: opts.Progress,
	})
	if err == nil && len(found.Communities) == 0 {
		err = whyNone(h, opts, found)
	}
	return resultOf(h, opts, background, found), err
}

// withPieces returns the starts, and also the connected pieces of each that has fallen
// apart. A start leads to one community, so its smaller pieces would otherwise be lost.
func withPieces(p *model.Problem, starts [][]hypergraph.Node) (all [][]hypergraph.Node) {
	if len(starts) == 0 {
		return nil
	}
	walker := connectivity.NewWalker(p.H, nil)
	for _, start := range starts {
		start = distinct(start)
		all = append(all, start)
		for _, piece := range p.Pieces(walker, start) {
			if len(piece) > 1 && len(piece) < len(start) {
				all = append(all, distinct(piece))
			}
		}
	}
	return all
}

func resultOf(h *hypergraph.Index, opts Options, background int, found ranking.Result) Result {
	result := Result{
		Communities: communities(found.Communities, opts.Score == Value && opts.Algorithm == Best),
		Beyond:      communities(found.Beyond, false),
		More:        found.More, LargerK: found.LargerK, RequiredApart: found.RequiredApart,
		CutShort: found.CutShort, RatioApplies: found.RatioApplies,
	}
	if opts.Brief {
		return result
	}
	total := chance.TotalWeight(h) * chance.Widening(h, background)
	for _, list := range [][]Community{result.Communities, result.Beyond} {
		parallel.Each(opts.Workers, len(list), func(i int) { list[i].Lift = chance.Count(h, list[i].Members).Lift(total) })
	}
	return result
}

func communities(found []ranking.Community, bounded bool) (all []Community) {
	all = slices.Grow(all, len(found))
	for _, c := range found {
		all = append(all, Community{
			Members: c.Members, Contributions: c.Contributions, Value: c.Value, Algorithm: Algorithm(c.Algorithm), Exempt: c.Exempt,
			Surprise: c.Surprise, Significant: c.Significant, Core: c.Core, AtLimit: c.AtLimit,
			Bounded: bounded, UpperBound: c.UpperBound, Optimal: c.Optimal, DenserPart: c.DenserPart,
		})
	}
	return all
}

// reweighted applies each reweighting once, in an order that the list has no say in.
func reweighted(h *hypergraph.Index, by []Reweighting) (_ *hypergraph.Index, err error) {
	if slices.Contains(by, ByHubs) {
		h, err = reweight.ByHubs(h)
	}
	if err == nil && slices.Contains(by, BySize) {
		h, err = reweight.BySize(h)
	}
	if err == nil && slices.Contains(by, ByPairs) {
		h, err = reweight.ByPairs(h)
	}
	return h, err
}
