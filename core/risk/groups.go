package risk

import (
	"math"

	"densejob/core/internal/elementary"
	"densejob/hypergraph"
	"densejob/internal/links"
	"densejob/internal/parallel"
)

// A group is a community by surprise, with the measures that its members' features use.
type group struct {
	members      []hypergraph.Node
	rated, cases byFold

	logSize, logSurprise float64
	oddSize              float64 // How far logSize is from its mean over all members of groups.
	meanLogDegree        float64
	logDensity           float64 // The logarithm of the links inside for each member.
	closure              float64 // The share of the members' links that stay inside.
	logWeight            float64 // The logarithm of the mean weight of their links, less its mean over all members of groups.
}

// group returns a node's first group, or nil.
func (p *population) group(v hypergraph.Node) *group {
	if p.groupOf[v] < 0 {
		return nil
	}
	return &p.groups[p.groupOf[v]]
}

// measureGraph measures what does not depend on the cases.
func (p *population) measureGraph() {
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
		size := float64(len(g.members))
		members += size
		sizes += float64(size * g.logSize)
		weights += float64(size * g.logWeight)
	}
	for i := range p.groups {
		g := &p.groups[i]
		g.oddSize = math.Abs(g.logSize - sizes/members)
		g.logWeight -= weights / members // So the unit of the weights does not matter.
	}
	p.standardise()
}

func (p *population) measureGroup(g *group) {
	size := float64(len(g.members))
	var pins, inside, weight float64
	for e, in := range links.Touched(p.h, g.members) {
		count := float64(len(in))
		pins += count
		weight += float64(count * p.h.Weight(e))
		inside += count * (count - 1) / float64(len(p.h.Members(e))-1)
	}
	for _, v := range g.members {
		g.meanLogDegree += p.logDegree(v) / size
	}
	g.logSize = elementary.Ln(size)
	g.closure = inside / max(pins, 1)
	if inside > 0 && weight > 0 {
		g.logDensity = elementary.Ln(inside / size)
		g.logWeight = elementary.Ln(weight / pins)
	}
}
