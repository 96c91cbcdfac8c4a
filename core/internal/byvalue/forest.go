package byvalue

import (
	"context"

	"densejob/core/internal/instance"
	"densejob/core/internal/subtree"
	"densejob/core/internal/work"
)

// solveForest solves a complete instance exactly if it is a forest and the work
// suffices, and reports whether that settles the rank. The programme ignores quotas,
// so its value is a bound even where they rule its set out.
func (m *improvement) solveForest(ctx context.Context, units int64) bool {
	if int64(m.in.Nodes())*int64(min(m.in.K, m.in.Nodes())) > min(subtree.MaxCells, units) {
		return false
	}
	forest := subtree.ForestOf(m.in)
	if forest == nil {
		return false
	}
	meter := work.NewMeter(ctx, units)
	set, value := subtree.Best(m.in, forest, &meter)
	if found := m.in.Global(set); m.Problem.Allows(found) {
		m.consider(instance.Answer{Members: found, Value: value}, byForest)
	}
	// The instance leaves out sets up to the cutoff, so no bound goes below it.
	m.bound = min(m.bound, m.precision.Bound(max(value, m.precision.Cutoff(m.Value))))
	return m.settled()
}
