package ranking

import (
	"context"
	"time"
)

// Budget is the work, in the units of package work, that the first rank gets.
type Budget struct {
	Search, Proof int64
	// Semidefinite is spent only on a wide gap, and only where those bounds can narrow it.
	Semidefinite int64
	// PerSize limits the search of a small instance, for each pin and member.
	PerSize int64
	// LocalPerPin is the work of seed.Local for each pin of the index, and
	// LocalStarts is how many of its sets a rank looks at.
	LocalPerPin int64
	LocalStarts int
	// Wanders is the number of peaks from which the score surprise runs a tabu search.
	Wanders int
	// ClimbedRanks is the number of ranks after which it takes sets as they were found.
	ClimbedRanks int
	// SpendAll keeps a later rank's search and proof going even when they are unlikely to gain any more.
	SpendAll bool
}

// The budgets of the efforts.
var (
	Fast     = Budget{Search: 120e6, Proof: 60e6, PerSize: 150, LocalPerPin: 4, LocalStarts: 8, ClimbedRanks: 150}
	Default  = Budget{Search: 1200e6, Proof: 600e6, Semidefinite: 300e6, PerSize: 1000, LocalPerPin: 20, LocalStarts: 32, Wanders: 3, ClimbedRanks: 300}
	Thorough = Budget{Search: 6000e6, Proof: 6000e6, Semidefinite: 20000e6, PerSize: 8000, LocalPerPin: 200, LocalStarts: 256, Wanders: 30, ClimbedRanks: 100_000, SpendAll: true}
)

// leastShare is the rank from which the budget stops falling.
const leastShare = 1000

// rankShare is the part of the budget that a rank gets: a hundred ranks cost
// about as much as five full solves.
func rankShare(rank int) float64 { return 1 / float64(min(rank, leastShare)) }

// OfRank returns a rank's part of the budget.
func (b Budget) OfRank(rank int) Budget {
	share := func(units int64) int64 { return int64(float64(units) * rankShare(rank)) }
	b.Search, b.Proof, b.Semidefinite = share(b.Search), share(b.Proof), share(b.Semidefinite)
	return b
}

// Over returns the budget with its search and its proofs divided.
func (b Budget) Over(divisor int64) Budget {
	b.Search, b.Proof, b.Semidefinite = b.Search/divisor, b.Proof/divisor, b.Semidefinite/divisor
	return b
}

// ranksAhead is the most ranks for which time is held back. Top may be far more
// than there are communities.
const ranksAhead = 32

// Deadline gives a rank a fair part of the time that is left, so that a time
// limit costs each community some quality and not the later ones their place.
func (r *Ranker) Deadline(ctx context.Context, rank int) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !r.ShareTime || !limited || r.OnlyOne() {
		return ctx, func() {}
	}
	shares := 0.0
	for later := rank; later <= rank+min(r.Top-rank+r.Exempted, ranksAhead); later++ {
		shares += rankShare(later)
	}
	return context.WithTimeout(ctx, time.Duration(float64(time.Until(deadline))*rankShare(rank)/shares))
}
