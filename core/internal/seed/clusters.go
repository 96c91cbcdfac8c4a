package seed

import (
	"math/rand/v2"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
	"densejob/hypergraph"
	"densejob/internal/bigarray"
)

// A Clusterer partitions nodes at one resolution after another, from fine to coarse.
//
// At resolution γ it raises modularity as the Louvain method does (Blondel and
// others, 2008): a node, and then a whole cluster, joins the neighbouring cluster to
// which it has most weight beyond γ times the weight of chance. Each resolution goes
// on from the last, so a sweep meets both knots of four and thin blocks of hundreds.
// It works on the index itself and builds no smaller graph.
type Clusterer struct {
	score *chance.Score
	label []int32   // a node's cluster plus 1, or 0 outside the sweep
	held  []float32 // a node's weight toward its cluster when it last moved
	meter *work.Meter
	rng   *rand.Rand

	most     int32 // members of a cluster
	clusters []cluster
	arcs     []arc // of the nodes that are about to move
}

type arc struct {
	cluster int32
	weight  float32
}

type cluster struct {
	volume float64
	pull   float32 // the weight toward it from the nodes that are about to move
	size   int32
}

// A Cluster is a part of a partition. Its Inside is only an estimate.
type Cluster struct {
	Members []model.Node
	chance.Tally
}

// A Sweep says how to cluster.
type Sweep struct {
	From, To float64 // the resolutions, which fall
	Step     float64 // the factor between two of them
	Rounds   int     // of moving nodes and then clusters, at each resolution
	Most     int     // members of a cluster
	Seed     uint64
}

// NewClusterer returns a Clusterer for one goroutine.
func NewClusterer(score *chance.Score) *Clusterer {
	return &Clusterer{score: score, label: bigarray.Make[int32](len(score.Strength)), held: make([]float32, len(score.Strength))}
}

// Run sweeps over the given nodes while the meter lasts. After each resolution it calls
// visit with the clusters of two or more members, which are valid only during the call.
func (c *Clusterer) Run(nodes []model.Node, s Sweep, meter *work.Meter, visit func([]Cluster)) {
	c.meter, c.most, c.rng = meter, int32(s.Most), rand.New(rand.NewPCG(s.Seed, 0))
	nodes = c.shuffled(nodes)
	c.clusters = bigarray.Make[cluster](len(nodes) + 1)
	for i, v := range nodes {
		c.label[v], c.clusters[i+1] = int32(i+1), cluster{volume: c.score.Strength[v], size: 1}
	}
	grouped, starts := make([]model.Node, len(nodes)), make([]int32, len(c.clusters)+1)
	var found []Cluster
	for resolution := s.From; ; resolution /= s.Step {
		rate := max(resolution, s.To) / (2 * c.score.Total)
		for round := 0; round < s.Rounds; round++ {
			for i := 0; i < len(nodes) && !meter.Empty(); i++ {
				c.held[nodes[i]] = c.move(nodes[i:i+1], rate)
			}
			c.group(nodes, grouped, starts)
			found = c.merge(grouped, starts, rate, found[:0])
		}
		if visit(found); resolution <= s.To || meter.Empty() {
			break
		}
	}
	for _, v := range nodes {
		c.label[v] = 0
	}
}

// runs is the number of runs of consecutive nodes into which a large input is cut. The
// order within a run hardly matters then, and reading the index in order is far faster.
const runs = 4096

// shuffled returns the nodes in the order of their turns.
func (c *Clusterer) shuffled(nodes []model.Node) []model.Node {
	pieces := slices.Collect(slices.Chunk(nodes, 1+len(nodes)/runs))
	c.rng.Shuffle(len(pieces), func(i, j int) { pieces[i], pieces[j] = pieces[j], pieces[i] })
	return slices.Concat(pieces...)
}

// group sorts the nodes by cluster: cluster i is grouped[starts[i-1]:starts[i]].
func (c *Clusterer) group(nodes, grouped []model.Node, starts []int32) {
	starts[0] = 0
	for i, cl := range c.clusters {
		starts[i+1] = starts[i] + cl.size
	}
	for _, v := range nodes {
		grouped[starts[c.label[v]]] = v
		starts[c.label[v]]++
	}
}

// merge lets each cluster join another, unless one has just joined it. It lists the
// clusters as they were before.
func (c *Clusterer) merge(grouped []model.Node, starts []int32, rate float64, found []Cluster) []Cluster {
	for i := 1; i < len(c.clusters); i++ {
		members := grouped[starts[i-1]:starts[i]]
		if len(members) < 2 {
			continue
		}
		tally := chance.Tally{Size: len(members)}
		for _, v := range members {
			tally.Volume += c.score.Strength[v]
			tally.Inside += float64(c.held[v])
		}
		tally.Inside = min(tally.Inside, tally.Volume) / 2
		found = append(found, Cluster{members, tally})
		if size := c.clusters[i].size; size < c.most && int(size) == len(members) && !c.meter.Empty() {
			c.move(members, rate)
		}
	}
	return found
}

// move sends a node, or all nodes of a cluster, to where modularity gains most,
// and returns its weight toward that place.
func (c *Clusterer) move(unit []model.Node, rate float64) float32 {
	volume, own := c.gather(unit), c.label[unit[0]]
	size, price := int32(len(unit)), rate*volume
	best, bestGain := own, 0.0
	if home := &c.clusters[own]; home.size > size {
		bestGain = float64(home.pull) - float64(price*(home.volume-volume))
	}
	for _, a := range c.arcs {
		i, to := a.cluster, &c.clusters[a.cluster]
		if gain := float64(to.pull) - float64(price*to.volume); gain > bestGain && i != own && i != 0 && to.size+size <= c.most {
			best, bestGain = i, gain
		}
	}
	held := c.clusters[best].pull
	c.release()
	if best == own {
		return held
	}
	for _, v := range unit {
		c.label[v] = best
	}
	c.clusters[own].volume -= volume
	c.clusters[own].size -= size
	c.clusters[best].volume += volume
	c.clusters[best].size += size
	return held
}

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

// gather sets the pull of every cluster next to some nodes, and returns their volume.
func (c *Clusterer) gather(unit []model.Node) (volume float64) {
	// Listing the arcs first, without a branch, lets the processor fetch many at a time.
	h, arcs := c.score.Links, c.arcs[:0]
	for _, v := range unit {
		volume += c.score.Strength[v]
		edges := h.Incident(v)
		c.meter.Spend(8 + 4*len(edges))
		if h.Rank() <= 2 {
			neighbors, ties := c.score.Ties(v)
			for i, u := range neighbors {
				arcs = append(arcs, arc{c.label[u], ties[i]})
			}
			continue
		}
		for _, e := range edges {
			members, at := h.Members(e), 0
			looked := min(len(members), mostCompanions+1)
			if looked < len(members) {
				at = c.rng.IntN(len(members))
			}
			weight := float32(2 * h.Weight(e) / float64(len(members)*(looked-1)))
			for range looked {
				if u := members[at]; u != v {
					arcs = append(arcs, arc{c.label[u], weight})
				}
				if at++; at == len(members) {
					at = 0
				}
			}
			c.meter.Spend(4 * looked)
		}
	}
	for _, a := range arcs {
		c.clusters[a.cluster].pull += a.weight
	}
	c.arcs = arcs
	return volume
}

func (c *Clusterer) release() {
	for _, a := range c.arcs {
		c.clusters[a.cluster].pull = 0
	}
}
