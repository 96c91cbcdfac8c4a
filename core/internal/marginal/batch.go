package marginal

import "densejob/hypergraph"

// BestBatch returns the batch that gains most, if that is more than floor. Each
// constituent of value with two or more members waiting in a growing queue offers
// the first room of them, for room ≥ 2; of equals, the lower hyperedge wins.
//
// Unless recount is set, a batch is judged by a lower limit that is quicker to
// find: the sum of its marginal values and its synergy in that one constituent.
func (q *Queue) BestBatch(room int, recount bool, floor float64) (best []hypergraph.Node) {
	f := q.f
	if q.direct() {
		return q.bestPair(floor)
	}
	var batch []node
	for e := range q.edges() {
		if f.Spend(len(f.h.Members(e))); f.Halted() {
			break
		}
		batch = batch[:0]
		gain := 0.0
		for _, u := range f.h.Members(e) {
			if i := f.slot[u]; i >= 0 && !f.in[u] && len(batch) < room {
				batch, gain = append(batch, u), gain-q.keys.Key(int(i))
			}
		}
		switch {
		case len(batch) < 2 || f.Full(e) == 0:
			continue
		case recount:
			gain = q.batchGain(batch)
		default:
			gain += q.synergy(e, batch)
		}
		if gain > floor {
			best, floor = append(best[:0], batch...), gain
		}
	}
	return best
}

// bestPair is BestBatch on a graph, where the lower limit is exact. An end that
// does not wait has an infinite key, which rules its edge out.
func (q *Queue) bestPair(floor float64) (best []node) {
	f := q.f
	for e := edge(0); int(e) < f.h.Edges() && !f.Halted(); e++ {
		ends, w := f.h.Members(e), f.h.Weight(e)
		if gain := float64(f.pairSynergy*w) - q.keys.Key(int(ends[0])) - q.keys.Key(int(ends[1])); gain > floor && w > 0 {
			best, floor = append(best[:0], ends...), gain
		}
		f.Spend(1)
	}
	return best
}

// batchGain returns what the scope's function gains from a batch.
func (q *Queue) batchGain(batch []node) (gain float64) {
	for _, v := range batch {
		if !q.scope.link {
			gain += q.f.h.NodeWeight(v)
		}
		gain += q.f.marginal(v, q.incident(v))
		q.f.flip(v, q.incident(v))
	}
	for _, v := range batch {
		q.f.flip(v, q.incident(v))
	}
	return gain
}

// synergy returns what f_e gains from a batch beyond the sum of its single gains.
func (q *Queue) synergy(e edge, batch []node) (sum float64) {
	f, present := q.f, int(q.f.count[e])
	for _, u := range batch {
		sum -= f.step(e, present, u)
	}
	sum -= f.term(e, present)
	for _, u := range batch {
		f.in[u] = true
	}
	sum += f.term(e, present+len(batch))
	for _, u := range batch {
		f.in[u] = false
	}
	return sum
}

// BatchCosts returns the work of a call to BestBatch, and the further work of
// recounting. Both are 0 where they are not needed: a graph's link has no
// batches, and on a graph the lower limit is exact.
func (q *Queue) BatchCosts() (scan, recount float64) {
	if q.f.graph && q.scope.link {
		return 0, 0
	}
	if q.f.graph {
		return float64(q.f.h.Pins()), 0
	}
	for e := range q.edges() {
		scan += float64(len(q.f.h.Members(e)))
	}
	for _, v := range q.scope.nodes {
		degree := float64(len(q.incident(v)))
		recount += float64(degree * degree)
	}
	return scan, recount
}
