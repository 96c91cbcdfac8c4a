package risk

import (
	"slices"

	"densejob/hypergraph"
)

// dustShare is the share of the median weight below which a link is dust. Anyone can send
// a cent to an account, so such a link must not bring that account nearer to a case.
const dustShare = 0.01

// trustedLinks returns the index without dust, and without the excluded nodes' places in
// hyperedges. The nodes keep their numbers.
func trustedLinks(h *hypergraph.Index, labels []label) (*hypergraph.Index, error) {
	least := dustShare * medianWeight(h)
	isDust := func(e hypergraph.Edge) bool { return h.Weight(e) < least || h.Weight(e) == 0 }
	isTrusted := !slices.Contains(labels, excluded)
	for e := 0; e < h.Edges() && isTrusted; e++ {
		isTrusted = !isDust(hypergraph.Edge(e))
	}
	if isTrusted {
		return h, nil
	}
	builder := hypergraph.NewBuilder()
	var members []hypergraph.Node
	for e := range hypergraph.Edge(h.Edges()) {
		members = append(members[:0], h.Members(e)...)
		members = slices.DeleteFunc(members, func(v hypergraph.Node) bool { return labels[v] == excluded })
		if len(members) < 2 || isDust(e) {
			continue
		}
		if err := builder.Add(members, h.Weight(e)); err != nil {
			return nil, err
		}
	}
	return builder.Build(hypergraph.BuildOptions{Nodes: h.Nodes()})
}

// medianWeight returns the median of the positive weights in an evenly spaced sample.
func medianWeight(h *hypergraph.Index) float64 {
	var weights []float64
	for e := 0; e < h.Edges(); e += 1 + h.Edges()/mostSampled {
		if w := h.Weight(hypergraph.Edge(e)); w > 0 {
			weights = append(weights, w)
		}
	}
	if weights == nil {
		return 0
	}
	slices.Sort(weights)
	return weights[len(weights)/2]
}
