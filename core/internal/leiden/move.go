package leiden

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"densejob/internal/bigarray"
	"densejob/internal/parallel"
)

// Settings says what to maximise, and how.
type Settings struct {
	// Price is what a pair of nodes of volume 1 costs inside a cluster.
	Price float64
	// Limit is the greatest size of a cluster.
	Limit int
	// LeastGain is what a node must gain to leave its cluster.
	LeastGain float64
	// Rounds bounds how often the nodes get a turn to move. 0 means until they have settled.
	Rounds  int
	Seed    uint64
	Workers int
}

type cluster struct {
	volume float64
	size   int32
	// changedIn is the number of the last batch in which a node came or went.
	changedIn int32
}

// A mover lets nodes move to better clusters.
type mover struct {
	*Graph
	Settings
	of       []int32
	clusters []cluster
	empty    []int32 // The numbers that no cluster has.
	waiting  []bool  // It marks the nodes that have a turn to come.
	batch    int32
}

// alone stands for a new cluster.
const alone = -1

const (
	mostRounds = 32
	// The nodes have settled once a round moves fewer than one in settled.
	settled = 200
	// A batch is a small part of a large graph's nodes, so that few of its moves interfere.
	batchesInARound, largestBatch = 64, 8192
)

// Move lets each node move to the neighbouring cluster where it gains most. A node gets another
// turn when a neighbour has moved. Move changes p, and returns it with new numbers.
func (g *Graph) Move(ctx context.Context, p Partition, s Settings) Partition {
	m := newMover(g, p, s)
	order := g.order(s.Seed)
	batchSize := 1
	if g.isLarge() {
		batchSize = min(1+len(order)/batchesInARound, largestBatch)
	}
	scratch := newSums(g.useful(s.Workers), g.Nodes())
	batch := make([]int32, 0, batchSize)
	choices := make([]int32, batchSize)
	for range cmp.Or(s.Rounds, mostRounds) {
		moved := 0
		for _, v := range order {
			if !m.waiting[v] {
				continue
			}
			m.waiting[v] = false
			if batchSize == 1 {
				moved += m.move(v, m.choose(v, &scratch[0]))
			} else if batch = append(batch, v); len(batch) == batchSize {
				moved += m.moveBatch(batch, choices, scratch)
				batch = batch[:0]
			}
		}
		moved += m.moveBatch(batch, choices, scratch)
		batch = batch[:0]
		if moved*settled < len(order) || ctx.Err() != nil {
			break
		}
	}
	return Numbered(m.of, len(m.of))
}

func newMover(g *Graph, p Partition, s Settings) *mover {
	m := &mover{Graph: g, Settings: s, of: p.Of, clusters: bigarray.Make[cluster](g.Nodes()), waiting: slices.Repeat([]bool{true}, g.Nodes())}
	for v, c := range p.Of {
		m.clusters[c].volume += g.Volume[v]
		m.clusters[c].size += g.size(int32(v))
	}
	m.empty = make([]int32, 0, g.Nodes())
	for c := g.Nodes() - 1; c >= p.Count; c-- {
		m.empty = append(m.empty, int32(c))
	}
	return m
}

// runs is the number of runs of consecutive nodes into which a large graph is cut. The
// order within a run hardly matters then, and reading the arcs in order is far faster.
const runs = 4096

// order returns the nodes in the order of their turns.
func (g *Graph) order(seed uint64) []int32 {
	length := 1 + g.Nodes()/runs
	order := make([]int32, 0, g.Nodes())
	for _, run := range rand.New(rand.NewPCG(seed, 0)).Perm((g.Nodes() + length - 1) / length) {
		for v := run * length; v < min((run+1)*length, g.Nodes()); v++ {
			order = append(order, int32(v))
		}
	}
	return order
}

// moveBatch lets some nodes choose side by side, and then moves them in their order. A node
// chooses again if an earlier move has changed one of its two clusters, so every move is a gain.
func (m *mover) moveBatch(batch, choices []int32, scratch []sums) (moved int) {
	workers := min(len(scratch), len(batch))
	parallel.Each(workers, workers, func(w int) {
		for i := w * len(batch) / workers; i < (w+1)*len(batch)/workers; i++ {
			choices[i] = m.choose(batch[i], &scratch[w])
		}
	})
	m.batch++
	for i, v := range batch {
		from, to := m.of[v], choices[i]
		if from == to {
			continue
		}
		if m.clusters[from].changedIn == m.batch || to != alone && m.clusters[to].changedIn == m.batch {
			to = m.choose(v, &scratch[0])
		}
		moved += m.move(v, to)
	}
	return moved
}

// rounding is a gain too small to tell from an error of rounding, as a share of a node's weight toward its cluster.
const rounding = 1e-6

// choose returns the cluster in which a node does best. It only reads the mover.
func (m *mover) choose(v int32, toward *sums) int32 {
	toward.addArcs(m.Graph, v, m.of)
	own, size := m.of[v], m.size(v)
	price := float64(m.Price * m.Volume[v])
	best, bestGain := own, 0.0
	if home := &m.clusters[own]; home.size > size {
		held := toward.of(own)
		bestGain = held - float64(price*(home.volume-m.Volume[v])) + m.LeastGain + float64(rounding*math.Abs(held))
		if bestGain < 0 {
			best, bestGain = alone, 0
		}
	} else if m.Size != nil {
		bestGain = m.LeastGain // Only an original node that is alone has nothing to lose.
	}
	for _, e := range toward.entries {
		toward.place[e.cluster] = 0
		if float64(e.weight) <= bestGain || e.cluster == own {
			continue
		}
		other := &m.clusters[e.cluster]
		if gain := float64(e.weight) - float64(price*other.volume); gain > bestGain && int(other.size)+int(size) <= m.Limit {
			best, bestGain = e.cluster, gain
		}
	}
	toward.entries = toward.entries[:0]
	return best
}

// move carries out a choice, and returns how many nodes that has moved.
func (m *mover) move(v, to int32) int {
	from := m.of[v]
	if from == to {
		return 0
	}
	if to == alone {
		to = m.empty[len(m.empty)-1]
		m.empty = m.empty[:len(m.empty)-1]
	}
	left, joined := &m.clusters[from], &m.clusters[to]
	*left = cluster{left.volume - m.Volume[v], left.size - m.size(v), m.batch}
	*joined = cluster{joined.volume + m.Volume[v], joined.size + m.size(v), m.batch}
	if left.size == 0 {
		left.volume = 0
		m.empty = append(m.empty, from)
	}
	m.of[v] = to
	if m.Rounds == 1 {
		return 1
	}
	of, waiting := m.of, m.waiting
	for _, u := range m.Neighbors(v) {
		if of[u] != to {
			waiting[u] = true
		}
	}
	return 1
}
