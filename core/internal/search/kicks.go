package search

import "slices"

// kick changes the set by more than swaps can, and may leave it too large, too
// small or in pieces. What it moves is frozen, so that repair does not undo it.
func (l *lane) kick(elite []found) {
	k := l.in.K
	switch choice := l.rng.IntN(16); {
	case choice < 5:
		l.graft(l.growCluster(l.farSeed(), 1+l.upTo(k-1)))
	case choice < 8:
		l.graft(l.growCluster(l.nearSeed(), 1+l.upTo(k/2)))
	case choice < 10 && len(elite) > 0:
		l.graft(l.partOf(elite[l.rng.IntN(len(elite))].members))
	case choice < 13 && len(l.in.Groups) > 0:
		for range l.upTo(4) {
			l.completeGroup()
		}
	default:
		l.uproot(l.upTo(k / 2))
	}
}

// farSeed returns any node, with a strong preference for promising ones.
func (l *lane) farSeed() int32 {
	for range 8 {
		first := min(l.in.K, len(l.seeds))
		v := l.seeds[min(l.rng.IntN(first*l.upTo(1+len(l.seeds)/first)), len(l.seeds)-1)]
		if !l.set.has(v) {
			return v
		}
	}
	return l.seeds[l.rng.IntN(len(l.seeds))]
}

// nearSeed returns a good one of a few nodes next to the set.
func (l *lane) nearSeed() int32 {
	s, best := l.set, int32(-1)
	for range min(len(s.frontier), 2*l.upTo(16)) {
		v := s.frontier[l.rng.IntN(len(s.frontier))]
		if best < 0 || s.gain[v] > s.gain[best] {
			best = v
		}
	}
	if best < 0 {
		return l.farSeed()
	}
	return best
}

// growCluster grows a set of up to size non-members from a seed. Mostly it
// returns the densest stage of the growth, counting two nodes for a path.
func (l *lane) growCluster(seed int32, size int) []int32 {
	c := l.cluster
	for _, v := range l.set.members {
		l.freeze(v, forever)
	}
	c.add(seed)
	densest, bestDensity := 1, 0.0
	for len(c.members) < size && !l.meter.Overdrawn() && l.grow(c, size-len(c.members)) {
		if density := c.value / float64(len(c.members)+2); density >= bestDensity {
			densest, bestDensity = len(c.members), density
		}
	}
	if l.rng.IntN(4) == 0 {
		densest = len(c.members)
	}
	cluster := slices.Clone(c.members[:densest])
	for _, v := range slices.Backward(c.members) {
		c.remove(v)
	}
	c.value = 0
	l.thaw()
	return cluster
}

// partOf returns the nodes that another set would add: all of them, or one
// connected patch.
func (l *lane) partOf(other []int32) []int32 {
	fresh := slices.DeleteFunc(slices.Clone(other), l.set.has)
	if len(fresh) == 0 || l.rng.IntN(3) == 0 {
		return fresh
	}
	l.wanted.Clear()
	for _, v := range fresh {
		l.wanted.Add(v)
	}
	return l.ball(fresh[l.rng.IntN(len(fresh))], len(fresh), l.wanted.Has)
}

// ball returns up to size eligible nodes in breadth-first order from a centre,
// along the pairs and groups that pay.
func (l *lane) ball(centre int32, size int, eligible func(int32) bool) []int32 {
	l.startWalk()
	l.seen.Add(centre)
	ball := []int32{centre}
	take := func(nodes []int32) {
		l.meter.Spend(3 * len(nodes))
		for _, u := range nodes {
			if len(ball) < size && eligible(u) && l.seen.Add(u) {
				ball = append(ball, u)
			}
		}
	}
	for head := 0; head < len(ball) && len(ball) < size; head++ {
		to, _ := l.in.Arcs(ball[head])
		take(to)
		groups := l.in.Incident(ball[head])
		for _, i := range groups[:min(len(groups), groupsTried)] {
			if g := &l.in.Groups[i]; g.Weight > 0 && l.groupSeen.Add(i) {
				take(l.in.Members(g))
			}
		}
	}
	return ball
}

func (l *lane) graft(cluster []int32) {
	l.include(cluster)
	if l.rng.IntN(4) > 0 {
		for _, v := range cluster {
			l.freeze(v, forever)
		}
	}
}

// completeGroup grafts the best group of a few members.
func (l *lane) completeGroup() {
	members := l.set.members
	from := l.rng.IntN(len(members))
	to := min(len(members), from+l.upTo(len(members)))
	if i, _ := l.bestGroup(l.set, members[from:to], l.in.K); i >= 0 {
		l.graft(l.in.Members(&l.in.Groups[i]))
	}
}

// uproot removes a ball of members, and then those that it leaves weaker than
// any member was: the rest of a cluster, and the paths to it.
func (l *lane) uproot(size int) {
	s := l.set
	centre := l.leastLoaded()
	if centre < 0 {
		return
	}
	floor := s.value / float64(len(s.members)) * l.rng.Float64()
	doomed := l.ball(centre, size, func(v int32) bool { return s.has(v) && s.gain[v] <= 2*s.gain[centre] })
	for _, v := range doomed {
		if !l.set.Requires(v) && len(s.members) > 1 {
			s.remove(v)
			l.freeze(v, forever)
		}
	}
	for v := l.weakest(); v >= 0 && s.gain[v] < floor && len(s.members) > 1; v = l.weakest() {
		s.remove(v)
	}
}
