package risk

import (
	"math/rand/v2"

	"densejob/hypergraph"
	"densejob/internal/links"
)

// A known case must not vouch for itself: it is nearest to itself, and a model that saw
// that would learn nothing else. So each node lies in one of a few folds, and while the
// model learns, a node sees only the cases of the other folds.
const folds = 8

// byFold holds a sum apart for the nodes or cases of each fold.
type byFold [folds]float32

// A foldSet has a bit for each fold that is left out.
type foldSet uint8

const noFolds foldSet = 0

func (s foldSet) and(fold uint8) foldSet { return s | 1<<fold }

func (b *byFold) without(left foldSet) (sum float64) {
	for fold, x := range b {
		if left>>fold&1 == 0 {
			sum += float64(x)
		}
	}
	return sum
}

// A team knows whole rings if this share or more of a case's fellow members are known too.
const wholeRingShare = 0.25

// assignFolds holds cases back in the way that the unknown ones are unknown. If a team
// knows a few members of many rings, the others are near those, and each node is a unit
// of its own. If it knows whole rings, the unknown ones are whole rings too, and so are the units.
func (p *population) assignFolds() {
	units := newUnionFind(p.h.Nodes())
	if p.knowsWholeRings() {
		for _, g := range p.groups {
			units.join(g.members...)
		}
		if linked := p.withLinkedCases(units); p.largestUnit(linked) <= len(p.cases)/3 {
			units = linked
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	p.fold = make([]uint8, p.h.Nodes())
	for v := range p.fold {
		p.fold[v] = uint8(rng.IntN(folds))
	}
	p.units = p.casesByUnit(units)
	for i, u := range rng.Perm(len(p.units)) { // in turn, so that even a few cases are spread
		p.fold[units.find(p.units[u][0])] = uint8(i % folds)
	}
	for v := range hypergraph.Node(len(p.fold)) {
		p.fold[v] = p.fold[units.find(v)]
	}
	p.countByFold()
}

func (p *population) countByFold() {
	var rated, cases [folds]float64
	for i := range p.groups {
		p.groups[i].rated, p.groups[i].cases = byFold{}, byFold{}
	}
	for _, v := range p.rated {
		fold := p.fold[v]
		rated[fold]++
		cases[fold] += p.countAsCase(v)
		if g := p.group(v); g != nil {
			g.rated[fold]++
			g.cases[fold] += float32(p.countAsCase(v))
		}
	}
	for fold := range folds {
		p.ratedByFold[fold] = float32(rated[fold])
		p.casesByFold[fold] = float32(cases[fold])
	}
}

// knowsWholeRings looks at all fellow members, and at the linked ones alone, since a group
// may be much larger than the ring in it.
func (p *population) knowsWholeRings() bool {
	var grouped, ofAll, ofLinked float64
	for _, g := range p.groups {
		var cases, rated float64
		for _, v := range g.members {
			cases += p.countAsCase(v)
			if p.isRated(v) {
				rated++
			}
		}
		if cases > 1 {
			ofAll += cases * (cases - 1) / (rated - 1)
			ofLinked += float64(cases * p.linkedShare(g.members))
		}
		grouped += cases
	}
	return max(ofAll, ofLinked) > float64(wholeRingShare*grouped)+1 // one pair of fellows may be luck
}

// linkedShare returns the share of the cases' links within a group that lead to other cases.
func (p *population) linkedShare(members []hypergraph.Node) float64 {
	var toCases, toAll float64
	for _, pins := range links.Touched(p.h, members) {
		var cases, rated float64
		for _, pin := range pins {
			v := members[pin.Member()]
			cases += p.countAsCase(v)
			if p.isRated(v) {
				rated++
			}
		}
		if rated > 1 {
			toCases += cases * (cases - 1) / (rated - 1)
			toAll += cases
		}
	}
	return toCases / max(1, toAll)
}

// withLinkedCases also joins the cases that share a hyperedge, since a ring may span several groups.
func (p *population) withLinkedCases(units unionFind) unionFind {
	linked, first := append(unionFind(nil), units...), map[hypergraph.Edge]hypergraph.Node{}
	for _, v := range p.cases {
		for _, e := range p.h.Incident(v) {
			if other, seen := first[e]; seen {
				linked.join(other, v)
			} else {
				first[e] = v
			}
		}
	}
	return linked
}

func (p *population) casesByUnit(units unionFind) (all [][]hypergraph.Node) {
	position := map[hypergraph.Node]int{}
	for _, v := range p.cases {
		root := units.find(v)
		if _, seen := position[root]; !seen {
			position[root] = len(all)
			all = append(all, nil)
		}
		all[position[root]] = append(all[position[root]], v)
	}
	return all
}

func (p *population) largestUnit(units unionFind) (size int) {
	for _, cases := range p.casesByUnit(units) {
		size = max(size, len(cases))
	}
	return size
}

// A unionFind holds each node's parent in a forest of disjoint sets.
type unionFind []hypergraph.Node

func newUnionFind(nodes int) unionFind {
	parents := make(unionFind, nodes)
	for v := range parents {
		parents[v] = hypergraph.Node(v)
	}
	return parents
}

func (u unionFind) find(v hypergraph.Node) hypergraph.Node {
	for ; u[v] != v; v = u[v] {
		u[v] = u[u[v]]
	}
	return v
}

func (u unionFind) join(nodes ...hypergraph.Node) {
	for _, v := range nodes {
		u[u.find(v)] = u.find(nodes[0])
	}
}
