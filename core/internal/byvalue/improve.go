package byvalue

import (
	"context"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/core/internal/search"
	"densejob/hypergraph"
	"densejob/internal/limits"
)

// The steps of Best that can find a community, besides the paper's.
const (
	bySearch paper.Algorithm = "search"
	byForest paper.Algorithm = "tree"
	byProof  paper.Algorithm = "branch-and-bound"
)

const (
	// surveyCost is the work that must be granted, for each pin and node of the
	// index, before the paper and the survey run again.
	surveyCost = 400
	// An instance holds at most one pin for each workPerPin of the search, so
	// that building it stays a small part of the work, and at most
	// limits.InstanceSize.
	workPerPin = 100
)

// stages divide the budgets, in 64ths. An easy problem ends early, and a hard one
// is reduced before most of the search is spent.
var stages = []struct{ search, rounds, proof int64 }{{1, 1, 4}, {9, 3, 48}, {54, 8, 12}}

// patience ends a later rank's search, in its last stage, once it has done this many times
// the work that found its best set. A search that has stalled for so long rarely gains again.
const patience = 4

// hopelessGap is the gap after the first stage from which a later rank gets no larger proof.
// Such a proof would take most of the rank's time, and it rarely closes the gap.
// Among at most fewNodes, though, branch and bound can close a gap of any width.
const hopelessGap, fewNodes = 0.1, 64

// boundingSearch divides the search of a community that is already chosen. It then only
// helps the proof along.
const boundingSearch = 8

// improvement is the work on one rank.
type improvement struct {
	*solver
	answer
	randomSeed uint64
	size       int // the limit on an instance

	in         *instance.Instance
	complete   bool // whether in holds every set that beats the answer
	proofTried bool
	loads      []float64
	starts     [][]hypergraph.Node
	search     *search.Search // on in; nil until it is needed

	searched       int64 // the work of the search so far
	searchedAtGain int64 // what that was when the answer last improved
}

// exemptCheck divides the budget with which an exempt start is checked for a better set.
const exemptCheck = 8

// mostExemptRanks is how many exempt communities lower the budgets of the later ones.
const mostExemptRanks = 10

// improve spends a rank's budget on an answer. Exempt communities are only checked, so
// however many they are, those that the caller will see keep a fair budget.
func (r *solver) improve(ctx context.Context, rank int, a answer) answer {
	given := r.givenStarts()
	if len(given) > 0 && r.Exempt != nil && r.Exempt(given[0].Members) {
		if a = r.improveWithin(ctx, r.Budget.OfRank(rank).Over(exemptCheck), rank, a, given); r.Exempt(a.Members) {
			return a
		}
	}
	return r.improveWithin(ctx, r.Budget.OfRank(max(1, rank-max(0, r.Exempted-mostExemptRanks))), rank, a, given)
}

func (r *solver) improveWithin(ctx context.Context, b ranking.Budget, rank int, a answer, given []answer) answer {
	r.credit += b.Search + b.Proof
	m := improvement{
		solver: r, answer: a, randomSeed: r.Seed + uint64(rank)<<32,
		size: int(min(limits.InstanceSize, b.Search/workPerPin)),
	}
	if r.boundsOnly {
		b.Search /= boundingSearch
	}
	if len(r.taken) > 0 {
		r.survey.Withdraw(r.taken, 2*m.size, r.Workers)
		r.taken = nil
	}
	m.bound = m.precision.Bound(r.survey.Sum())
	// Of two sets of equal value, the caller's stays.
	if len(given) > 0 && !m.Beats(given[0].Answer) && !slices.Equal(m.Members, given[0].Members) {
		m.Answer, m.algorithm = given[0].Answer, ranking.Start
	}
	m.gatherStarts(ctx, given)

	ctx, cancel := r.Deadline(ctx, rank)
	defer cancel()
	mayGiveUp := rank > 1 && !b.SpendAll
	for i, stage := range stages {
		if m.settled() || ctx.Err() != nil && m.Value > 0 {
			break
		}
		if m.ensureInstance() && m.solveForest(ctx, b.Search) {
			break
		}
		before := m.Value
		small := b.PerSize * int64(m.in.Pins()+limits.PinsPerNode*m.in.Nodes()) * int64(min(m.Problem.K, 256))
		last := i == len(stages)-1
		m.explore(ctx, min(b.Search, small)*stage.search/64, stage.rounds, last && mayGiveUp)
		repeats := last && m.Value == before // a larger try at the same proof
		hopeless := mayGiveUp && m.proofTried && m.in.Nodes() > fewNodes && m.gapExceeds(hopelessGap)
		if !m.settled() && ctx.Err() == nil && m.ensureInstance() && !repeats && !hopeless {
			m.proofTried = true
			prover := m.prove(ctx, b.Proof*stage.proof/64)
			if i > 0 { // the first stage's answer is too rough to choose a core by
				m.narrowWideGap(ctx, prover, b.Semidefinite)
				b.Semidefinite = 0
			}
		}
	}
	r.CutShort = r.CutShort || ctx.Err() != nil
	r.runnersUp = m.elite()
	return m.answer
}

func (m *improvement) settled() bool { return m.precision.Meets(m.Value, m.bound) }

func (m *improvement) gapExceeds(gap float64) bool { return m.Value < m.bound*(1-gap) }

// ensureInstance makes sure that there is an instance, a complete one if it can, and
// reports whether it is.
func (m *improvement) ensureInstance() bool {
	if m.complete {
		return true
	}
	nodes, complete := m.survey.Survivors(m.precision.Cutoff(m.Value), m.size)
	if !complete && m.in == nil {
		nodes = m.survey.Region(slices.Concat(m.Problem.Required, m.Joining.Members, m.Members), m.starts, m.size/4)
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
	m.in = m.extractor.Extract(m.Problem, slices.Concat(nodes, m.Members, m.Problem.Required))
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

// explore runs the search for some rounds, which share the units of work.
func (m *improvement) explore(ctx context.Context, units, rounds int64, stopIfStalled bool) {
	if m.in.Nodes() == 0 {
		return
	}
	if m.search == nil {
		m.randomSeed++
		m.search = search.New(m.in, m.loads, m.starts, m.randomSeed)
	}
	for range rounds {
		switch {
		case m.settled() || ctx.Err() != nil && m.Value > 0:
			return
		case stopIfStalled && m.Value > 0 && m.searched >= patience*m.searchedAtGain:
			return
		case ctx.Err() != nil: // out of time, but a first answer is worth one step more
			m.search.Round(context.WithoutCancel(ctx), 0, m.Workers, m.bound)
		default:
			m.search.Round(ctx, units/rounds, m.Workers, m.bound)
		}
		before := m.Value
		if elite := m.search.Elite(); len(elite) > 0 {
			m.consider(elite[0], bySearch)
		}
		m.searched += units / rounds
		if m.Value > before || m.searchedAtGain == 0 {
			m.searchedAtGain = m.searched
		}
	}
}

func (m *improvement) consider(a instance.Answer, by paper.Algorithm) {
	if a.Beats(m.Answer) {
		m.Answer, m.algorithm = a, by
	}
}
