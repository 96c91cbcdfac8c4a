package finding

import (
	"cmp"
	"slices"

	"densejob/hypergraph"
)

// Link is the part of a hyperedge that lies inside a community.
type Link struct {
	Edge    hypergraph.Edge
	Members []int // two or more positions in Finding.Members, ascending
	Outside int   // the hyperedge's other members
	Weight  float64
	// Name and Kind are empty unless the link has been named for the evidence.
	Name, Kind string
}

func (l Link) size() int { return len(l.Members) + l.Outside }

// links returns the links of the community with the given members, in the
// order of their hyperedges. Its cost follows the members' degrees, whatever
// the size of their hyperedges.
func links(h *hypergraph.Index, members []hypergraph.Node) []Link {
	type pin struct {
		edge     hypergraph.Edge
		position int32
	}
	var pins []pin
	for position, v := range members {
		for _, e := range h.Incident(v) {
			pins = append(pins, pin{e, int32(position)})
		}
	}
	slices.SortFunc(pins, func(a, b pin) int {
		return cmp.Or(cmp.Compare(a.edge, b.edge), cmp.Compare(a.position, b.position))
	})
	var links []Link
	for len(pins) > 0 {
		e, inside := pins[0].edge, 1
		for inside < len(pins) && pins[inside].edge == e {
			inside++
		}
		if inside > 1 {
			link := Link{Edge: e, Members: make([]int, inside), Outside: len(h.Members(e)) - inside, Weight: h.Weight(e)}
			for i := range inside {
				link.Members[i] = int(pins[i].position)
			}
			links = append(links, link)
		}
		pins = pins[inside:]
	}
	return links
}

// sharedWeights returns the weight that each member shares with the others. A
// link counts by the part of the member's fellows in it that are inside.
func sharedWeights(links []Link, members int) []float64 {
	shared := make([]float64, members)
	for _, link := range links {
		for _, m := range link.Members {
			shared[m] += link.Weight * float64(len(link.Members)-1) / float64(link.size()-1)
		}
	}
	return shared
}
