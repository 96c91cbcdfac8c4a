package finding

import (
	"densejob/hypergraph"
	"densejob/internal/links"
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

// linksIn returns the links of the community with the given members, in the order of their hyperedges.
func linksIn(h *hypergraph.Index, members []hypergraph.Node) (found []Link) {
	for e, pins := range links.Touched(h, members) {
		if len(pins) > 1 {
			link := Link{Edge: e, Members: make([]int, len(pins)), Outside: len(h.Members(e)) - len(pins), Weight: h.Weight(e)}
			for i, pin := range pins {
				link.Members[i] = pin.Member()
			}
			found = append(found, link)
		}
	}
	return found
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
