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
			r.listCompanions(c, v, salt)
			continue
		}
		neighbors, ties := c.score.Ties(v)
		for i, u := range neighbors {
			r.arcs = append(r.arcs, arc{c.label[u], ties[i]})
		}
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
	first   model.Node // read only to bring the members into the cache
}

// listCompanions adds an arc for each node that shares a hyperedge with v.
func (r *chooser) listCompanions(c *Clusterer, v model.Node, salt uint64) {
	// A first loop without a branch lets the processor fetch many hyperedges at a time.
	h, edges, arcs := c.score.Links, r.edges[:0], r.arcs
	for _, e := range h.Incident(v) {
		members := h.Members(e)
		edges = append(edges, fetchedEdge{members, h.Weight(e), members[0]})
	}
	for i, e := range edges {
		looked, at := min(len(e.members), mostCompanions+1), 0
		if looked < len(e.members) {
			at = int((salt ^ uint64(v)<<32 ^ uint64(i)) * golden >> 32 * uint64(len(e.members)) >> 32)
		}
		weight := float32(2 * e.weight / float64(len(e.members)*(looked-1)))
		for range looked {
			if u := e.members[at]; u != v {
				arcs = append(arcs, arc{c.label[u], weight})
			}
			if at++; at == len(e.members) {
				at = 0
			}
		}
	}
	r.edges, r.arcs = edges, arcs
}
