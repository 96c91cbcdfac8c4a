package model

import "math"

// Shape is the family of a reward.
type Shape int

// The shapes, as core.Objective defines them.
const (
	Whole Shape = iota
	Pairs
	Power
)

// Reward says what part of its weight a hyperedge pays. For every size it is
// convex in the number of members present, 0 for none and 1 for all.
type Reward struct {
	Shape    Shape
	Exponent float64 // of Power
}

// Part returns the part of its weight that a hyperedge of the given size pays
// when j of its members are in the set.
func (r Reward) Part(j, size int) float64 {
	switch {
	case j == size:
		return 1
	case r.Shape == Whole || j == 0:
		return 0
	case r.Shape == Pairs:
		return float64(j) * float64(j-1) / (float64(size) * float64(size-1))
	}
	return pow(float64(j)/float64(size), r.Exponent)
}

// Step returns what the j-th member adds to Part.
func (r Reward) Step(j, size int) float64 {
	return r.Part(j, size) - r.Part(j-1, size)
}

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
