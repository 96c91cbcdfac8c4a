package model

import (
	"math"
	"slices"
)

// Reward says what part of its weight a hyperedge pays: 0 with no member in the
// set and 1 with all. The zero Reward pays nothing in between.
type Reward struct {
	Name string
	// Curve is the part for 0 < j < size members, or nil for none. With the ends
	// it must be convex in j, which makes the value of a set supermodular.
	Curve    func(j, size int, exponent float64) float64
	Exponent float64
}

// rewards registers the rewards that a user can name.
var rewards = []Reward{
	{Name: "whole"},
	{Name: "pairs", Curve: pairsCurve},
	{Name: "power", Curve: powerCurve},
}

func pairsCurve(j, size int, _ float64) float64 {
	return float64(j) * float64(j-1) / (float64(size) * float64(size-1))
}

func powerCurve(j, size int, exponent float64) float64 {
	return pow(float64(j)/float64(size), exponent)
}

// RewardNames lists the registered rewards.
func RewardNames() (names []string) {
	for _, r := range rewards {
		names = append(names, r.Name)
	}
	return names
}

// NewReward returns the reward that has one of RewardNames.
func NewReward(name string, exponent float64) Reward {
	r := rewards[slices.Index(RewardNames(), name)]
	r.Exponent = exponent
	return r
}

// AllOrNothing reports whether only a complete hyperedge pays, whatever its size.
func (r Reward) AllOrNothing() bool { return r.Curve == nil }

// Part returns the part of its weight that a hyperedge of the given size pays
// when j of its members are in the set.
func (r Reward) Part(j, size int) float64 {
	switch {
	case j == size:
		return 1
	case r.Curve == nil || j == 0:
		return 0
	}
	return r.Curve(j, size, r.Exponent)
}

// Step returns what the j-th member adds to Part.
func (r Reward) Step(j, size int) float64 {
	return r.Part(j, size) - r.Part(j-1, size)
}

// OnEdge returns the part that an edge pays for each end alone, and what it adds
// to those two parts when both ends are in the set.
func (r Reward) OnEdge() (alone, together float64) {
	alone = r.Part(1, 2)
	return alone, max(0, 1-alone-alone)
}

// Integral reports whether hyperedges of at most rank members pay whole numbers
// for whole weights.
func (r Reward) Integral(rank int) bool { return r.AllOrNothing() || rank <= 2 && r.Part(1, 2) == 0 }

// pow returns x^p for 0 < x ≤ 1 from products and square roots alone. IEEE 754
// fixes their every bit, while math.Pow differs between processors.
func pow(x, p float64) float64 {
	whole, fraction := math.Modf(min(p, 1<<62))
	result := 1.0
	for n, square := uint64(whole), x; n > 0; n, square = n>>1, square*square {
		if n&1 == 1 {
			result *= square
		}
	}
	for root := x; fraction > 0; {
		root = math.Sqrt(root)
		if fraction *= 2; fraction >= 1 {
			result *= root
			fraction--
		}
	}
	return result
}
