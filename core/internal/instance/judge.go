package instance

import (
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// Answer is a feasible set in the index's numbers, ascending, with its value.
// The zero Answer stands for none.
type Answer struct {
	Members []model.Node
	Value   float64
}

// Beats reports whether a is better than b by more than rounding error.
func (a Answer) Beats(b Answer) bool { return a.Value > b.Value*(1+1e-13) }

// Judge evaluates sets from scratch. It is not safe for concurrent use.
type Judge struct {
	in       *Instance
	position []int32 // in the set, plus 1
	count    []int32 // of a group's members in the set
	touched  []int32
}

// NewJudge returns a judge of the instance's sets.
func NewJudge(in *Instance) *Judge {
	return &Judge{in: in, position: make([]int32, in.Nodes()), count: make([]int32, len(in.Groups))}
}

// Rate returns the value of a set of distinct nodes and whether it is feasible.
func (j *Judge) Rate(set []int32, meter *work.Meter) (value float64, feasible bool) {
	in := j.in
	forest, pieces := model.NewForest(len(set)), len(set)
	join := func(a, b int32) {
		if pieces > 1 && forest.Join(j.position[a]-1, j.position[b]-1) {
			pieces--
		}
	}
	j.touched = j.touched[:0]
	for i, v := range set {
		j.position[v] = int32(i) + 1
		value += in.Base[v]
		to, weights := in.Arcs(v)
		for a, u := range to {
			if j.position[u] > 0 {
				value += weights[a]
				join(u, v)
			}
		}
		for _, g := range in.Incident(v) {
			if j.count[g]++; j.count[g] == 1 {
				j.touched = append(j.touched, g)
			}
		}
		meter.Spend(8 + 2*in.Degree(v))
	}
	for _, i := range j.touched {
		g, count := &in.Groups[i], j.count[i]
		j.count[i] = 0
		value += in.Pay(g, count)
		if pieces == 1 || count < g.LinksAt {
			continue
		}
		first := int32(-1)
		for _, u := range in.Members(g) {
			if j.position[u] > 0 && first < 0 {
				first = u
			} else if j.position[u] > 0 {
				join(first, u)
			}
		}
		meter.Spend(int(g.Size()))
	}
	for _, v := range set {
		j.position[v] = 0
	}
	feasible = len(set) > 0 && len(set) <= in.K && (len(set) == in.K || !in.ExactSize) &&
		(pieces == 1 || in.Linking == model.Unconnected)
	if feasible && (in.Holders != nil || len(in.Required) > 0) {
		meter.Spend(64 * len(set))
		feasible = in.Rules.Allow(in.Global(set))
	}
	return value, feasible
}
