package marginal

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
		f.Spend(1)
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
	if f.Spend(len(members)); f.Halted() {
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
