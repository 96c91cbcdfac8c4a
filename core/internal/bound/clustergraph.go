package bound

import (
	"math"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/work"
)

// maxSeriesNumbers limits the memory of bestTrees to about that of a proof's spare stacks.
const maxSeriesNumbers = 1 << 21

// clusterGraph is an instance with each cluster contracted to one vertex. A connected set
// touches the vertices of some tree in it, and has at least one member in each.
type clusterGraph struct {
	in        *instance.Instance
	clusterOf []int32
	members   [][]int32
	neighbors [][]int32 // ascending
	profiles  []series  // the most that j members of a cluster earn
}

// A series holds the most that j nodes can earn, for each j that is possible. It does not
// fall as j grows. Entry 0 is −Inf if there must be a node.
type series []float64

// newClusterGraph takes labels as Instance.Clusters returns them.
func newClusterGraph(in *instance.Instance, labels []int32) *clusterGraph {
	g := &clusterGraph{in: in, clusterOf: make([]int32, len(labels))}
	for v, label := range labels {
		if int(label) == v {
			g.clusterOf[v], g.members = int32(len(g.members)), append(g.members, nil)
		}
		c := g.clusterOf[label]
		g.clusterOf[v], g.members[c] = c, append(g.members[c], int32(v))
	}
	g.neighbors, g.profiles = make([][]int32, len(g.members)), make([]series, len(g.members))
	for c, members := range g.members {
		for _, v := range members {
			to, _ := in.Arcs(v)
			for _, u := range to {
				if other := g.clusterOf[u]; int(other) != c {
					g.neighbors[c] = append(g.neighbors[c], other)
				}
			}
		}
		slices.Sort(g.neighbors[c])
		g.neighbors[c] = slices.Compact(g.neighbors[c])
	}
	return g
}

// fits reports whether bestTrees stays within its memory.
func (g *clusterGraph) fits() bool {
	const overhead = 8 // of a series, in numbers
	count := 0
	for _, neighbors := range g.neighbors {
		count += max(1, 3*len(neighbors)-2)
	}
	return count*(g.in.K+overhead) <= maxSeriesNumbers
}

// A branch is a cluster's view of one neighbor.
type branch struct {
	beyond series // what a tree earns that starts at the neighbor and does not turn back; it may be empty
	// before is for the cluster with its earlier branches, and after for its later ones alone.
	before, after series
	reverse       *branch
}

// bestTrees returns for each cluster the most that a tree through it earns with a feasible
// number of nodes, or −Inf. It returns nil if the work runs out.
//
// It is the dynamic programme for the best subtree of a tree, run on any graph: a branch
// may not turn straight back, but it may come round a cycle and count a cluster again. That
// only raises the result, and long cycles cost more nodes than it gains.
func (g *clusterGraph) bestTrees(meter *work.Meter) []float64 {
	branches := g.newBranches()
	for size := 1; size <= g.in.K; size++ { // each size needs only smaller trees beyond
		for _, own := range branches {
			if meter.Empty() {
				return nil
			}
			for i := len(own) - 2; i >= 0 && size > 1; i-- {
				own[i].after.extend(own[i+1].beyond, own[i+1].after, size-1, meter)
			}
			for i := range own {
				if i > 0 {
					own[i].before.extend(own[i-1].before, own[i-1].beyond, size, meter)
				}
				own[i].reverse.beyond.extend(own[i].before, own[i].after, size, meter)
			}
		}
	}
	best := make([]float64, len(branches))
	for c, own := range branches {
		near, far := g.profiles[c], series{0}
		if len(own) > 0 {
			near, far = own[len(own)-1].before, own[len(own)-1].beyond
		}
		best[c] = math.Inf(-1)
		if size := min(g.in.K, len(near)+len(far)-2); size >= g.in.LeastSize {
			best[c] = bestDivision(near, far, size, meter)
		}
	}
	return best
}

func (g *clusterGraph) newBranches() [][]branch {
	branches := make([][]branch, len(g.neighbors))
	for c, neighbors := range g.neighbors {
		branches[c] = make([]branch, len(neighbors))
	}
	for c, neighbors := range g.neighbors {
		for i, other := range neighbors {
			back, _ := slices.BinarySearch(g.neighbors[other], int32(c))
			branches[c][i] = branch{series{0}, series{math.Inf(-1)}, series{0}, &branches[other][back]}
			if i == 0 {
				branches[c][i].before = g.profiles[c]
			}
		}
	}
	return branches
}

// extend appends the entry for the given size to the series of a and b together, unless
// they have too few nodes for it.
func (s *series) extend(a, b series, size int, meter *work.Meter) {
	if size <= len(a)+len(b)-2 {
		*s = append(*s, bestDivision(a, b, size, meter))
	}
}

// bestDivision returns the most that size nodes earn when divided between two series.
func bestDivision(a, b series, size int, meter *work.Meter) float64 {
	best, first, last := math.Inf(-1), max(0, size-len(b)+1), min(size, len(a)-1)
	for j := first; j <= last; j++ {
		if sum := a[j] + b[size-j]; sum > best {
			best = sum
		}
	}
	meter.Spend(16 + last - first)
	return best
}
