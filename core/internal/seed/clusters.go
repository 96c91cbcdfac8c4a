package seed

import (
	"math/rand/v2"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
	"densejob/internal/bigarray"
	"densejob/internal/parallel"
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
	choosers []chooser // one for each worker
	moved    bool      // in this round
	batch    int       // see Sweep
	units    [][]model.Node
	choices  []choice
}

type cluster struct {
	volume float64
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
	// Batch is how many nodes or clusters choose their moves side by side, on up to Workers
	// goroutines, before any of them moves. Below 2 each sees the moves of all before it.
	// The result depends on Batch, and not on Workers.
	Batch, Workers int
	// EndWhenFull skips the coarser resolutions once hardly any two clusters fit into one.
	EndWhenFull bool
}

// NewClusterer returns a Clusterer for one goroutine.
func NewClusterer(score *chance.Score) *Clusterer {
	return &Clusterer{score: score, label: bigarray.Make[int32](len(score.Strength)), held: make([]float32, len(score.Strength))}
}

// Run sweeps over the given nodes while the meter lasts. After each resolution it calls
// visit with the clusters of two or more members, which are valid only during the call.
func (c *Clusterer) Run(nodes []model.Node, s Sweep, meter *work.Meter, visit func([]Cluster)) {
	c.meter, c.most, c.rng = meter, int32(s.Most), rand.New(rand.NewPCG(s.Seed, 0))
	if c.batch = max(1, s.Batch); len(c.choosers) != max(1, s.Workers) {
		c.choosers = make([]chooser, max(1, s.Workers))
	}
	nodes = c.shuffled(nodes)
	c.clusters = bigarray.Make[cluster](len(nodes) + 1)
	for i, v := range nodes {
		c.label[v], c.clusters[i+1] = int32(i+1), cluster{volume: c.score.Strength[v], size: 1}
	}
	grouped, starts := make([]model.Node, len(nodes)), make([]int32, len(c.clusters)+1)
	var found []Cluster
	for resolution := s.From; ; resolution /= s.Step {
		rate := max(resolution, s.To) / (2 * c.score.Total)
		c.moved = true
		for round := 0; round < s.Rounds && c.moved; round++ {
			c.moved = false
			for i := 0; i < len(nodes) && !meter.Empty(); i++ {
				c.enqueue(nodes[i:i+1], rate)
			}
			c.moveQueued(rate)
			c.group(nodes, grouped, starts)
			found = c.merge(grouped, starts, rate, found[:0])
		}
		if visit(found); resolution <= s.To || meter.Empty() || len(found) == 1 && found[0].Size == len(nodes) || s.EndWhenFull && c.nearlyFull() {
			break
		}
	}
	for _, v := range nodes {
		c.label[v] = 0
	}
}

// nearlyFull reports whether nine nodes in ten lie in clusters of over half the most members.
func (c *Clusterer) nearlyFull() bool {
	inLarge := 0
	for _, cl := range c.clusters {
		if 2*cl.size > c.most {
			inLarge += int(cl.size)
		}
	}
	return 10*inLarge >= 9*(len(c.clusters)-1)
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
			c.enqueue(members, rate)
		}
	}
	c.moveQueued(rate)
	return found
}

// enqueue gives a node, or a whole cluster, its turn in the next batch.
func (c *Clusterer) enqueue(unit []model.Node, rate float64) {
	if c.units = append(c.units, unit); len(c.units) == c.batch {
		c.moveQueued(rate)
	}
}

// moveQueued lets the units of a batch choose, and then moves them in their order.
func (c *Clusterer) moveQueued(rate float64) {
	c.choices = slices.Grow(c.choices[:0], len(c.units))[:len(c.units)]
	salt, workers := c.rng.Uint64(), min(len(c.choosers), len(c.units))
	if workers == 1 {
		for i, unit := range c.units {
			c.choices[i] = c.choosers[0].choose(c, unit, rate, salt)
		}
	} else {
		parallel.Each(workers, workers, func(w int) {
			for i := w * len(c.units) / workers; i < (w+1)*len(c.units)/workers; i++ {
				c.choices[i] = c.choosers[w].choose(c, c.units[i], rate, salt)
			}
		})
	}
	for i, unit := range c.units {
		c.move(unit, c.choices[i])
	}
	c.units = c.units[:0]
}

// move carries out a choice, unless an earlier move of the batch has emptied or filled
// the chosen cluster, or has joined a cluster that was to move as a whole.
func (c *Clusterer) move(unit []model.Node, ch choice) {
	c.meter.Spend(ch.work)
	size, from, to := int32(len(unit)), &c.clusters[c.label[unit[0]]], &c.clusters[ch.cluster]
	if from == to || to.size == 0 || to.size+size > c.most || size > 1 && from.size != size {
		ch.pull = ch.ownPull
	} else {
		for _, v := range unit {
			c.label[v] = ch.cluster
		}
		c.moved = true
		from.volume, from.size = from.volume-ch.volume, from.size-size
		to.volume, to.size = to.volume+ch.volume, to.size+size
	}
	if size == 1 {
		c.held[unit[0]] = ch.pull
	}
}
