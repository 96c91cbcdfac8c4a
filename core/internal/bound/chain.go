package bound

import (
	"math"
	"slices"

	"densejob/core/internal/instance"
)

const (
	// maxChain is the largest k that the chains handle: one bit for each member.
	maxChain = 64
	// Weights are scaled to at most valueBits bits, so that k² of them fit an int64.
	valueBits = 50
	// maxDegree is above any value, and keeps a hub's degree from overflowing.
	maxDegree = 1 << (valueBits + 4)
)

// chains enumerates a graph's valuable k-sets by running the paper's peeling
// lemma backwards. Peeling a j-set S loses at most 2f(S)/j, so a k-set above the
// cutoff peels through a chain of sets that each reach a known value. Building
// only such chains, each in the one order that peeling would undo, is a reverse
// search (Avis and Fukuda, 1996). It visits few sets even where the split's bound
// is weak: dense graphs with a small k.
//
// Weights are integers here, scaled and rounded up if need be, so that ties are
// exact. Connectivity is left to the evaluator.
type chains struct {
	*attempt
	k     int
	scale float64

	to       [][]int32
	weights  [][]int64
	heaviest int64
	degree   []int64 // base plus all weights
	loads    []float64
	byLoad   []int32
	leading  []float64 // leading[m] is the sum of the m largest loads
	topBase  int64

	need     []int64 // the least value of the chain's set of each size
	needFor  float64 // the cutoff behind need
	members  []int32
	held     []bool
	gain     []int64  // the marginal value of every node
	adjacent []uint64 // the members next to a node, by position
	frontier []int32  // the nodes next to a member
}

// chainsApply reports whether chains can decide the instance. They look at sets
// of exactly k nodes, so every smaller set must be able to grow.
func chainsApply(in *instance.Instance) bool {
	return len(in.Groups) == 0 && in.K <= maxChain && !in.Constrained()
}

func newChains(a *attempt, loads []float64, bound float64) *chains {
	in, n := a.in, a.in.Nodes()
	c := &chains{
		attempt: a, k: in.K, scale: 1, loads: loads, leading: make([]float64, in.K+1), need: make([]int64, in.K+1),
		to: make([][]int32, n), weights: make([][]int64, n), degree: make([]int64, n),
		held: make([]bool, n), gain: make([]int64, n), adjacent: make([]uint64, n),
	}
	if !in.Precision.Integral || bound > 1<<valueBits {
		_, exponent := math.Frexp(bound)
		c.scale = math.Ldexp(1, min(valueBits-exponent, 1000)) // 2¹⁰⁰⁰ is still finite
	}
	// A weight beyond the bound is in no feasible set, so any value may stand for it.
	whole := func(w float64) int64 { return int64(math.Ceil(min(w, bound) * c.scale)) }
	all := make([]int64, 0, in.Pins())
	for v := range int32(n) {
		c.gain[v] = whole(in.Base[v])
		c.topBase, c.degree[v] = max(c.topBase, c.gain[v]), c.gain[v]
		to, weights := in.Arcs(v)
		for _, w := range weights {
			all = append(all, whole(w))
			c.heaviest, c.degree[v] = max(c.heaviest, whole(w)), min(c.degree[v]+whole(w), maxDegree)
		}
		c.to[v], c.weights[v] = to, all[len(all)-len(to):]
	}
	c.byLoad = instance.Descending(loads)
	for m := 1; m <= c.k; m++ {
		if c.leading[m] = c.leading[m-1]; m <= n {
			c.leading[m] += loads[c.byLoad[m-1]]
		}
	}
	a.budget.Spend(8*in.Pins() + 64*n)
	return c
}

func (c *chains) refute() bool {
	small := map[int32][]int32{}
	labels := c.in.Components()
	for v, label := range labels {
		if len(small[label]) < c.k {
			small[label] = append(small[label], int32(v))
		}
	}
	for v, label := range labels { // a component below k nodes is best taken whole
		if int32(v) == label && len(small[label]) < c.k {
			c.offer(small[label])
		}
	}
	c.budget.Spend(32 * len(labels))
	c.needFor = -1
	return c.extend(0, 0, math.MaxInt64)
}

func (c *chains) setNeeds() {
	c.needFor = c.cutoff
	c.need[c.k] = int64(c.cutoff*c.scale) + 1
	for j := c.k; j > 0; j-- {
		c.need[j-1] = max(0, c.need[j]-2*c.need[j]/int64(j))
	}
}

// extend tries every next member of the chain. No later member can gain more
// than ceiling, the least degree so far, or it would not be peeled first.
func (c *chains) extend(value int64, load float64, ceiling int64) bool {
	if c.needFor != c.cutoff {
		c.setNeeds()
	}
	size := len(c.members)
	if size == c.k {
		c.offer(c.members)
		return true
	}
	least, most := c.leastGain(value, ceiling), ceiling
	for _, u := range c.members {
		most = min(most, c.gain[u]+c.heaviest)
	}
	if least > most {
		return true
	}
	// Any node qualifies, or only those next to a member.
	candidates, sorted := c.frontier, least <= c.topBase
	if sorted {
		candidates = c.byLoad
	}
	leastLoad := float64(c.cutoff*(1-c.in.Precision.Slack)) - load - c.leading[c.k-size-1]
	c.budget.Spend(24 + 4*c.k + len(candidates))
	for _, v := range candidates {
		gain := c.gain[v]
		if gain < least || gain > most || c.held[v] || c.loads[v] < leastLoad || !c.peeledFirst(v) {
			continue
		}
		if c.budget.Empty() {
			return false
		}
		frontier := c.push(v)
		done := !c.weakest(v) || c.extend(value+gain, load+c.loads[v], min(ceiling, c.degree[v]))
		c.pop(v, frontier)
		if !done {
			return false
		}
	}
	return true
}

// leastGain returns what the next member must gain for the chain to keep up with
// the needs. Each later one gains at most one heaviest weight more than the last.
func (c *chains) leastGain(value, ceiling int64) int64 {
	least, size := int64(0), int64(len(c.members))
	for steps := int64(1); size+steps <= int64(c.k); steps++ {
		lack := c.need[size+steps] - value
		if lack <= 0 {
			continue
		}
		if (lack+steps-1)/steps > ceiling {
			return math.MaxInt64
		}
		least = max(least, (lack-c.heaviest*steps*(steps-1)/2+steps-1)/steps)
	}
	return least
}

// outranks reports whether peeling prefers a to b at the given marginal values.
func outranks(a int32, gainA int64, b int32, gainB int64) bool {
	return gainA < gainB || gainA == gainB && a < b
}

// peeledFirst is a quick necessary test for weakest, before v is pushed.
func (c *chains) peeledFirst(v int32) bool {
	c.budget.Spend(4 + len(c.members))
	for i, u := range c.members {
		if outranks(u, c.gain[u]+c.heaviest*int64(c.adjacent[v]>>i&1), v, c.gain[v]) {
			return false
		}
	}
	return true
}

// weakest reports whether peeling would remove v, the latest member, first.
func (c *chains) weakest(v int32) bool {
	return !slices.ContainsFunc(c.members, func(u int32) bool { return outranks(u, c.gain[u], v, c.gain[v]) })
}

func (c *chains) push(v int32) (frontier int) {
	frontier, bit, weights := len(c.frontier), uint64(1)<<len(c.members), c.weights[v]
	c.members, c.held[v] = append(c.members, v), true
	for a, u := range c.to[v] {
		if c.adjacent[u] == 0 {
			c.frontier = append(c.frontier, u)
		}
		c.gain[u] += weights[a]
		c.adjacent[u] |= bit
	}
	c.budget.Spend(16 + 3*len(weights) + len(c.members))
	return frontier
}

func (c *chains) pop(v int32, frontier int) {
	c.members, c.held[v], c.frontier = c.members[:len(c.members)-1], false, c.frontier[:frontier]
	bit, weights := uint64(1)<<len(c.members), c.weights[v]
	for a, u := range c.to[v] {
		c.gain[u] -= weights[a]
		c.adjacent[u] &^= bit
	}
}
