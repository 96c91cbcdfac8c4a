// Package chance measures how far a set of nodes exceeds what chance would give:
// its lift, its surprise, and whether it is significant.
//
// Chance is the configuration model. Every node keeps its degree and every
// hyperedge its size and weight, but the pins are dealt out anew at random.
// docs/surprise.md has the formulas and their limits.
package chance

import (
	"math"

	"densejob/core/internal/elementary"
	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/links"
	"densejob/internal/parallel"
)

func ln(x float64) float64  { return elementary.Ln(x) }
func exp(x float64) float64 { return elementary.Exp(x) }

// inLinks returns h with each hyperedge weighted by its links and its damped weight.
func inLinks(h *hypergraph.Index, workers int) *hypergraph.Index {
	if !h.Weighted() && h.Rank() <= 2 {
		return h
	}
	weights := dampedWeights(h, workers)
	for e := range weights {
		weights[e] *= links.Whole(len(h.Members(hypergraph.Edge(e))))
	}
	counted, _ := h.WithWeights(weights) // they sum to at most seven for each hyperedge
	return counted
}

// heaviest is how many typical weights one weight can count for. It is reached at
// 55 times the typical weight.
const heaviest = 5

// dampedWeights returns weights of mean 1 that grow in proportion to those of h up
// to their geometric mean, and logarithmically above. So the unit does not matter,
// and one huge payment does not pass for a ring of ordinary ones.
func dampedWeights(h *hypergraph.Index, workers int) []float64 {
	weights := bigarray.Make[float64](h.Edges())
	parallel.Ranges(workers, len(weights), func(from, to int) { // they start as the logarithms
		for e := from; e < to; e++ {
			if w := h.Weight(hypergraph.Edge(e)); w > 0 {
				weights[e] = ln(w)
			}
		}
	})
	var logSum, positive, sum float64
	for e := range weights {
		if h.Weight(hypergraph.Edge(e)) > 0 {
			logSum += weights[e]
			positive++
		}
	}
	if positive == 0 {
		return weights
	}
	logTypical := logSum / positive
	typical := exp(logTypical)
	for e := range weights {
		if w := h.Weight(hypergraph.Edge(e)); w > typical {
			weights[e] = min(1+weights[e]-logTypical, heaviest)
		} else if w > 0 {
			weights[e] = max(w/typical, negligible)
		}
		sum += weights[e]
	}
	narrow(weights, sum/positive, positive)
	return weights
}

// widestSpread is the most standard deviation that the weights keep, at a mean of 1.
// That a link exists is evidence whatever its amount. Amounts that vary widely among
// ordinary links would drown that, and make any few heavy ones look like a group.
const widestSpread = 1.0 / 3

// narrow scales the positive weights, of the given mean and number, to a mean of 1,
// and draws them toward it as far as widestSpread demands.
func narrow(weights []float64, mean, count float64) {
	squares := 0.0
	for _, w := range weights {
		if w > 0 {
			squares += float64((w/mean - 1) * (w/mean - 1))
		}
	}
	kept := min(1, widestSpread/math.Sqrt(squares/count))
	for e, w := range weights {
		if w > 0 {
			weights[e] = 1 - kept + float64(kept*(w/mean))
		}
	}
}
