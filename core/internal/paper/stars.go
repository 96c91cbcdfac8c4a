package paper

import (
	"slices"

	"densejob/core/internal/tournament"
	"densejob/hypergraph"
)

// starBudget is the work for comparing stars, and again, with an allowance for
// each pin, for securing their guarantee.
const (
	starBudget       = 10_000_000
	starBudgetPerPin = 12
)

// exploreStars is Algorithm 3: it builds a star of at most k of the given nodes
// around each of them and keeps the best in best. It reports whether the ratio
// of O(k^(r−1)) holds for best.
//
// Centres go by falling ceiling. Within the first budget a star is skipped only
// if it cannot beat best. After that the search goes on only while best does not
// secure the next ceiling, and scores only a star whose centre alone beats best.
func (r *run) exploreStars(nodes []hypergraph.Node, k int, best *bestSet) bool {
	f, ceilings := r.f, r.f.Ceilings()
	defer r.mark(nodes)()
	centres := tournament.New(len(nodes), func(keys []float64) {
		for i, v := range nodes {
			keys[i] = -ceilings.Node(v, k)
		}
	})
	compareUntil := f.Left() - starBudget
	secureUntil := compareUntil - starBudget - starBudgetPerPin*int64(r.p.H.Pins())
	unsecured := 0.0 // the highest ceiling of a centre without a true star
	for i, ok := centres.Min(); ok && !f.Halted(); i, ok = centres.Min() {
		ceiling, comparing := -centres.Key(i), f.Left() > compareUntil
		if !comparing && (best.secures(ceiling) || f.Left() < secureUntil) {
			unsecured = max(unsecured, ceiling)
			break
		}
		centres.Set(i, tournament.Absent)
		star, own, cut := r.star(nodes[i], k)
		if cut {
			unsecured = max(unsecured, ceiling)
		}
		if best.members == nil || own > best.value || comparing && ceilings.Set(star) > best.value {
			best.offer(star, f.Gain(star), Stars)
		}
	}
	return best.secures(unsecured) && !f.Halted()
}

// secures reports whether s makes the star of a centre with the given ceiling
// unnecessary for the ratio. Some node's constituents are worth opt/k in the
// optimum, so a set worth half of every node's ceiling is within 2k of it.
func (s *bestSet) secures(ceiling float64) bool { return ceiling <= 2*s.value }

// star returns the centre and those of the k−1 marked nodes that Algorithm 2
// picks for f^{centre} that add to it; only a node that is adjacent to
// the centre can. own is f(centre) + f^{centre}(leaves), and cut tells whether a
// budget weakened Algorithm 2.
func (r *run) star(centre hypergraph.Node, k int) (members []hypergraph.Node, own float64, cut bool) {
	const overhead = 64 // of a star's allocations, in units of work
	r.f.Spend(overhead)
	own = r.f.Push(centre)
	defer r.f.Pop(1)
	q := r.f.Grow(r.f.Link(r.links, r.marked))
	defer q.Close()
	batches := newConstituentBatches(q)
	leaves := augment(q, k-1, batches.next)
	leaves = slices.DeleteFunc(leaves, func(u hypergraph.Node) bool { return !q.Contributes(u) })
	return append(leaves, centre), own + q.Moved(), batches.cut
}
