package paper

import (
	"context"
	"errors"
	"fmt"

	"densejob/hypergraph"
)

// ErrFunction marks a caller's set function that is not what an algorithm needs.
var ErrFunction = errors.New("unusable set function")

// guarded wraps a caller's function so that a bad value stops the context, and
// so that it is not called again once the context has ended.
func guarded(ctx context.Context, stop context.CancelCauseFunc, name string, f func([]hypergraph.Node) float64) func([]hypergraph.Node) float64 {
	return func(set []hypergraph.Node) float64 {
		if ctx.Err() != nil {
			return 0
		}
		value := f(set)
		if err := checkValue(name, set, value); err != nil {
			stop(err)
			return 0
		}
		return value
	}
}

// largestValue leaves room to add up values without overflow.
const largestValue = 1e290

func checkValue(name string, set []hypergraph.Node, value float64) error {
	if value >= 0 && value <= largestValue {
		return nil
	}
	return fmt.Errorf("%w: %s(%v) = %v, but every value must be a number from 0 to %v", ErrFunction, name, set, value, largestValue)
}

// checkedSize is the largest constituent whose every subset is checked.
const checkedSize = 12

// functionSlack is the relative error that a caller's arithmetic may make.
const functionSlack = 1e-12

// checkSupermodular tests f(A+u) + f(A+v) ≤ f(A+u+v) + f(A) for every A, u and
// v, which implies the inequality for all pairs of sets.
func checkSupermodular(name string, c Constituent) error {
	subset := func(mask int) (set []hypergraph.Node) {
		for i, v := range c.Nodes {
			if mask>>i&1 == 1 {
				set = append(set, v)
			}
		}
		return set
	}
	values := make([]float64, 1<<len(c.Nodes))
	for mask := range values {
		values[mask] = c.Value(subset(mask))
	}
	for base := range values {
		for u := 1; u < len(values); u <<= 1 {
			for v := u << 1; v < len(values); v <<= 1 {
				apart, together := values[base|u]+values[base|v], values[base|u|v]+values[base]
				if base&(u|v) == 0 && apart*(1-functionSlack) > together {
					return fmt.Errorf("%w: %s is not supermodular: the sets %v and %v are worth %v together, but their union %v and intersection %v only %v",
						ErrFunction, name, subset(base|u), subset(base|v), apart, subset(base|u|v), subset(base), together)
				}
			}
		}
	}
	return nil
}
