package risk

import (
	"math/rand/v2"
	"slices"

	"densejob/core/internal/elementary"
	"densejob/hypergraph"
)

type label uint8

const (
	unknown label = iota
	harmless
	isCase
)

// A population is the nodes of an index with what is known of them. The steps of Learn
// fill in one part after another.
type population struct {
	workers int

	h       *hypergraph.Index
	label   []label
	cases   []hypergraph.Node // ascending
	classes []uint8
	rated   []hypergraph.Node // the nodes of the classes that have a case
	// classOdds is the logarithm of each class's share of cases, or 0 if it has none.
	classOdds [256]float64
	hasCases  [256]bool
	groups    []group
	groupOf   []int32 // a node's first group, or -1

	fold                       []uint8
	units                      [][]hypergraph.Node // the cases, in the sets that are held back together
	casesByFold, ratedByFold   byFold
	visits                     []byFold // see walk
	meanNearness               byFold
	linkSize                   []float32 // the mean logarithm of the sizes of a node's hyperedges
	traitMeans, traitDeviation vector
}

type group struct {
	members      []hypergraph.Node
	rated, cases byFold
	traits       vector // those that do not depend on the node
}

func newPopulation(h *hypergraph.Index, in Input) *population {
	p := &population{h: h, label: make([]label, h.Nodes()), classes: in.Classes, groupOf: slices.Repeat([]int32{-1}, h.Nodes())}
	for _, v := range in.Harmless {
		p.label[v] = harmless
	}
	var cases, nodes [256]float64
	for _, v := range slices.Compact(slices.Sorted(slices.Values(in.Cases))) {
		p.label[v], p.cases, p.hasCases[p.class(v)] = isCase, append(p.cases, v), true
		cases[p.class(v)]++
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
		g := group{members: c.Members}
		g.traits[groupSurprise] = elementary.Ln(1 + max(0, c.Surprise))
		p.groups = append(p.groups, g)
		for _, v := range c.Members {
			if p.groupOf[v] < 0 {
				p.groupOf[v] = int32(i)
			}
		}
	}
	return p
}

func (p *population) class(v hypergraph.Node) uint8 {
	if p.classes == nil {
		return 0
	}
	return p.classes[v]
}

func (p *population) isRated(v hypergraph.Node) bool { return p.hasCases[p.class(v)] }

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
