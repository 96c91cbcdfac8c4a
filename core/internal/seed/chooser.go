package seed

import (
	"math/bits"
	"slices"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// A chooser finds the cluster that some nodes would best join. It only reads the
// Clusterer, so several can work at once.
type chooser struct {
	arcs  []arc
	slots []int32 // a hash table of the positions in arcs, plus 1
	edges []fetchedEdge
	_     [128]byte // keeps the next chooser off its cache line
}

// An arc is weight toward a cluster.
type arc struct {
	cluster int32
	weight  float32
}

// A choice is the cluster where a unit raises modularity most, which may be its own.
type choice struct {
	cluster       int32
	pull, ownPull float32 // the unit's weight toward that cluster, and toward its own
	volume        float64 // of the unit
	work          int
}

func (r *chooser) choose(c *Clusterer, unit []model.Node, rate float64, salt uint64) choice {
	own, size := c.label[unit[0]], int32(len(unit))
	ch := choice{cluster: own}
	r.arcs = r.arcs[:0]
	for _, v := range unit {
		if ch.volume += c.score.Strength[v]; c.score.Links.Rank() > 2 {
			r.listCompanions(c.score.Links, v, salt)
			continue
		}
		neighbors, ties := c.score.Ties(v)
		for i, u := range neighbors {
			r.arcs = append(r.arcs, arc{int32(u), ties[i]})
		}
	}
	// So far the arcs lead to nodes. A loop without a branch lets the processor fetch many labels at a time.
	for i, label := 0, c.label; i < len(r.arcs); i++ {
		r.arcs[i].cluster = label[r.arcs[i].cluster]
	}
	ch.work = 8*len(unit) + 4*len(r.arcs)
	r.sumByCluster()
	if i := slices.IndexFunc(r.arcs, func(a arc) bool { return a.cluster == own }); i >= 0 {
		ch.pull, ch.ownPull = r.arcs[i].weight, r.arcs[i].weight
	}
	price, bestGain := rate*ch.volume, 0.0
	if home := &c.clusters[own]; home.size > size {
		bestGain = float64(ch.ownPull) - float64(price*(home.volume-ch.volume))
	}
	for _, a := range r.arcs {
		if float64(a.weight) <= bestGain || a.cluster == own || a.cluster == 0 {
			continue
		}
		to := &c.clusters[a.cluster]
		if gain := float64(a.weight) - float64(price*to.volume); gain > bestGain && to.size+size <= c.most {
			ch.cluster, ch.pull, bestGain = a.cluster, a.weight, gain
		}
	}
	return ch
}

// sumByCluster leaves one arc for each cluster, in the order in which they first appear.
// A table of this size stays in the processor's cache, as an array over all clusters would not.
func (r *chooser) sumByCluster() {
	width := bits.Len(uint(len(r.arcs))) + 2
	slots := slices.Grow(r.slots[:0], 1<<width)[:1<<width]
	clear(slots)
	summed := r.arcs[:0]
	for _, a := range r.arcs {
		at := uint64(a.cluster) * golden >> (64 - width)
		for slots[at] != 0 && summed[slots[at]-1].cluster != a.cluster {
			at = (at + 1) & (1<<width - 1)
		}
		if slots[at] == 0 {
			summed = append(summed, a)
			slots[at] = int32(len(summed))
		} else {
			summed[slots[at]-1].weight += a.weight
		}
	}
	r.arcs, r.slots = summed, slots
}

// golden is 2⁶⁴ over the golden ratio. Multiplying by it scatters consecutive numbers.
const golden = 0x9e3779b97f4a7c15

// mostCompanions is how many other members of a hyperedge a node looks at. Of more,
// a random run stands for all, so a pass costs a constant for each pin.
const mostCompanions = 12

// Arcs returns how many pairs of nodes a Clusterer looks at in one pass over an index.
func Arcs(h *hypergraph.Index) (arcs int64) {
	for e := range hypergraph.Edge(h.Edges()) {
		size := len(h.Members(e))
		arcs += int64(size * min(size-1, mostCompanions))
	}
	return arcs
}

type fetchedEdge struct {
	members []model.Node
	weight  float64
	ends    model.Node // read only to bring the members into the cache
}

// listCompanions adds an arc for each node that shares a hyperedge with v.
func (r *chooser) listCompanions(h *hypergraph.Index, v model.Node, salt uint64) {
	// Short loops without a branch let the processor fetch many hyperedges at a time.
	incident := h.Incident(v)
	edges, arcs := slices.Grow(r.edges[:0], len(incident))[:len(incident)], r.arcs
	for i, e := range incident {
		edges[i].members, edges[i].weight = h.Members(e), h.Weight(e)
	}
	for i := range edges {
		members := edges[i].members
		edges[i].ends = members[0] + members[len(members)-1]
	}
	for i := range edges {
		members := edges[i].members
		looked, at := min(len(members), mostCompanions+1), 0
		if looked < len(members) {
			at = int((salt ^ uint64(v)<<32 ^ uint64(i)) * golden >> 32 * uint64(len(members)) >> 32)
		}
		weight, n := float32(2*edges[i].weight/float64(len(members)*(looked-1))), len(arcs)
		arcs = slices.Grow(arcs, looked)[:n+looked]
		for range looked {
			u := members[at]
			if arcs[n] = (arc{int32(u), weight}); u != v {
				n++
			}
			if at++; at == len(members) {
				at = 0
			}
		}
		arcs = arcs[:n]
	}
	r.edges, r.arcs = edges, arcs
}
