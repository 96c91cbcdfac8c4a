package marginal

// updateNeighbors prepares the keys of v's neighbours in a graph for v to move.
func (q *Queue) updateNeighbors(v node) {
	f, edges := q.f, q.f.h.Incident(v)
	if !f.h.Weighted() {
		q.keys.LowerEach(f.h.Neighbors(v), f.pairSynergy)
		return
	}
	for i, u := range f.h.Neighbors(v) {
		if f.in[u] == f.in[v] { // u has yet to move, so its weight is worth a cache miss
			q.keys.Lower(int(u), float64(f.pairSynergy*f.h.Weight(edges[i])))
		}
	}
}

// updateCounted prepares the keys of e's members for one of them to move.
func (q *Queue) updateCounted(e edge) {
	f := q.f
	others := int(f.count[e]) // in the set, besides the two members in question
	if q.sign > 0 {
		others -= 2
	}
	row := f.row(e)
	if others < 0 || others+2 >= len(row) {
		return
	}
	part := (row[others+2] - row[others+1]) - (row[others+1] - row[others])
	if part <= 0 {
		return
	}
	synergy, members := float64(f.h.Weight(e)*part), f.h.Members(e)
	if len(members) > wideSize && f.Halted() { // its runs may be missing
		return
	}
	if len(members) > wideSize && q.runs[e] != nil {
		for _, r := range q.runs[e] {
			q.keys.LowerRange(int(r.first), int(r.end), synergy)
		}
		f.Spend(len(q.runs[e]))
		return
	}
	for _, u := range members {
		if i := f.slot[u]; i >= 0 {
			q.keys.Lower(int(i), synergy)
		}
	}
	f.Spend(len(members))
}

// updateCustom prepares the keys of e's members for v to move.
func (q *Queue) updateCustom(e edge, v node) {
	f := q.f
	before := f.custom(e, f.in)
	f.in[v] = !f.in[v]
	after := f.custom(e, f.in)
	f.in[v] = !f.in[v]
	for _, u := range f.h.Members(e) {
		if !q.Waits(u) || f.Halted() {
			continue
		}
		change := -f.customStep(e, u, before)
		f.in[v] = !f.in[v]
		change += f.customStep(e, u, after)
		f.in[v] = !f.in[v]
		q.keys.Set(q.position(u), q.keys.Key(q.position(u))+float64(q.sign*change))
	}
}
