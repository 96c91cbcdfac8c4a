// Package steiner joins the required nodes of a problem with as few other nodes as
// it can. That is the Steiner tree problem with unit costs, which is NP-hard in the
// number of required nodes, the terminals.
//
// Its work is fixed, so that no effort or seed decides whether a request is refused.
package steiner

import (
	"context"
	"slices"

	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

const (
	// The work of the heuristic and of the exact programme while no tree fits in k.
	heuristicUnits, exactUnits = 1 << 28, 1 << 32
	// Once a tree fits, a smaller one only leaves the search more room, and the
	// programme gets 1 in sparePart of its work.
	sparePart = 64
)

// Tree is what is known about the smallest linked set that holds the required nodes.
type Tree struct {
	// Members is the smallest such set that was found, ascending, whatever k is.
	// It is nil if there is none.
	Members []model.Node
	// Least is a size that no such set is below. If it is len(Members), they are the smallest.
	Least int
}

// Join returns a tree for a problem with at least one required node. Of the
// constraints it heeds linking and availability.
//
// The tree is the smallest for up to maxTerminals required nodes, unless the index
// is too large for the programme's table or tight linking meets hyperedges of
// three or more. Otherwise, on a graph, it has at most twice the edges of the
// smallest. If ctx ends, Join returns the best that it has.
func Join(ctx context.Context, p *model.Problem) Tree {
	terminals := slices.Sorted(slices.Values(p.Required))
	if p.Linking == model.Unconnected || len(terminals) == 1 {
		return Tree{terminals, len(terminals)}
	}
	n := newNetwork(p)
	n.meter = work.NewMeter(ctx, heuristicUnits)
	t := Tree{n.approximate(terminals), len(terminals)}
	if t.Members == nil || len(t.Members) == t.Least {
		return t
	}
	units := exactUnits
	if len(t.Members) <= p.K {
		units /= sparePart
	}
	n.meter = work.NewMeter(ctx, int64(units))
	return n.refine(t, terminals)
}
