package search

import "slices"

// The kicks' chances, as running totals out of kickChances. Far clusters lead
// because no run of swaps reaches them. A kick that does not apply passes its
// chance to the next, and removeCluster takes the rest.
const (
	farClusterKicks  = 5
	nearClusterKicks = farClusterKicks + 3
	crossoverKicks   = nearClusterKicks + 2
	groupKicks       = crossoverKicks + 3
	kickChances      = groupKicks + 3
)

const (
	groupsPerKick = 4  // at most; more would displace much of a small set
	farDraws      = 8  // promising nodes tried before any node will do
	nearDraws     = 16 // pairs of frontier nodes compared, at most; few keep the choice varied
	pathNodes     = 2  // the connectors that a cluster is expected to need
	// With a chance of 1 in rarely a step drops its usual rule, so that no input
	// can defeat that rule every time.
	rarely = 4
	// With a chance of 1 in wholeCrossover all of another set is taken, not a part.
	wholeCrossover = 3
	// A member that gains over clusterSpread times as much as a cluster's centre
	// belongs to a stronger cluster, and stays.
	clusterSpread = 2
)

// kick changes the set by more than swaps can, and may leave it too large, too
// small or disconnected. What it moves becomes tabu, so that repair does not undo it.
func (s *Searcher) kick(elite []candidate) {
	k := s.in.K
	switch choice := s.rng.IntN(kickChances); {
	case choice < farClusterKicks:
		s.addCluster(s.growCluster(s.farSeed(), 1+s.logUniform(k-1)))
	case choice < nearClusterKicks:
		s.addCluster(s.growCluster(s.nearSeed(), 1+s.logUniform(k/2)))
	case choice < crossoverKicks && len(elite) > 0:
		s.addCluster(s.partOf(elite[s.rng.IntN(len(elite))].members))
	case choice < groupKicks && len(s.in.Groups) > 0:
		for range s.logUniform(groupsPerKick) {
			s.completeGroup()
		}
	default:
		s.removeCluster(s.logUniform(k / 2))
	}
}

// farSeed returns any node, with a strong preference for promising ones.
func (s *Searcher) farSeed() int32 {
	for range farDraws {
		first := min(s.in.K, len(s.seeds))
		v := s.seeds[min(s.rng.IntN(first*s.logUniform(1+len(s.seeds)/first)), len(s.seeds)-1)]
		if !s.Set.Has(v) {
			return v
		}
	}
	return s.seeds[s.rng.IntN(len(s.seeds))]
}

// nearSeed returns a good one of a few nodes next to the set.
func (s *Searcher) nearSeed() int32 {
	set, best := s.Set, int32(-1)
	for range min(len(set.Frontier), 2*s.logUniform(nearDraws)) {
		v := set.Frontier[s.rng.IntN(len(set.Frontier))]
		if best < 0 || set.Gain[v] > set.Gain[best] {
			best = v
		}
	}
	if best < 0 {
		return s.farSeed()
	}
	return best
}

// growCluster grows a set of up to size non-members from a seed. Mostly it
// returns the densest stage of the growth, counting a path to it as well.
func (s *Searcher) growCluster(seed int32, size int) []int32 {
	c := s.cluster
	for _, v := range s.Set.Members {
		s.makeTabu(v, forever)
	}
	c.Add(seed)
	densest, bestDensity := 1, 0.0
	for len(c.Members) < size && !s.Meter.Overdrawn() && s.grow(c, size-len(c.Members)) {
		if density := c.Value / float64(len(c.Members)+pathNodes); density >= bestDensity {
			densest, bestDensity = len(c.Members), density
		}
	}
	if s.rng.IntN(rarely) == 0 {
		densest = len(c.Members)
	}
	cluster := slices.Clone(c.Members[:densest])
	for _, v := range slices.Backward(c.Members) {
		c.Remove(v)
	}
	c.Value = 0
	s.ClearTabu()
	return cluster
}

// partOf returns the nodes that another set would add: all of them, or one
// connected part. Adding them is a crossover of the two sets.
func (s *Searcher) partOf(other []int32) []int32 {
	fresh := slices.DeleteFunc(slices.Clone(other), s.Set.Has)
	if len(fresh) == 0 || s.rng.IntN(wholeCrossover) == 0 {
		return fresh
	}
	s.wanted.Clear()
	for _, v := range fresh {
		s.wanted.Add(v)
	}
	return s.breadthFirst(fresh[s.rng.IntN(len(fresh))], len(fresh), s.wanted.Has)
}

// breadthFirst returns up to size eligible nodes in breadth-first order from a centre,
// along the pairs and groups that pay.
func (s *Searcher) breadthFirst(centre int32, size int, eligible func(int32) bool) []int32 {
	s.startWalk()
	s.seen.Add(centre)
	ball := []int32{centre}
	take := func(nodes []int32) {
		s.Meter.Spend(3 * len(nodes))
		for _, u := range nodes {
			if len(ball) < size && eligible(u) && s.seen.Add(u) {
				ball = append(ball, u)
			}
		}
	}
	for head := 0; head < len(ball) && len(ball) < size; head++ {
		to, _ := s.in.Arcs(ball[head])
		take(to)
		groups := s.in.Incident(ball[head])
		for _, i := range groups[:min(len(groups), groupsTried)] {
			if g := &s.in.Groups[i]; g.Weight > 0 && s.groupSeen.Add(i) {
				take(s.in.Members(g))
			}
		}
	}
	return ball
}

// addCluster adds nodes and mostly makes them tabu, so that repair drops others.
func (s *Searcher) addCluster(cluster []int32) {
	s.include(cluster)
	if s.rng.IntN(rarely) > 0 {
		for _, v := range cluster {
			s.makeTabu(v, forever)
		}
	}
}

// completeGroup adds the best group of a few members.
func (s *Searcher) completeGroup() {
	members := s.Set.Members
	from := s.rng.IntN(len(members))
	to := min(len(members), from+s.logUniform(len(members)))
	if i, _ := s.bestGroup(s.Set, members[from:to], s.in.K); i >= 0 {
		s.addCluster(s.in.Members(&s.in.Groups[i]))
	}
}

// removeCluster removes the members around a weak one, and then those that this
// leaves far below the average: the rest of a cluster, and the paths to it.
func (s *Searcher) removeCluster(size int) {
	set := s.Set
	centre := s.leastLoaded()
	if centre < 0 {
		return
	}
	floor := set.Value / float64(len(set.Members)) * s.rng.Float64()
	cluster := s.breadthFirst(centre, size, func(v int32) bool { return set.Has(v) && set.Gain[v] <= clusterSpread*set.Gain[centre] })
	for _, v := range cluster {
		if !s.Set.Requires(v) && len(set.Members) > 1 {
			set.Remove(v)
			s.makeTabu(v, forever)
		}
	}
	for v := s.weakest(); v >= 0 && set.Gain[v] < floor && len(set.Members) > 1; v = s.weakest() {
		set.Remove(v)
	}
}
