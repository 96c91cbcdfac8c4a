package seed

import (
	"cmp"
	"context"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/search"
	"densejob/core/internal/work"
	"densejob/internal/parallel"
)

const (
	// scanTasks divide the roots. The number is fixed, so that the result does not
	// depend on the workers.
	scanTasks = 4
	// cuttingPart is the part of the work, 1 in 8, that cuts sets out around the best roots.
	cuttingPart = 8
	// largestSide limits each of the two lists of nodes that a set is cut from.
	// The search grows a larger set from such a part of it.
	largestSide = 48
	// A node with hubFactor times the root's degree is left out of its set, since
	// reading it would cost more than all the others. The search adds it if it pays.
	hubFactor = 32
)

// Local returns small dense sets from anywhere in the index, the densest first.
// Each is ascending, linked as p demands, and of 2 to p.K available nodes. The sets
// may overlap, and ignore the other constraints.
//
// Peeling and loads lead to the hubs, and miss a clique or biclique among ordinary
// nodes. Local scores the nodes by the triangles and 4-cycles that their degrees
// do not explain, and peels the surroundings of the best. It goes by ascending
// degree as far as the given work lasts, so more work reaches higher and returns
// more sets. A graph of mean degree 30 takes about 30 units a pin to cover.
func Local(ctx context.Context, p *model.Problem, units int64, workers int) [][]model.Node {
	roots := scoreRoots(ctx, p, units-units/cuttingPart, workers)
	if len(roots) == 0 {
		return nil
	}
	free := &model.Problem{H: p.H, Reward: p.Reward, Constraints: model.Constraints{K: p.K, Linking: p.Linking}}
	c, extractor := newCycleCounter(p), instance.NewExtractor(free)
	c.meter = work.NewMeter(ctx, units/cuttingPart)
	var found []instance.Answer
	covered := make([]bool, p.H.Nodes())
	for _, root := range roots {
		if c.meter.Empty() {
			break
		}
		if covered[root.node] {
			continue
		}
		a := densestByPeeling(ctx, extractor.Extract(free, c.surroundings(root.node)), &c.meter)
		if slices.ContainsFunc(a.Members, func(v model.Node) bool { return !covered[v] }) {
			found = append(found, a)
		}
		for _, v := range a.Members {
			covered[v] = true
		}
	}
	density := func(a instance.Answer) float64 { return a.Value / float64(len(a.Members)) }
	slices.SortStableFunc(found, func(a, b instance.Answer) int { return cmp.Compare(density(b), density(a)) })
	sets := make([][]model.Node, len(found))
	for i, a := range found {
		sets[i] = a.Members
	}
	return sets
}

// LocalStarts returns up to count of Local's sets that are still mostly in no
// community. Only its first call runs Local, with the given work.
func (s *Survey) LocalStarts(ctx context.Context, count int, units int64, workers int) [][]model.Node {
	if !s.scanned && count > 0 {
		s.local, s.scanned = Local(ctx, s.p, units, workers), true
	}
	return freshStarts(s, &s.local, count, func(set []model.Node) []model.Node { return set })
}

type scoredNode struct {
	node  model.Node
	score float32
}

func sortBestFirst(nodes []scoredNode) {
	slices.SortFunc(nodes, func(a, b scoredNode) int {
		if a.score != b.score {
			return cmp.Compare(b.score, a.score)
		}
		return cmp.Compare(a.node, b.node)
	})
}

// scoreRoots returns the nodes that it finds on unexpected cycles, best first.
func scoreRoots(ctx context.Context, p *model.Problem, units int64, workers int) []scoredNode {
	order := byDegree(p)
	scored := make([][]scoredNode, scanTasks)
	parallel.Each(workers, scanTasks, func(task int) {
		c := newCycleCounter(p)
		c.meter = work.NewMeter(ctx, units/scanTasks)
		for i := task; i < len(order) && !c.meter.Empty(); i += scanTasks {
			if score := c.score(order[i]); score > 0 {
				scored[task] = append(scored[task], scoredNode{order[i], float32(score)})
			}
		}
	})
	roots := slices.Concat(scored...)
	sortBestFirst(roots)
	return roots
}

// byDegree returns the available nodes of degree 2 or more, by ascending degree.
// It is a counting sort.
func byDegree(p *model.Problem) []model.Node {
	nodes := slices.DeleteFunc(p.AvailableNodes(), func(v model.Node) bool { return len(p.H.Incident(v)) < 2 })
	key := func(v model.Node) int { return min(len(p.H.Incident(v)), len(nodes)) }
	next := make([]int32, len(nodes)+2)
	for _, v := range nodes {
		next[key(v)+1]++
	}
	for d := 1; d < len(next); d++ {
		next[d] += next[d-1]
	}
	order := make([]model.Node, len(nodes))
	for _, v := range nodes {
		order[next[key(v)]] = v
		next[key(v)]++
	}
	return order
}

// surroundings returns the root with the nodes that share most cycles with it, and
// the nodes most often adjacent to those. In a biclique these are its two sides.
func (c *cycleCounter) surroundings(root model.Node) []model.Node {
	c.countFrom(root)
	side := append(c.mostRepeated(root), root)
	c.reset()
	for _, v := range side {
		c.countAdjacent(v)
	}
	nodes := append(side, c.mostRepeated(root)...)
	for _, v := range nodes {
		c.meter.Spend(listCost + 2*c.degree(v)) // for the caller's copy of them
	}
	return nodes
}

// mostRepeated returns the nodes of greatest excess, but for the root and hubs.
func (c *cycleCounter) mostRepeated(root model.Node) []model.Node {
	var ranked []scoredNode
	for _, v := range c.repeated {
		if excess := c.excess(v); excess > 0 && v != root && c.degree(v) <= hubFactor*c.degree(root) {
			ranked = append(ranked, scoredNode{v, float32(excess)})
		}
	}
	sortBestFirst(ranked)
	c.meter.Spend(4*len(c.repeated) + 32*len(ranked))
	nodes := make([]model.Node, min(len(ranked), c.p.K, largestSide))
	for i := range nodes {
		nodes[i] = ranked[i].node
	}
	return nodes
}

// densestByPeeling peels a small instance, and returns the main component of the
// densest stage that has from 2 to k nodes, or none.
func densestByPeeling(ctx context.Context, in *instance.Instance, meter *work.Meter) instance.Answer {
	const plenty = 1 << 40
	s := search.NewSearcher(ctx, in, plenty)
	defer func() { meter.Spend(int(plenty-s.Meter.Left()) + 8*in.Pins() + in.Nodes()*(128+in.Nodes())) }()
	set := s.Set
	for v := range int32(in.Nodes()) {
		set.Add(v)
	}
	var best []int32
	for bestDensity := 0.0; len(set.Members) >= 2; {
		if density := set.Value / float64(len(set.Members)); set.Room() >= 0 && density > bestDensity {
			best, bestDensity = append(best[:0], set.Members...), density
		}
		set.Remove(slices.MinFunc(set.Members, func(u, v int32) int { return cmp.Compare(set.Gain[u], set.Gain[v]) }))
	}
	s.Become(best)
	if parts := s.Components(); len(parts) > 1 && in.Linking != model.Unconnected {
		best = parts[len(parts)-1].Members
	}
	if value, feasible := s.Evaluator.Evaluate(best, &s.Meter); feasible && len(best) >= 2 && value > 0 {
		return instance.Answer{Members: in.Global(best), Value: value}
	}
	return instance.Answer{}
}
