package model

import (
	"math"

	"densejob/hypergraph"
)

// Precision turns a sum of floating-point numbers into a bound that is true.
//
// A bound is a sum of non-negative terms, at most a few for each pin and node.
// Each addition errs by at most 2⁻⁵³ of the total, so raising the total by Slack
// covers all of them.
type Precision struct {
	Slack    float64
	Integral bool // every set's value is an integer
}

// underflow covers the errors below the normal numbers, which are not relative.
const underflow = 0x1p-1030

// Precision scans the weights.
func (p *Problem) Precision() Precision {
	h := p.H
	integral := p.Reward.Integral(h.Rank())
	for e := 0; integral && h.Weighted() && e < h.Edges(); e++ {
		integral = isInteger(h.Weight(hypergraph.Edge(e)))
	}
	for v := 0; integral && v < h.Nodes(); v++ {
		integral = isInteger(h.NodeWeight(Node(v)))
	}
	return Precision{Slack: float64(h.Pins()+h.Nodes()+4096) * 0x1p-51, Integral: integral}
}

func isInteger(x float64) bool { return x == math.Floor(x) }

// Bound returns a true upper bound, given one that was summed with rounding.
func (p Precision) Bound(sum float64) float64 {
	if sum = float64(sum*(1+p.Slack)) + underflow; p.Integral {
		return math.Floor(sum)
	}
	return sum
}

// Cutoff returns the largest sum that shows that nothing beats the value:
// Meets(value, Bound(sum)) holds for every sum up to it.
func (p Precision) Cutoff(value float64) float64 {
	cutoff := value * (1 + float64(2*p.Slack))
	if p.Integral {
		return max(cutoff, (value+1)*(1-float64(2*p.Slack)))
	}
	return cutoff
}

// Meets reports whether a value reaches a bound, up to rounding error.
func (p Precision) Meets(value, bound float64) bool {
	return bound <= float64(value*(1+float64(5*p.Slack)))+2*underflow
}
