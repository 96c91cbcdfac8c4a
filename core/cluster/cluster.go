// Package cluster gives every node of a hypergraph a community.
//
// [Partition] fits a degree-corrected planted partition, so the data chooses the resolution.
// Every community is connected and has at most K members. Up to five coarser levels lie above.
// docs/every-node.md gives the method and its limits.
//
// The package does no I/O. The same index and options give the same result for any number of
// workers and on every processor. Time and memory grow with the number of pins.
package cluster

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"densejob/core"
	"densejob/core/internal/leiden"
	"densejob/hypergraph"
)

// Options says what Partition looks for. Only K is required.
type Options struct {
	// K is the most members that a community of the finest level may have.
	K int
	// Exclude lists nodes that get no community. Their links are ignored.
	Exclude []hypergraph.Node
	// Start holds the levels of an earlier result, in the numbers of today's nodes. A node
	// that it does not place has the community None. Only Of need be set. A node then leaves
	// its community only for a clear gain.
	Start []Level
	// Keep lets no node leave its community of the Start. A community is only divided if it is no longer connected.
	Keep    bool
	Seed    uint64
	Workers int // 0 means one for each usable CPU.
}

// None is the community of a node that has none.
const None = -1

// A Level is one division of the nodes into connected communities.
type Level struct {
	// Of holds the number of each node's community. The numbers run from 0 to Communities−1.
	Of          []int32
	Communities int
	// Modularity is in the index's own weights, at resolution 1.
	Modularity float64
}

// Members returns the ascending members of each community.
func (l Level) Members() [][]hypergraph.Node {
	members := make([][]hypergraph.Node, l.Communities)
	for v, c := range l.Of {
		if c != None {
			members[c] = append(members[c], hypergraph.Node(v))
		}
	}
	return members
}

// Result is what Partition found.
type Result struct {
	// Levels holds the finest level first. Each community lies wholly within one of the next level.
	Levels []Level
	// Saved says by how many nats the communities shorten a description of the links. If it is
	// negative, a random graph would fall into communities just as well.
	Saved float64
}

const (
	// refits is how often a first night moves the nodes and fits the model again.
	refits = 3
	// clearGain is what a node must gain, in nats, to leave its earlier community. It makes the new one seven times as likely.
	clearGain = 2
)

// Partition gives every node that is not excluded a community. A node without links is a
// community of its own. The errors are [core.ErrOptions] and the context's.
func Partition(ctx context.Context, h *hypergraph.Index, opts Options) (Result, error) {
	absent, err := opts.check(h)
	if err != nil {
		return Result{}, err
	}
	s := leiden.Settings{Limit: opts.K, Seed: opts.Seed, Workers: cmp.Or(opts.Workers, runtime.GOMAXPROCS(0))}
	n := newNetwork(h, absent, s.Workers)
	var earlier []leiden.Partition
	for _, level := range opts.Start {
		earlier = append(earlier, asPartition(level.Of))
	}
	var levels []leiden.Partition
	var f fit
	switch {
	case n.count == 0:
		levels = []leiden.Partition{leiden.Singletons(h.Nodes())}
	case opts.Keep && earlier != nil:
		f = n.fitEarlier(earlier, opts.K)
		levels = n.keep(earlier, opts.K)
	default:
		f, earlier = n.findBlocks(ctx, earlier, s)
		communities := n.split(ctx, f.blocks, earlier, opts.Seed)
		levels = []leiden.Partition{communities}
		if communities.Count > f.blocks.Count {
			levels = append(levels, byMajority(communities, f.blocks))
		} else {
			levels[0] = f.blocks
		}
		levels = append(levels, n.coarsen(ctx, f, earlier, s)...)
	}
	if err := ctx.Err(); err != nil {
		return Result{}, err
	}
	return Result{Levels: describe(h, absent, levels, s.Workers), Saved: f.saved}, nil
}

// check returns which nodes are excluded, or nil if none is.
func (o Options) check(h *hypergraph.Index) (absent []bool, err error) {
	isOutside := func(v hypergraph.Node) bool { return int(v) >= h.Nodes() }
	doesNotFit := func(l Level) bool {
		return len(l.Of) != h.Nodes() || slices.ContainsFunc(l.Of, func(c int32) bool { return c < None })
	}
	switch {
	case o.K < 1 || o.Workers < 0:
		return nil, fmt.Errorf("%w: K must be at least 1, and Workers must not be negative", core.ErrOptions)
	case slices.ContainsFunc(o.Exclude, isOutside):
		return nil, fmt.Errorf("%w: an excluded node is not among the index's %d", core.ErrOptions, h.Nodes())
	case slices.ContainsFunc(o.Start, doesNotFit):
		return nil, fmt.Errorf("%w: each level of the start needs a community, or None, for each of the index's %d nodes", core.ErrOptions, h.Nodes())
	}
	if len(o.Exclude) > 0 {
		absent = make([]bool, h.Nodes())
	}
	for _, v := range o.Exclude {
		absent[v] = true
	}
	return absent, nil
}

// findBlocks goes on from an earlier result if that explains any links, and else starts afresh.
// It returns the earlier result only if it has used it.
func (n *network) findBlocks(ctx context.Context, earlier []leiden.Partition, s leiden.Settings) (fit, []leiden.Partition) {
	if earlier != nil {
		if f := n.fitEarlier(earlier, s.Limit); f.explainsLinks() && f.linkedBlocks < n.linkedNodes {
			return n.refit(ctx, f, s, 1, clearGain), earlier
		}
	}
	f := n.sweep(ctx, s)
	if !f.explainsLinks() { // Otherwise the refits connect the blocks.
		return n.fit(n.byCount.Components(f.blocks, n.workers)), nil
	}
	return n.refit(ctx, f, s, refits, 0), nil
}

// describe turns the partitions of each level's clusters into levels of nodes, without the absent nodes.
func describe(h *hypergraph.Index, absent []bool, partitions []leiden.Partition, workers int) []Level {
	levels := make([]Level, len(partitions))
	nodes := leiden.Singletons(h.Nodes())
	for i, modularity := range modularities(h, absent, partitions, workers) {
		nodes = nodes.Then(partitions[i])
		levels[i] = Level{Of: nodes.Of, Communities: nodes.Count, Modularity: modularity}
		if absent != nil {
			levels[i].Of, levels[i].Communities = without(nodes, absent)
		}
	}
	return levels
}

// without numbers the communities anew, and gives the absent nodes None. Each of those is alone, since it has no links.
func without(p leiden.Partition, absent []bool) (of []int32, count int) {
	numbers := slices.Repeat([]int32{None}, p.Count)
	of = make([]int32, len(p.Of))
	for v, c := range p.Of {
		if numbers[c] == None && !absent[v] {
			numbers[c] = int32(count)
			count++
		}
		of[v] = numbers[c]
	}
	return of, count
}
