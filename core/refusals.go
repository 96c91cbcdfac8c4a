package core

import (
	"errors"
	"fmt"

	"densejob/core/internal/model"
	"densejob/core/internal/ranking"
	"densejob/core/internal/steiner"
	"densejob/hypergraph"
)

// ErrInfeasible marks constraints that no set was found to meet: an exact size
// above every component, or required nodes that k members cannot connect.
var ErrInfeasible = errors.New("no community meets the constraints")

// whyNone returns nil if an empty result is simply what the data holds.
func whyNone(h *hypergraph.Index, opts Options, found ranking.Result) error {
	switch {
	case found.CutShort:
		return fmt.Errorf("%w: the time limit of %v passed before any community was found; raise time-limit",
			ErrOptions, opts.TimeLimit)
	case opts.SignificantOnly: // a night without findings
	case len(opts.Contains) > 0:
		return fmt.Errorf("%w: %s", ErrInfeasible, whyNotJoined(found.Joining, opts))
	case opts.ExactSize:
		if largest := largestComponent(opts.problem(h)); largest < opts.K {
			return fmt.Errorf("%w: exact-size asks for %d members, but the largest component has %d nodes; lower k or drop exact-size",
				ErrInfeasible, opts.K, largest)
		}
		if opts.Connectivity == Tight {
			return fmt.Errorf("%w: found no valuable set of exactly %d nodes that whole hyperedges connect; change k or drop exact-size",
				ErrInfeasible, opts.K)
		}
	}
	return nil
}

// whyNotJoined says whether no set can hold the required nodes, or none was found.
// The zero tree stands for none having been sought.
func whyNotJoined(tree steiner.Tree, opts Options) string {
	holds := fmt.Sprintf("holds all of contains and meets connectivity %s", opts.Connectivity)
	enough := len(tree.Members)
	switch {
	case tree.Least > 0 && tree.Members == nil:
		return fmt.Sprintf("no set of any size %s, since no path joins those nodes; name nodes of one component, or set connectivity to none", holds)
	case tree.Least > opts.K && tree.Least == enough:
		return fmt.Sprintf("no set of %d nodes or fewer %s; the smallest has %d nodes, so raise k to %[3]d, or name fewer nodes", opts.K, holds, enough)
	case tree.Least > opts.K:
		return fmt.Sprintf("no set of %d nodes or fewer %s; the smallest has from %d to %d nodes, so raise k to %[4]d, or name fewer nodes",
			opts.K, holds, tree.Least, enough)
	case enough > opts.K:
		return fmt.Sprintf("found no set of %d nodes or fewer that %s, though one may exist; one of %d nodes does, so raise k to %[3]d, or name fewer nodes",
			opts.K, holds, enough)
	case opts.ExactSize || opts.MinSize > enough:
		return fmt.Sprintf("found no valuable set of the size asked for that %s; change k, or drop exact-size or min-size", holds)
	}
	return fmt.Sprintf("found no valuable set of %d nodes or fewer that %s; raise k, or name fewer nodes", opts.K, holds)
}

func largestComponent(p *model.Problem) (size int) {
	for _, component := range p.Components() {
		size = max(size, len(component))
	}
	return size
}
