package core

import (
	"context"
	"errors"

	"densejob/hypergraph"
)

// Community is one answer of Solve.
type Community struct {
	Members       []hypergraph.Node // ascending
	Contributions []float64         // the value lost if each member left
	Value         float64
	// Algorithm names the step that found the members: a part of the paper,
	// "search" or "branch-and-bound".
	Algorithm Algorithm

	// Bounded reports whether UpperBound and Optimal were computed, which Best does.
	Bounded bool
	// UpperBound is a proven limit on the value of any set that meets the same
	// constraints, given the communities of higher rank. With Trim it holds for
	// sets no larger than this one.
	UpperBound float64
	// Optimal reports that Value meets UpperBound: exactly if every reward is
	// an integer, and otherwise to within the rounding error of the sums.
	Optimal bool

	// DenserPart is the size of a connected part that is much denser than the
	// whole community, or 0. Trim would cut the community down.
	DenserPart int
}

// Result is what Solve found.
type Result struct {
	// Communities have positive value and are ranked by it.
	Communities []Community
	// CutShort reports that the time limit ended the work early.
	CutShort bool
	// RatioApplies reports whether the paper's approximation ratio holds for
	// the best community.
	RatioApplies bool
}

// ErrInfeasible marks constraints that no set was found to meet: an exact size
// above every component, or required nodes that k members cannot connect.
var ErrInfeasible = errors.New("no community meets the constraints")

// Solve returns up to opts.Top communities of h.
func Solve(ctx context.Context, h *hypergraph.Index, opts Options) (Result, error) {
	if err := opts.Validate(); err != nil {
		return Result{}, err
	}
	return Result{}, errors.ErrUnsupported
}
