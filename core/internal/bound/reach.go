package bound

import (
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
)

// reach finds the nodes that a connected set can afford to get to.
//
// A node whose load falls short of the k-th largest takes that shortfall off the
// bound, and a set must pay for a whole path to each of its members. So a weak
// node survives as a connector only while strong ones are near.
type reach struct {
	in    *instance.Instance
	meter *work.Meter

	allowed, seen, queued, groupSeen model.Marks
	cost                             []float64 // for entering an allowed node
	distance, groupDistance          []float64
	queue, next                      []int32
}

func newReach(in *instance.Instance, meter *work.Meter) *reach {
	n, groups := in.Nodes(), len(in.Groups)
	return &reach{
		in: in, meter: meter, allowed: model.NewMarks(n), seen: model.NewMarks(n), queued: model.NewMarks(n),
		groupSeen: model.NewMarks(groups), cost: make([]float64, n), distance: make([]float64, n), groupDistance: make([]float64, groups),
	}
}

func (r *reach) allow(v int32, cost float64) {
	r.allowed.Add(v)
	r.cost[v] = cost
}

// walk marks as seen the nodes that a path from a source reaches within the limit
// on its costs and the given number of steps. It is Bellman and Ford's algorithm.
func (r *reach) walk(sources []int32, limit float64, steps int) {
	r.seen.Clear()
	r.groupSeen.Clear()
	r.queued.Clear()
	r.next = r.next[:0]
	r.enter(sources, 0, limit)
	for ; steps > 0 && len(r.next) > 0; steps-- {
		r.queue, r.next = r.next, r.queue[:0]
		r.queued.Clear()
		for _, v := range r.queue {
			to, _ := r.in.Arcs(v)
			r.enter(to, r.distance[v], limit)
			for _, i := range r.in.Incident(v) {
				r.cross(i, r.distance[v], limit)
			}
		}
	}
}

func (r *reach) cross(i int32, distance, limit float64) {
	r.meter.Spend(3)
	g := &r.in.Groups[i]
	if g.LinksAt > g.Size() || !r.groupSeen.Add(i) && r.groupDistance[i] <= distance {
		return
	}
	r.groupDistance[i] = distance
	members := r.in.Members(g)
	if r.in.Linking != model.Tight || !slices.ContainsFunc(members, func(u int32) bool { return !r.allowed.Has(u) }) {
		r.enter(members, distance, limit)
	}
}

func (r *reach) enter(nodes []int32, from, limit float64) {
	r.meter.Spend(4 + 3*len(nodes))
	for _, u := range nodes {
		if d := from + r.cost[u]; r.allowed.Has(u) && d <= limit && (r.seen.Add(u) || d < r.distance[u]) {
			if r.distance[u] = d; r.queued.Add(u) {
				r.next = append(r.next, u)
			}
		}
	}
}

// reachable narrows the nodes that a set above the cutoff may hold. Such a set
// holds a required node, or else one whose load exceeds a k-th of the cutoff.
func (p *Prover) reachable(nodes []int32, cutoff float64) []int32 {
	in, slots := p.in, p.root.slots
	if in.Linking == model.Unconnected || slots == 0 || len(nodes) <= in.K {
		return nodes
	}
	var loads []float64
	for _, v := range nodes[len(in.Required):] {
		loads = append(loads, p.loads[v])
	}
	sum, last := Largest(loads, slots)
	r, sources := newReach(in, &work.Meter{}), slices.Clone(in.Required[:min(1, len(in.Required))])
	for i, v := range nodes {
		if r.allow(v, max(0, last-p.loads[v])); i < len(in.Required) {
			r.allow(v, 0)
		} else if len(in.Required) == 0 && p.loads[v]*float64(in.K)*(1+in.Precision.Slack) > cutoff {
			sources = append(sources, v)
		}
	}
	r.walk(sources, float64((p.root.fixed+sum)*(1+in.Precision.Slack))-cutoff, in.K-1)
	return slices.DeleteFunc(nodes, func(v int32) bool { return !r.seen.Has(v) })
}

// fixUnreachable rules out the free nodes that the first chosen one cannot
// afford to get to, by their loads or by their number. It returns false if a
// chosen node is among them. It does nothing where the walk would cost far more
// than a bound.
func (b *brancher) fixUnreachable(r *relaxation, sum float64, fixings []int8) bool {
	if len(b.chosen) == 0 || b.in.Linking == model.Unconnected {
		return true
	}
	walker, pins := b.reach, 0
	walker.allowed.Clear()
	for _, v := range b.chosen {
		walker.allow(v, 0)
		pins += b.in.Degree(v)
	}
	for v, node := range r.nodes {
		walker.allow(node, max(0, b.last-b.loads[v]))
		pins += b.in.Degree(node)
	}
	if pins > walkAllowance*r.size() {
		return true
	}
	within := func(limit float64) bool {
		walker.walk(b.chosen[:1], limit, b.in.K-1)
		for v, node := range r.nodes {
			if walker.cost[node] = 1; !walker.seen.Has(node) {
				walker.cost[node], fixings[v] = float64(b.in.K), fixedOut
			}
		}
		return !slices.ContainsFunc(b.chosen, func(v int32) bool { return !walker.seen.Has(v) })
	}
	// The first walk leaves costs that count nodes, for the second.
	return within(float64(sum*(1+b.in.Precision.Slack))-b.cutoff) && (r.slots > fewSlots || within(float64(r.slots)))
}

const (
	// fewSlots is the number of slots up to which their count limits a path much.
	fewSlots = 8
	// A walk reads the pins of the whole instance, and a bound only those that are
	// left. Beyond walkAllowance times as many, the walk would take most of the work.
	walkAllowance = 8
)
