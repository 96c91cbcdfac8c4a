package paper

import (
	"densejob/core/internal/marginal"
	"densejob/hypergraph"
)

// A batchRule names the next nodes to add, at most room of them, or none to
// leave the choice to the best single node.
type batchRule func(room int) []hypergraph.Node

// augment adds up to k nodes of a growing queue to the set, a batch at a time,
// and returns them in that order.
//
// With batches of r nodes it is Algorithm 2, batch-greedy augmenting, whose
// value is within O(k^(r−1)) of the best k-set's for k > r. With singlesOnly it
// is the greedy algorithm of Appendix A, which has no guarantee.
func augment(q *marginal.Queue, k int, rule batchRule) []hypergraph.Node {
	var added []hypergraph.Node
	for len(added) < k {
		batch := rule(k - len(added))
		if len(batch) == 0 {
			v, _, ok := q.Next()
			if !ok {
				break
			}
			batch = []hypergraph.Node{v}
		}
		for _, v := range batch {
			q.Move(v)
		}
		added = append(added, batch...)
	}
	return added
}

func singlesOnly(int) []hypergraph.Node { return nil }

// Work budgets of one run of augment on an index.
const (
	recountBudget = 4e6
	scanBudget    = 20e6
)

// constituentBatches is the batch rule on an index, where the r-subsets are too
// many to try. Its candidates are each single node and what each constituent
// still lacks. The gain of any r-set U is at most the sum of the gains of its
// fewer than 2^r parts U ∩ V_e, and each lies inside a candidate, so the best
// candidate loses at most a factor 2^r and the order of the guarantee stays.
//
// Past recountBudget it ranks candidates by a lower limit on their gain, and
// past scanBudget it takes single nodes.
type constituentBatches struct {
	q                     *marginal.Queue
	scanCost, recountCost float64
	scanned, recounted    float64
	cut                   bool // whether a budget changed the rule
}

func newConstituentBatches(q *marginal.Queue) *constituentBatches {
	b := &constituentBatches{q: q}
	b.scanCost, b.recountCost = q.BatchCosts()
	return b
}

func (b *constituentBatches) next(room int) []hypergraph.Node {
	_, bestGain, ok := b.q.Next()
	if !ok || room < 2 || b.scanCost == 0 {
		return nil
	}
	// The first scan always runs: from the empty set single nodes may all gain 0.
	if b.scanned > 0 && b.scanned+b.scanCost > scanBudget {
		b.cut = true
		return nil
	}
	b.scanned += b.scanCost
	b.recounted += b.recountCost
	recount := b.recounted <= recountBudget
	b.cut = b.cut || !recount
	return b.q.BestBatch(room, recount, bestGain)
}
