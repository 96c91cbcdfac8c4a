package byvalue

import (
	"context"

	"densejob/core/internal/bound"
)

// wideGap is the gap from which a semidefinite bound is worth its cost.
const wideGap = 0.02

// lower records a bound on the complete instance. That leaves out the sets up to the
// cutoff, so no bound goes below it.
func (m *improvement) lower(bound float64) {
	m.bound = min(m.bound, max(bound, m.precision.Bound(m.precision.Cutoff(m.Value))))
}

// prove lowers the bound on a complete instance, and returns its last prover. Dropping
// the nodes that a split rules out improves the next split, so it repeats that while it pays.
func (m *improvement) prove(ctx context.Context, units int64) *bound.Prover {
	for splitUnits := units / 3; ; splitUnits /= 2 {
		prover := bound.NewProver(ctx, m.in, m.Value, splitUnits, m.Workers)
		if !m.precision.Meets(m.Value, prover.Bound()) {
			prover.ChargeConnectors(ctx, splitUnits/2)
		}
		if m.lower(prover.Bound()); m.settled() || ctx.Err() != nil {
			return prover
		}
		m.loads = prover.Loads()
		if survivors := prover.Survivors(m.Value); 4*(len(survivors)+len(m.Members)) < 3*m.in.Nodes() {
			m.narrow(m.in.Global(survivors))
			continue
		}
		if m.search != nil {
			m.search.Guide(m.loads)
		}
		found, bound := prover.Prove(ctx, m.Answer, m.bound, units*2/3, m.Workers)
		m.consider(found, byProof)
		m.lower(bound)
		return prover
	}
}

// narrowWideGap tries the semidefinite bounds on what a proof has left open.
func (m *improvement) narrowWideGap(ctx context.Context, prover *bound.Prover, units int64) {
	if m.gapExceeds(wideGap) {
		m.lower(prover.Semidefinite(ctx, m.Value, m.bound, units, m.Workers))
	}
}
