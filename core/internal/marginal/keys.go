package marginal

import "densejob/hypergraph"

// fillKeys computes the first keys of a queue and, when it shrinks, the counts.
func (q *Queue) fillKeys(keys []float64) {
	f := q.f
	for _, v := range q.scope.nodes {
		switch {
		case q.scope.link:
			keys[q.position(v)] = 0
		case q.direct():
			keys[v] = q.sign * f.single(v)
		default:
			keys[q.position(v)] = q.sign * f.h.NodeWeight(v)
		}
	}
	switch {
	case !q.direct():
		for e := range q.edges() {
			q.addSteps(e, keys)
		}
	case q.sign < 0 && len(f.stack) == 0: // no synergy yet
	case !f.h.Weighted() && len(q.scope.nodes) == f.h.Nodes():
		for v := range keys {
			keys[v] += float64(f.pairSynergy * float64(len(f.h.Incident(node(v)))))
		}
	default:
		q.addPairSynergies(keys)
	}
}

func (q *Queue) addPairSynergies(keys []float64) {
	f, part := q.f, q.sign*q.f.pairSynergy
	for e := edge(0); int(e) < f.h.Edges() && !f.Halted(); e++ {
		ends, synergy := f.h.Members(e), float64(part*f.h.Weight(e))
		if f.in[ends[0]] {
			keys[ends[1]] += synergy
		}
		if f.in[ends[1]] {
			keys[ends[0]] += synergy
		}
		f.Charge(1)
	}
}

// addSteps adds to the key of each ground member of e its marginal value in e.
func (q *Queue) addSteps(e edge, keys []float64) {
	f, members := q.f, q.f.h.Members(e)
	others := 0
	for _, u := range members {
		if f.in[u] {
			others++
		}
	}
	if !f.graph {
		f.count[e] = uint32(others)
	}
	if q.sign > 0 {
		others--
	}
	if f.Charge(len(members)); f.Halted() {
		return
	}
	step, known := 0.0, false
	for _, u := range members {
		if i := f.slot[u]; i >= 0 {
			if !known {
				step, known = float64(q.sign*f.step(e, others, u)), f.custom == nil
			}
			keys[i] += step
		}
	}
}

// Gain returns what the scope's function gains from a batch of waiting nodes of
// a growing queue, other than on a graph.
func (q *Queue) Gain(batch []hypergraph.Node) (gain float64) {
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

// Batches calls visit for each constituent of a growing queue that has two or
// more members waiting, with the first room of them and their gain. If recount
// is false it gives a lower limit that is quicker to find: the sum of their
// marginal values and their synergy in this one constituent. The batch is valid
// during the call only.
func (q *Queue) Batches(room int, recount bool, visit func(batch []hypergraph.Node, gain float64)) {
	f := q.f
	var batch []node
	for e := range q.edges() {
		if f.Charge(len(f.h.Members(e))); f.Halted() {
			return
		}
		batch = batch[:0]
		gain := 0.0
		for _, u := range f.h.Members(e) {
			if i := q.position(u); i >= 0 && !f.in[u] && len(batch) < room && q.Waits(u) {
				batch, gain = append(batch, u), gain-q.keys.Key(i)
			}
		}
		switch {
		case len(batch) < 2 || f.Full(e) == 0:
		case f.graph:
			visit(batch, gain+float64(f.pairSynergy*f.h.Weight(e)))
		case recount:
			visit(batch, q.Gain(batch))
		default:
			visit(batch, gain+q.synergy(e, batch))
		}
	}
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

// BatchCosts returns the work of a call to Batches, and the further work of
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
