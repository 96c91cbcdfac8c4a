package risk

import (
	"math"

	"densejob/core/internal/elementary"
	"densejob/hypergraph"
	"densejob/internal/links"
	"densejob/internal/parallel"
)

// The positions in a vector. The traits from ownLinks on are measured in standard
// deviations from the mean. Those from inGroup on are 0, before that, for a node in no group.
const (
	nearness = iota
	knownFellows
	ownLinks
	linkSize
	inGroup
	groupSize
	groupOddSize
	groupSurprise
	groupActivity
	groupDensity
	groupClosure
	groupWeight
	intercept
)

type vector [intercept + 1]float64

// traits names each trait, and says in words what a high and a low value mean.
var traits = [intercept]struct{ name, high, low string }{
	nearness:      {name: "nearness"},
	knownFellows:  {name: "known_fellows"},
	ownLinks:      {"links", "many links", "few links"},
	linkSize:      {"link_size", "links that many share", "links that few share"},
	inGroup:       {"in_group", "a place in a group", "no place in a group"},
	groupSize:     {"group_size", "a large group", "a small group"},
	groupOddSize:  {"group_odd_size", "a group of unusual size", "a group of usual size"},
	groupSurprise: {"group_surprise", "a group of high surprise", "a group of low surprise"},
	groupActivity: {"group_links", "a group of busy members", "a group of quiet members"},
	groupDensity:  {"group_density", "a tightly knit group", "a loosely knit group"},
	groupClosure:  {"group_closure", "a group that keeps to itself", "a group with many links to others"},
	groupWeight:   {"group_weight", "a group with heavy links", "a group with light links"},
}

func (p *population) logDegree(v hypergraph.Node) float64 {
	return elementary.Ln(float64(max(1, len(p.h.Incident(v)))))
}

// measureTraits measures what does not depend on the cases.
func (p *population) measureTraits() {
	h := p.h
	if h.Rank() > 2 {
		p.linkSize = make([]float32, h.Nodes())
		for e := range hypergraph.Edge(h.Edges()) {
			size := elementary.Ln(float64(len(h.Members(e))))
			for _, v := range h.Members(e) {
				p.linkSize[v] += float32(size / float64(len(h.Incident(v))))
			}
		}
	}
	parallel.Ranges(p.workers, len(p.groups), func(from, to int) {
		for i := from; i < to; i++ {
			p.measureGroup(&p.groups[i])
		}
	})
	var members, sizes, weights float64
	for i := range p.groups {
		g := &p.groups[i]
		members += float64(len(g.members))
		sizes += float64(float64(len(g.members)) * g.traits[groupSize])
		weights += float64(float64(len(g.members)) * g.traits[groupWeight])
	}
	for i := range p.groups {
		t := &p.groups[i].traits
		t[groupOddSize] = math.Abs(t[groupSize] - sizes/members)
		t[groupWeight] -= weights / members // so the unit of the weights does not matter
	}
	var squares vector
	for _, v := range p.rated {
		for i, x := range p.rawTraits(v) {
			p.traitMeans[i] += x / float64(len(p.rated))
			squares[i] += x * x / float64(len(p.rated))
		}
	}
	for i, mean := range p.traitMeans {
		p.traitDeviation[i] = math.Sqrt(max(0, squares[i]-float64(mean*mean)))
	}
}

func (p *population) measureGroup(g *group) {
	size, t := float64(len(g.members)), &g.traits
	var pins, inside, weight float64
	for e, in := range links.Touched(p.h, g.members) {
		j := float64(len(in))
		pins, weight = pins+j, weight+float64(j*p.h.Weight(e))
		if j > 1 {
			inside += j * (j - 1) / float64(len(p.h.Members(e))-1)
		}
	}
	for _, v := range g.members {
		t[groupActivity] += p.logDegree(v) / size
	}
	t[inGroup], t[groupSize], t[groupClosure] = 1, elementary.Ln(size), inside/max(pins, 1)
	if inside > 0 && weight > 0 {
		t[groupDensity], t[groupWeight] = elementary.Ln(inside/size), elementary.Ln(weight/pins)
	}
}

func (p *population) rawTraits(v hypergraph.Node) (t vector) {
	if g := p.groupOf[v]; g >= 0 {
		t = p.groups[g].traits
	}
	if t[ownLinks] = p.logDegree(v); p.linkSize != nil {
		t[linkSize] = float64(p.linkSize[v])
	}
	return t
}

// leastDeviation is the spread below which a trait is the same for all, but for rounding.
const leastDeviation = 1e-4

// traitsOf returns a node's traits as if the cases of some folds were not known.
func (p *population) traitsOf(v hypergraph.Node, left foldSet) vector {
	t := p.rawTraits(v)
	for i := ownLinks; i < intercept; i++ {
		if t[i] -= p.traitMeans[i]; p.traitDeviation[i] < leastDeviation {
			t[i] = 0
		} else {
			t[i] /= p.traitDeviation[i]
		}
	}
	t[nearness], t[intercept] = p.nearnessOf(v, left), 1
	if g := p.groupOf[v]; g >= 0 { // known members over those that chance would give, with half a case added to both
		expected := p.groups[g].rated.without(left) * p.casesByFold.without(left) / max(1, p.ratedByFold.without(left))
		t[knownFellows] = elementary.Ln((p.groups[g].cases.without(left) + 0.5) / (expected + 0.5))
	}
	return t
}

func (p *population) logOdds(weights vector, v hypergraph.Node, left foldSet) float64 {
	return p.classOdds[p.class(v)] + dot(weights, p.traitsOf(v, left))
}

func dot(a, b vector) (sum float64) {
	for i := range a {
		sum += float64(a[i] * b[i])
	}
	return sum
}
