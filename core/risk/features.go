package risk

import (
	"math"

	"densejob/core/internal/elementary"
	"densejob/hypergraph"
)

// A feature is one number that the model knows about a node. It has either fromCases or fromGraph.
type feature struct {
	name string
	// prior is its weight before the model has seen a case.
	prior float64
	// fromCases computes it from the known cases, without those of some folds.
	fromCases func(p *population, v hypergraph.Node, left foldSet) float64
	// fromGraph computes it from the graph alone. The model sees it in standard deviations from the mean.
	fromGraph func(p *population, v hypergraph.Node) float64
	// fact, if set, is the number behind it that a reason may quote.
	fact *fact
}

const featureCount = 12

// priorNearness is all that the model believes before it has seen a case.
const priorNearness = 0.7

var features = [featureCount]feature{
	{name: "nearness", prior: priorNearness, fromCases: (*population).nearnessOf},
	{name: "known_fellows", fromCases: (*population).knownFellows},
	{name: "links", fromGraph: (*population).logDegree, fact: &numberOfLinks},
	{name: "link_size", fromGraph: (*population).meanLinkSize},
	{name: "in_group", fromGraph: ofGroup(func(*group) float64 { return 1 })},
	{name: "group_size", fromGraph: ofGroup(func(g *group) float64 { return g.logSize }), fact: &sizeOfGroup},
	{name: "group_odd_size", fromGraph: ofGroup(func(g *group) float64 { return g.oddSize })},
	{name: "group_surprise", fromGraph: ofGroup(func(g *group) float64 { return g.logSurprise })},
	{name: "group_links", fromGraph: ofGroup(func(g *group) float64 { return g.meanLogDegree })},
	{name: "group_density", fromGraph: ofGroup(func(g *group) float64 { return g.logDensity })},
	{name: "group_closure", fromGraph: ofGroup(func(g *group) float64 { return g.closure }), fact: &closureOfGroup},
	{name: "group_weight", fromGraph: ofGroup(func(g *group) float64 { return g.logWeight })},
}

// A vector holds a number for each feature, and then the intercept.
type vector [featureCount + 1]float64

const intercept = featureCount

// ofGroup turns a measure of a group into a feature of its members. It is 0 for a node in no group.
func ofGroup(measure func(*group) float64) func(*population, hypergraph.Node) float64 {
	return func(p *population, v hypergraph.Node) float64 {
		if g := p.group(v); g != nil {
			return measure(g)
		}
		return 0
	}
}

// knownFellows compares the known cases in a node's group with those that chance would put
// there. Half a case is added to both.
func (p *population) knownFellows(v hypergraph.Node, left foldSet) float64 {
	g := p.group(v)
	if g == nil {
		return 0
	}
	expected := g.rated.without(left) * p.casesByFold.without(left) / max(1, p.ratedByFold.without(left))
	return elementary.Ln((g.cases.without(left) + 0.5) / (expected + 0.5))
}

func (p *population) logDegree(v hypergraph.Node) float64 {
	return elementary.Ln(float64(max(1, len(p.h.Incident(v)))))
}

func (p *population) meanLinkSize(v hypergraph.Node) float64 {
	if p.linkSize == nil {
		return 0
	}
	return float64(p.linkSize[v])
}

// standardise finds the mean and the standard deviation of each feature of the graph.
func (p *population) standardise() {
	for i, f := range &features {
		if f.fromGraph == nil {
			continue
		}
		var mean, square float64
		for _, v := range p.rated {
			x := f.fromGraph(p, v)
			mean += x / float64(len(p.rated))
			square += x * x / float64(len(p.rated))
		}
		p.means[i] = mean
		p.deviations[i] = math.Sqrt(max(0, square-float64(mean*mean)))
	}
}

// leastDeviation is the spread below which a feature is the same for all, but for rounding.
const leastDeviation = 1e-4

// featuresOf returns a node's features as if the cases of some folds were not known.
func (p *population) featuresOf(v hypergraph.Node, left foldSet) (x vector) {
	for i := range features {
		switch f := &features[i]; {
		case f.fromCases != nil:
			x[i] = f.fromCases(p, v, left)
		case p.deviations[i] >= leastDeviation:
			x[i] = (f.fromGraph(p, v) - p.means[i]) / p.deviations[i]
		}
	}
	x[intercept] = 1
	return x
}

func (p *population) logOdds(weights vector, v hypergraph.Node, left foldSet) float64 {
	return p.classOdds[p.class(v)] + dot(weights, p.featuresOf(v, left))
}

func dot(a, b vector) (sum float64) {
	for i := range a {
		sum += float64(a[i] * b[i])
	}
	return sum
}
