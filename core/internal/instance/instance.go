// Package instance copies a part of the index into the form that the search and
// the proofs work on.
//
// Whatever the objective, the value of a set of the part's nodes becomes the sum
// of three kinds of term: a base value for each node, a weight for each pair,
// and a convex curve for each group, which is a hyperedge that keeps three or
// more members. The nodes of an instance are numbered from 0.
package instance

import (
	"cmp"
	"slices"

	"densejob/core/internal/model"
)

// Instance is a problem on a part of the nodes. It is immutable.
type Instance struct {
	K         int
	LeastSize int // K if the size is exact, and at least 1
	ExactSize bool
	Linking   model.Linking
	Precision model.Precision
	tracker   model.Tracker // of the empty set

	Origin   []model.Node // each node's number in the index, ascending
	Required []int32

	Base   []float64
	Groups []Group
	// Curves holds the curves of all groups, and Bends their second differences.
	Curves, Bends []float64

	arcStart, incidentStart []int32
	arcTo                   []int32
	arcWeight               []float64
	members, incident       []int32
}

// Group pays Weight·Curves[Curve+j] when j of its members are in the set. That
// is 0 for j ≤ 1, since the linear part of a reward goes to the bases.
type Group struct {
	Weight     float64
	start, end int32
	Curve      int32
	// LinksAt is how many members the set must hold for the group to link them.
	LinksAt int32
}

// Size returns the number of the group's members in the instance.
func (g *Group) Size() int32 { return g.end - g.start }

// NewTracker returns a tracker of the empty set, in the instance's numbers.
func (in *Instance) NewTracker() model.Tracker { return in.tracker.Clone() }

// Constrained reports whether more than size and linking decide what is feasible.
func (in *Instance) Constrained() bool { return in.tracker.HasQuotas() || len(in.Required) > 0 }

// Nodes returns the number of nodes.
func (in *Instance) Nodes() int { return len(in.Origin) }

// Pins returns the number of pins in pairs and groups.
func (in *Instance) Pins() int { return len(in.arcTo) + len(in.members) }

// Pairs returns the number of pairs.
func (in *Instance) Pairs() int { return len(in.arcTo) / 2 }

// Arcs returns the distinct nodes that form a pair with v, and the weights.
// Every pair links its nodes.
func (in *Instance) Arcs(v int32) ([]int32, []float64) {
	from, to := in.arcStart[v], in.arcStart[v+1]
	return in.arcTo[from:to], in.arcWeight[from:to]
}

// Incident returns the groups of v, those with most weight per member first.
func (in *Instance) Incident(v int32) []int32 {
	return in.incident[in.incidentStart[v]:in.incidentStart[v+1]]
}

// Degree returns the number of pairs and groups that hold v.
func (in *Instance) Degree(v int32) int {
	return int(in.arcStart[v+1] - in.arcStart[v] + in.incidentStart[v+1] - in.incidentStart[v])
}

// Members returns the nodes of a group.
func (in *Instance) Members(g *Group) []int32 { return in.members[g.start:g.end] }

// Pay returns what a group pays for j members.
func (in *Instance) Pay(g *Group, j int32) float64 {
	return float64(g.Weight * in.Curves[g.Curve+j])
}

// Local returns those of the index's nodes that the instance holds, renumbered.
func (in *Instance) Local(set []model.Node) []int32 {
	local := make([]int32, 0, len(set))
	for _, v := range set {
		if i, ok := slices.BinarySearch(in.Origin, v); ok {
			local = append(local, int32(i))
		}
	}
	return local
}

// Global returns a set in the index's numbers, ascending.
func (in *Instance) Global(set []int32) []model.Node {
	global := make([]model.Node, len(set))
	for i, v := range set {
		global[i] = in.Origin[v]
	}
	slices.Sort(global)
	return global
}

// Components labels the nodes so that a feasible set lies within one label.
func (in *Instance) Components() []int32 {
	if in.Linking == model.Unconnected {
		return make([]int32, in.Nodes())
	}
	trees := newForest(in.Nodes())
	for v := range int32(in.Nodes()) {
		to, _ := in.Arcs(v)
		for _, u := range to {
			trees.join(v, u)
		}
	}
	in.joinGroups(trees)
	return trees.roots()
}

// joinGroups joins the members of each group that can link them.
func (in *Instance) joinGroups(trees forest) {
	for i := range in.Groups {
		if g := &in.Groups[i]; g.LinksAt <= g.Size() {
			members := in.Members(g)
			for _, u := range members[1:] {
				trees.join(members[0], u)
			}
		}
	}
}

// Descending returns the nodes by descending score, the lower number first.
func Descending(scores []float64) []int32 {
	nodes := make([]int32, len(scores))
	for v := range nodes {
		nodes[v] = int32(v)
	}
	slices.SortFunc(nodes, func(a, b int32) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), int(a-b)) })
	return nodes
}
