// Package risk learns from known cases, such as blocked accounts, which other nodes
// and groups are likely to be cases too.
//
// The model is a logistic regression with a dozen named weights, fitted anew by each call
// of [Learn]. It weighs how near a node is to the known cases against how much the node
// and its group resemble them. docs/known-cases.md gives the method and its limits.
//
// The package does no I/O, and the same input gives the same bits on every processor.
package risk

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"densejob/core"
	"densejob/core/internal/elementary"
	"densejob/hypergraph"
)

// Input is what a model learns from.
type Input struct {
	// Groups are all communities by surprise, as core.Solve finds them with Top set to core.All.
	Groups []core.Community
	// Cases are known to be cases, and Harmless known not to be. A node in both is a case.
	Cases, Harmless []hypergraph.Node
	// Exclude lists nodes that the model does not see. No risk passes through them, and none is a suspect.
	Exclude []hypergraph.Node
	// Classes, if set, gives each node's kind, such as user or product. Only the kinds
	// that have a known case are rated.
	Classes []uint8
	// Workers is the most goroutines to use, or 0 for one to a CPU. The model does not depend on it.
	Workers int
}

// Model rates the nodes of one index. It is safe for concurrent use.
type Model struct {
	Check Check
	// Weights says what each feature adds to the logarithm of a node's odds.
	Weights []Weight

	*population
	risk    []float32
	medians [featureCount]medians
}

// A Weight is a feature's name and its factor.
type Weight struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// A node's rating is drawn toward the mean of its group, since the members of a ring are mostly
// alike in guilt, however they differ in their links. It is drawn down less than up, so
// that the harmless majority of a large group does not hide a member who is close to a case.
const pullUp, pullDown = 0.3, 0.15

// Learn fits a model, and checks it on cases that it holds back. With too few for
// that, the model knows only nearness. It takes a few passes over the index, and about 130 bytes a node.
func Learn(ctx context.Context, h *hypergraph.Index, in Input) (*Model, error) {
	if in.Classes != nil && len(in.Classes) != h.Nodes() {
		return nil, fmt.Errorf("%w: there are %d classes for %d nodes", core.ErrOptions, len(in.Classes), h.Nodes())
	}
	outside := func(v hypergraph.Node) bool { return int(v) >= h.Nodes() }
	if slices.ContainsFunc(slices.Concat(in.Cases, in.Harmless, in.Exclude), outside) ||
		slices.ContainsFunc(in.Groups, func(c core.Community) bool { return slices.ContainsFunc(c.Members, outside) }) {
		return nil, fmt.Errorf("%w: a case, a member, or a harmless or excluded node is not among the index's %d nodes", core.ErrOptions, h.Nodes())
	}
	p, err := newPopulation(h, in)
	if err != nil {
		return nil, err
	}
	m := &Model{population: p, risk: make([]float32, h.Nodes())}
	if len(m.cases) == 0 {
		return m, nil
	}
	m.workers = cmp.Or(max(0, in.Workers), runtime.GOMAXPROCS(0))
	m.measureGraph()
	if err := m.placeCases(ctx); err != nil {
		return nil, err
	}
	sample := m.sample()
	m.Check, err = m.check(ctx, sample)
	if err != nil {
		return nil, err
	}
	var weights vector
	if m.Check.HeldBack > 0 {
		witnesses := len(m.cases)
		if !m.Check.Informative { // The cases of one ring then count as one.
			witnesses = len(m.units)
		}
		weights = m.withIntercept(tempered(m.fit(sample, noFolds), witnesses), m.examples(sample, noFolds))
	} else {
		weights = m.withIntercept(priorWeights(), m.examples(sample, noFolds))
	}
	for i, f := range &features {
		m.Weights = append(m.Weights, Weight{f.name, weights[i]})
		if f.fact != nil {
			m.medians[i] = m.mediansOf(f.fact)
		}
	}
	m.rate(weights)
	return m, ctx.Err()
}

// placeCases measures what depends on which nodes are the cases.
func (p *population) placeCases(ctx context.Context) error {
	p.assignFolds()
	return p.walk(ctx)
}

// rate sets each node's risk: its probability under the model, over the mean of all.
func (m *Model) rate(weights vector) {
	sums := make([]float64, len(m.groups))
	for _, v := range m.rated {
		m.risk[v] = float32(m.logOdds(weights, v, noFolds))
		if g := m.groupOf[v]; g >= 0 {
			sums[g] += float64(m.risk[v])
		}
	}
	mean := 0.0
	for _, v := range m.rated {
		odds := float64(m.risk[v])
		if g := m.groupOf[v]; g >= 0 {
			toMean := sums[g]/m.groups[g].rated.without(noFolds) - odds
			odds += float64(pullUp*max(toMean, 0)) + float64(pullDown*min(toMean, 0))
		}
		m.risk[v] = float32(probability(odds))
		mean += float64(m.risk[v]) / float64(len(m.rated))
	}
	for _, v := range m.rated {
		m.risk[v] = float32(float64(m.risk[v]) / mean)
	}
}

func probability(logOdds float64) float64 { return 1 / (1 + elementary.Exp(-max(logOdds, -60))) }

// Risk returns how much likelier than an average node v is to be a case. That is no
// probability. It is 0 for a node whose class has no known case.
func (m *Model) Risk(v hypergraph.Node) float64 { return float64(m.risk[v]) }

// Suspects returns up to count nodes that are not known, the highest risk first. If the
// cases were too few for a check, they are only nodes near a known case.
func (m *Model) Suspects(count int) []hypergraph.Node {
	suspects := slices.DeleteFunc(slices.Clone(m.rated), func(v hypergraph.Node) bool {
		return m.label[v] != unknown || m.Check.HeldBack == 0 && m.visits[v].without(noFolds) == 0
	})
	slices.SortFunc(suspects, func(u, v hypergraph.Node) int { return cmp.Or(cmp.Compare(m.risk[v], m.risk[u]), cmp.Compare(u, v)) })
	return suspects[:min(len(suspects), count)]
}

// A GroupRisk rates a set of nodes.
type GroupRisk struct {
	Risk  float64 // the mean of the members that are rated and are not known cases
	Known int     // members that are known cases
	// AllKnown says that it has known cases, and no other member of their classes.
	AllKnown bool
}

// Group rates a set of distinct nodes.
func (m *Model) Group(members []hypergraph.Node) (g GroupRisk) {
	open := 0.0
	for _, v := range members {
		if m.label[v] == isCase {
			g.Known++
		} else if m.isRated(v) {
			g.Risk += m.Risk(v)
			open++
		}
	}
	g.Risk /= max(open, 1)
	g.AllKnown = open == 0 && g.Known > 0
	return g
}
