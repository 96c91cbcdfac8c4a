// Package reweight changes the weights of an index so that its heaviest sets are
// more often true groups. Weights stay non-negative, so the paper's ratio and every
// bound hold for the new weights.
package reweight

import (
	"math"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
)

// BySize multiplies the weight of a hyperedge of s members by C(s,2)·(2/s)^¾, which
// is 1 for an edge. Under the pairs objective each pair of members then counts (2/s)^¾
// instead of 1/C(s,2): somewhat less in a larger hyperedge, not far less. With a higher
// power chains of pairs outweigh rings, and with a lower one a single large hyperedge does.
func BySize(h *hypergraph.Index) (*hypergraph.Index, error) {
	if h.Rank() <= 2 {
		return h, nil
	}
	weights := bigarray.Make[float64](h.Edges())
	for e := range hypergraph.Edge(h.Edges()) {
		s := float64(len(h.Members(e)))
		weights[e] = h.Weight(e) * (s - 1) * math.Sqrt(math.Sqrt(s/2))
	}
	return h.WithWeights(weights)
}

// ByPairs multiplies the weight of a hyperedge by the number of its pairs. Under the pairs
// objective each pair of members then counts the whole of the original weight.
func ByPairs(h *hypergraph.Index) (*hypergraph.Index, error) {
	weights := bigarray.Make[float64](h.Edges())
	for e := range hypergraph.Edge(h.Edges()) {
		size := len(h.Members(e))
		weights[e] = h.Weight(e) * float64(size*(size-1)/2)
	}
	return h.WithWeights(weights)
}

// ByHubs discounts what popular nodes share. In a graph it multiplies the weight of
// an edge by the Jaccard similarity of its ends' closed neighbourhoods, which is 1
// inside an isolated clique and 2 over the sum of the degrees without a common
// neighbour. In a hypergraph it always uses the latter: 1 over the members' mean degree.
func ByHubs(h *hypergraph.Index) (*hypergraph.Index, error) {
	weights := bigarray.Make[float64](h.Edges())
	if h.Rank() <= 2 {
		jaccard(h, weights)
		return h.WithWeights(weights)
	}
	for e := range hypergraph.Edge(h.Edges()) {
		degrees := 0
		for _, v := range h.Members(e) {
			degrees += len(h.Incident(v))
		}
		weights[e] = h.Weight(e) * float64(len(h.Members(e))) / float64(degrees)
	}
	return h.WithWeights(weights)
}

// mostCompared is how many neighbours of an edge's less popular end are looked up.
// Of more, an evenly spaced sample stands for all, which keeps the time linear.
const mostCompared = 128

func jaccard(h *hypergraph.Index, weights []float64) {
	marked := make([]uint64, (h.Nodes()+63)/64) // one bit a node, so that it stays in the cache
	for v := range hypergraph.Node(h.Nodes()) {
		neighbors := h.Neighbors(v)
		for _, u := range neighbors {
			marked[u/64] |= 1 << (u % 64)
		}
		for i, u := range neighbors {
			theirs := h.Neighbors(u)
			if len(theirs) > len(neighbors) || len(theirs) == len(neighbors) && u > v {
				continue // the edge is u's to weigh
			}
			var looked, shared uint64
			for j, stride := 0, (len(theirs)+mostCompared-1)/mostCompared; j < len(theirs); j += stride {
				looked++
				shared += marked[theirs[j]/64] >> (theirs[j] % 64) & 1
			}
			common := float64(min(shared*uint64(len(theirs))/looked, uint64(len(theirs)-1)))
			e := h.Incident(v)[i]
			weights[e] = h.Weight(e) * (common + 2) / (float64(len(neighbors)+len(theirs)) - common)
		}
		for _, u := range neighbors {
			marked[u/64] = 0
		}
	}
}
