package chance

import (
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// A component of up to fewNodes nodes, or of k if that is more, may be one group.
const fewNodes = 100

// Background returns how many of the unshared identifiers, which have one holder each,
// take part in the deal: all or none.
//
// As a rule they must not. Only some people ever share anything, and against all the others
// any of those would stand out. But where one small component is a third or more of all
// the sharing, it would be compared mostly with itself.
func Background(h *hypergraph.Index, unshared, k int) int {
	most, degree := max(k, fewNodes), 0
	for v := range hypergraph.Node(h.Nodes()) {
		degree = max(degree, len(h.Incident(v)))
	}
	if unshared < h.Pins() || 3*min(most, h.Nodes())*degree < h.Pins() {
		return 0
	}
	for _, component := range (&model.Problem{H: h}).Components() {
		pins := 0
		for _, v := range component {
			pins += len(h.Incident(v))
		}
		if len(component) <= most && 3*pins >= h.Pins() {
			return unshared
		}
	}
	return 0
}

// Widening returns the factor by which a background adds to the total weight.
func Widening(h *hypergraph.Index, unshared int) float64 {
	return 1 + float64(unshared)/float64(max(1, h.Pins()))
}
