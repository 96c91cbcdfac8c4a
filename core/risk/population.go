package risk

import (
	"math/rand/v2"
	"slices"

	"densejob/core/internal/elementary"
	"densejob/hypergraph"
)

// A label is what is known of a node.
type label uint8

const (
	unknown label = iota
	harmless
	isCase
	excluded
)

// A population is the nodes of an index with what is known of them. The steps of Learn
// fill in one part after another.
type population struct {
	workers int

	input   *hypergraph.Index
	h       *hypergraph.Index // It holds the links of the input that the model trusts.
	label   []label
	cases   []hypergraph.Node // They are in ascending order.
	classes []uint8
	rated   []hypergraph.Node // The nodes of the classes that have a case.
	// classOdds is the logarithm of each class's share of cases, or 0 if it has none.
	classOdds [256]float64
	hasCases  [256]bool

	groups            []group
	groupOf           []int32   // A node's first group, or -1.
	linkSize          []float32 // The mean logarithm of the sizes of a node's hyperedges.
	means, deviations vector

	fold                     []uint8
	units                    [][]hypergraph.Node // The cases, in the sets that are held back together.
	casesByFold, ratedByFold byFold
	visits                   []byFold // See walk.
	meanNearness             byFold
}

func newPopulation(h *hypergraph.Index, in Input) (*population, error) {
	p := &population{input: h, h: h, label: make([]label, h.Nodes()), classes: in.Classes, groupOf: slices.Repeat([]int32{-1}, h.Nodes())}
	for l, nodes := range [][]hypergraph.Node{harmless: in.Harmless, isCase: in.Cases, excluded: in.Exclude} {
		for _, v := range nodes {
			p.label[v] = label(l)
		}
	}
	if len(in.Cases) > 0 {
		if err := p.dropUntrustedLinks(); err != nil {
			return nil, err
		}
	}
	var cases, nodes [256]float64
	for v := range hypergraph.Node(h.Nodes()) {
		if p.label[v] == isCase {
			p.cases = append(p.cases, v)
			p.hasCases[p.class(v)] = true
			cases[p.class(v)]++
		}
	}
	for v := range hypergraph.Node(h.Nodes()) {
		if p.isRated(v) {
			p.rated = append(p.rated, v)
			nodes[p.class(v)]++
		}
	}
	for class := range cases {
		if cases[class] > 0 {
			p.classOdds[class] = elementary.Ln(cases[class] / nodes[class])
		}
	}
	for i, c := range in.Groups {
		p.groups = append(p.groups, group{members: c.Members, logSurprise: elementary.Ln(1 + max(0, c.Surprise))})
		for _, v := range c.Members {
			if p.groupOf[v] < 0 {
				p.groupOf[v] = int32(i)
			}
		}
	}
	return p, nil
}

// dropUntrustedLinks also excludes the unknown nodes that are left without a link, as if their rows were not in the input.
func (p *population) dropUntrustedLinks() (err error) {
	p.h, err = trustedLinks(p.input, p.label)
	for v := hypergraph.Node(0); err == nil && int(v) < p.h.Nodes(); v++ {
		if p.label[v] == unknown && len(p.h.Incident(v)) == 0 && len(p.input.Incident(v)) > 0 {
			p.label[v] = excluded
		}
	}
	return err
}

func (p *population) class(v hypergraph.Node) uint8 {
	if p.classes == nil {
		return 0
	}
	return p.classes[v]
}

func (p *population) isRated(v hypergraph.Node) bool {
	return p.hasCases[p.class(v)] && p.label[v] != excluded
}

// countAsCase returns 1 for a known case, and 0 for any other node.
func (p *population) countAsCase(v hypergraph.Node) float64 {
	if p.label[v] == isCase {
		return 1
	}
	return 0
}

// A sampled node stands for weight nodes in a fit.
type sampled struct {
	node   hypergraph.Node
	weight float64
}

// mostSampled is how many nodes of each label a fit looks at. More would not change a dozen weights.
const mostSampled = 10_000

// sample draws the nodes for the fits. Any unknown node may be a case, so it says little.
// A harmless one counts as much against as a case counts in favour, until the harmless
// outweigh all others.
func (p *population) sample() (sample []sampled) {
	var byLabel [isCase + 1][]hypergraph.Node
	for _, v := range p.rated {
		byLabel[p.label[v]] = append(byLabel[p.label[v]], v)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for l, nodes := range byLabel {
		drawn := min(len(nodes), mostSampled)
		weight := float64(len(nodes)) / float64(drawn)
		if label(l) == harmless {
			weight *= max(1, float64(len(byLabel[unknown]))/float64(max(len(nodes), len(p.cases))))
		}
		for i := range drawn {
			j := i + rng.IntN(len(nodes)-i)
			nodes[i], nodes[j] = nodes[j], nodes[i]
			sample = append(sample, sampled{nodes[i], weight})
		}
	}
	return sample
}
