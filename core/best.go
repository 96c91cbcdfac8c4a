package core

import (
	"context"
	"slices"

	"densejob/core/internal/bound"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/search"
	"densejob/core/internal/survey"
	"densejob/hypergraph"
)

// The steps of Best that can find a community, besides the paper's.
const (
	bySearch Algorithm = "search"
	byProof  Algorithm = "branch-and-bound"
)

// budget is the work, in the units of package work, that the first rank gets.
type budget struct {
	search, proof int64
	// perSize limits the search of a small instance, for each pin and member.
	perSize int64
}

var budgets = map[Effort]budget{
	Fast:     {search: 120e6, proof: 60e6, perSize: 150},
	Default:  {search: 1200e6, proof: 600e6, perSize: 1000},
	Thorough: {search: 6000e6, proof: 6000e6, perSize: 8000},
}

const (
	// leastShare is the rank from which the budget stops falling.
	leastShare = 300
	// surveyCost is the work that must be granted, for each pin and node of the
	// index, before the paper and the survey run again.
	surveyCost = 400
	// An instance holds at most one pin for each workPerPin of the search, so
	// that building it stays a small part of the work, and at most maxInstance,
	// on which the model of internal/memory relies.
	workPerPin  = 100
	maxInstance = 1 << 20
	// The survey gives startCount starts; startsFirst precede the last rank's sets.
	startCount  = 64
	startsFirst = 5
)

// stages divide the budgets, in 64ths. An easy problem ends early, and a hard one
// is reduced before most of the search is spent.
var stages = []struct{ search, rounds, proof int64 }{{1, 1, 4}, {9, 3, 48}, {54, 8, 12}}

// rankShare is the part of the budget that a rank gets: a hundred ranks cost
// about as much as five full solves.
func rankShare(rank int) float64 { return 1 / float64(min(rank, leastShare)) }

func (r *ranker) surveyDue() bool {
	return r.opts.MaxOverlap == 0 && r.credit >= surveyCost*int64(r.p.H.Pins()+r.p.H.Nodes())
}

func (r *ranker) resurvey(ctx context.Context, peel func() []hypergraph.Node) {
	r.survey, r.credit, r.taken = nil, 0, nil // lets the old one be collected first
	r.survey = survey.New(ctx, r.p, r.rules, peel, r.opts.Workers)
}

// best improves on the paper's answer and bounds the optimum.
func (r *ranker) best(ctx context.Context, rank int) (a answer, surveyed bool) {
	if surveyed = r.survey == nil || r.surveyDue(); surveyed {
		r.resurvey(ctx, func() (order []hypergraph.Node) {
			if a, order = r.paper(ctx, r.p, Paper); order == nil {
				order = peelOrder(ctx, r.p)
			}
			return order
		})
	}
	return r.improve(ctx, rank, a), surveyed
}

// improvement is the work on one rank.
type improvement struct {
	*ranker
	answer
	precision model.Precision
	seed      uint64
	size      int // the limit on an instance

	in       *instance.Instance
	complete bool // whether in holds every set that beats the answer
	loads    []float64
	starts   [][]hypergraph.Node
	search   *search.Search // on in; nil until it is needed
}

func (r *ranker) improve(ctx context.Context, rank int, a answer) answer {
	b := budgets[r.opts.Effort]
	b.search, b.proof = int64(float64(b.search)*rankShare(rank)), int64(float64(b.proof)*rankShare(rank))
	r.credit += b.search + b.proof
	m := improvement{
		ranker: r, answer: a, precision: r.extractor.Precision(), seed: r.opts.Seed + uint64(rank)<<32,
		size: int(min(maxInstance, b.search/workPerPin)),
	}
	if len(r.taken) > 0 {
		r.survey.Withdraw(r.taken, 2*m.size, r.opts.Workers)
		r.taken = nil
	}
	m.bound = m.precision.Bound(r.survey.Sum())
	m.starts = append([][]hypergraph.Node{a.Members}, r.survey.Starts(startCount)...)
	m.starts = slices.Insert(m.starts, min(len(m.starts), startsFirst), r.runnersUp...)

	ctx, cancel := r.rankDeadline(ctx, rank)
	defer cancel()
	for i, stage := range stages {
		if m.settled() || ctx.Err() != nil && m.Value > 0 {
			break
		}
		m.focus()
		before := m.Value
		small := b.perSize * int64(m.in.Pins()+4*m.in.Nodes()) * int64(min(m.p.K, 256))
		m.explore(ctx, min(b.search, small)*stage.search/64, stage.rounds)
		repeats := i == len(stages)-1 && m.Value == before // a larger try at the same proof
		if !m.settled() && ctx.Err() == nil && m.focus() && !repeats {
			m.prove(ctx, b.proof*stage.proof/64)
		}
	}
	r.cutShort = r.cutShort || ctx.Err() != nil
	r.runnersUp = m.elite()
	return m.answer
}

func (m *improvement) settled() bool { return m.precision.Meets(m.Value, m.bound) }

// focus makes sure that there is an instance, a complete one if it can, and
// reports whether it is.
func (m *improvement) focus() bool {
	if m.complete {
		return true
	}
	nodes, complete := m.survey.Survivors(m.precision.Cutoff(m.Value), m.size)
	if !complete && m.in == nil {
		nodes = m.survey.Region(slices.Concat(m.rules.Required, m.Members), m.starts, m.size/4)
	}
	if complete || m.in == nil {
		m.narrow(nodes)
		m.complete = complete
	}
	return complete
}

// narrow moves the work to an instance of the given nodes and the answer's.
func (m *improvement) narrow(nodes []hypergraph.Node) {
	if m.search != nil {
		m.starts, m.search = slices.Concat([][]hypergraph.Node{m.Members}, m.elite(), m.starts), nil
	}
	m.in = m.extractor.Extract(m.p, m.rules, slices.Concat(nodes, m.Members, m.rules.Required))
	m.loads = m.survey.Loads(m.in.Origin)
}

func (m *improvement) elite() (sets [][]hypergraph.Node) {
	if m.search != nil {
		for _, a := range m.search.Elite() {
			sets = append(sets, a.Members)
		}
	}
	return sets
}

func (m *improvement) explore(ctx context.Context, units, rounds int64) {
	if m.in.Nodes() == 0 {
		return
	}
	if m.search == nil {
		m.seed++
		m.search = search.New(m.in, m.loads, m.starts, m.seed)
	}
	for range rounds {
		switch {
		case m.settled() || ctx.Err() != nil && m.Value > 0:
			return
		case ctx.Err() != nil: // out of time, but a first answer is worth one step more
			m.search.Round(context.WithoutCancel(ctx), 0, m.opts.Workers, m.bound)
		default:
			m.search.Round(ctx, units/rounds, m.opts.Workers, m.bound)
		}
		if elite := m.search.Elite(); len(elite) > 0 {
			m.consider(elite[0], bySearch)
		}
	}
}

func (m *improvement) consider(a instance.Answer, by Algorithm) {
	if a.Beats(m.Answer) {
		m.Answer, m.algorithm = a, by
	}
}

// prove lowers the bound on a complete instance. Dropping the nodes that a split
// rules out improves the next split, so it repeats that while it pays.
func (m *improvement) prove(ctx context.Context, units int64) {
	// The instance leaves out sets up to the cutoff, so no bound goes below it.
	lower := func(bound float64) {
		m.bound = min(m.bound, max(bound, m.precision.Bound(m.precision.Cutoff(m.Value))))
	}
	for splitUnits := units / 3; ; splitUnits /= 2 {
		prover := bound.NewProver(ctx, m.in, m.Value, splitUnits, m.opts.Workers)
		if lower(prover.Bound()); m.settled() || ctx.Err() != nil {
			return
		}
		m.loads = prover.Loads()
		if survivors := prover.Survivors(m.Value); 4*(len(survivors)+len(m.Members)) < 3*m.in.Nodes() {
			m.narrow(m.in.Global(survivors))
			continue
		}
		if m.search != nil {
			m.search.Guide(m.loads)
		}
		found, bound := prover.Prove(ctx, m.Answer, m.bound, units*2/3, m.opts.Workers)
		m.consider(found, byProof)
		lower(bound)
		return
	}
}
