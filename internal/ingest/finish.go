package ingest

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/fault"
	"densejob/internal/memory"
)

// Graph is a loaded input: its index, and the keys of the index's nodes.
type Graph struct {
	Index *hypergraph.Index
	// Skipped counts the records that were left out, by reason. It is never nil.
	Skipped map[string]int
	// Warnings says what the input's owner should know about how it was read.
	Warnings []string

	keys        keyList
	provisional []hypergraph.Node
}

// Key returns the key of a node of the index.
func (g *Graph) Key(v hypergraph.Node) string { return string(g.keys.at(g.provisional[v])) }

// Find returns the node of the index that has this key.
func (g *Graph) Find(key string) (hypergraph.Node, bool) {
	v, found := slices.BinarySearchFunc(g.provisional, []byte(key), func(id hypergraph.Node, key []byte) int {
		return compareKeys(g.keys.at(id), key)
	})
	return hypergraph.Node(v), found
}

// Provisional returns the number that a node of the index had during the load.
func Provisional(g *Graph, v hypergraph.Node) hypergraph.Node { return g.provisional[v] }

// Finish builds the index. The collector must not be used afterwards.
//
// Sorting cannot be interrupted, so on cancellation Finish returns at once and
// leaves the step under way to end in the background.
func (c *Collector) Finish(ctx context.Context) (*Graph, error) {
	var g *Graph
	done := make(chan error, 1)
	go func() {
		var err error
		g, err = c.finish(ctx)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	case err := <-done:
		return g, err
	}
}

func (c *Collector) finish(ctx context.Context) (*Graph, error) {
	if err := c.checkMemory(); err != nil {
		return nil, err
	}
	c.keys.slots = nil
	if err := c.addPending(ctx); err != nil {
		return nil, err
	}
	if err := c.checkUsable(); err != nil {
		return nil, err
	}
	if c.mirror.mirrored() && !c.rules.KeepMax {
		c.Warn("every pair appears in both directions, and the two weights are added; " +
			"if they are one edge listed twice, give --duplicates max")
	}
	bigarray.Release(int(c.pins))
	order := c.nodesByKey()
	opts := c.buildOptions(order)
	bigarray.Release(len(order))
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	index, err := c.builder.Build(opts)
	if err != nil {
		return nil, markIndexError(err)
	}
	if !c.mirror.mirrored() && seemsListedTwice(index) {
		c.Warn("nearly every hyperedge appears an even number of times, and the copies are added, which makes chance look like groups; " +
			"if the rows were exported twice, give --duplicates max")
	}
	merged := memory.Size{
		Nodes: int64(index.Nodes()), Hyperedges: int64(index.Edges()), Pins: int64(index.Pins()), KeyBytes: c.keys.bytes,
	}
	work := c.rules.Work
	if work.Weighted = index.Weighted(); c.rules.BySurprise {
		work.Score = "surprise"
	}
	if err := memory.Check(merged, work, c.rules.MaxMemory); err != nil {
		return nil, err
	}
	bigarray.Release(index.Pins())
	g := &Graph{Index: index, Skipped: c.skipped, Warnings: c.warnings, keys: c.keys.keyList, provisional: order}
	g.doubtKeys(c.rules.Excluded)
	return g, nil
}

// seemsListedTwice reports whether nineteen in twenty hyperedges have an even number of
// copies, among enough of them for that to be no coincidence.
func seemsListedTwice(h *hypergraph.Index) bool {
	const fewest = 20
	if h.Edges() < fewest || 2*h.Merged() < h.Edges() {
		return false
	}
	odd := 0
	for e := range hypergraph.Edge(h.Edges()) {
		odd += h.Copies(e) % 2
	}
	return fewest*odd <= h.Edges()
}

// ErrEmpty is the cause of refusing an input without hyperedges.
var ErrEmpty = errors.New("the input holds no usable hyperedge")

// EmptyFilter opens the refusal of an empty input that was read through a filter.
const EmptyFilter = "the filter (--where or --node-where) let nothing usable through; comparing different types, " +
	"such as a datetime with text or with a date, gives null, so convert the value, as in h.at > datetime($since)"

// checkUsable refuses an input in which there is nothing to find, or else warns of it.
func (c *Collector) checkUsable() error {
	const allZero = "every weight is 0; choose another column or property as the weight, or none"
	switch weightless := !c.hasValue && (c.edges > 0 || c.skipped[skippedZeroWeight] > 0); {
	case weightless && !c.rules.AllowEmpty:
		return fault.New(fault.ErrData, allZero)
	case weightless:
		c.Warn(allZero)
	case c.edges == 0 && !c.rules.AllowEmpty:
		return c.emptyError()
	}
	if invalid := int64(c.skipped[skippedInvalidWeight]); invalid > c.edges {
		c.Warn(fmt.Sprintf("--invalid-weights skip left out %d of %d records; check that the weights are plain numbers", invalid, invalid+c.edges))
	}
	return nil
}

func (c *Collector) emptyError() error {
	var skipped string
	var counts []string
	for _, reason := range slices.Sorted(maps.Keys(c.skipped)) {
		counts = append(counts, fmt.Sprintf("%d %s", c.skipped[reason], reason))
	}
	if counts != nil {
		skipped = " (skipped: " + strings.Join(counts, ", ") + ")"
	}
	parts := slices.Concat([]string{skipped}, c.warnings, []string{"if that is expected, give --allow-empty"})
	return fault.Mark(fault.ErrData, fmt.Errorf("%w%s", ErrEmpty, strings.Join(parts, "; ")))
}

// nodesByKey returns the provisional numbers of the index's nodes in key order.
// A copy of each key's length and first bytes spares most look-ups of its text.
func (c *Collector) nodesByKey() []hypergraph.Node {
	type entry struct {
		prefix     uint64
		length, id uint32
	}
	entries := make([]entry, 0, c.keys.len)
	for id := range uint32(c.keys.len) {
		if c.used.has(id) {
			var prefix [8]byte
			key := c.keys.at(id)
			copy(prefix[:], key)
			entries = append(entries, entry{binary.BigEndian.Uint64(prefix[:]), uint32(len(key)), id})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.length != b.length {
			return cmp.Compare(a.length, b.length)
		}
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return compareKeys(c.keys.at(a.id), c.keys.at(b.id))
	})
	order := make([]hypergraph.Node, len(entries))
	for v, e := range entries {
		order[v] = e.id
	}
	return order
}

func (c *Collector) buildOptions(order []hypergraph.Node) hypergraph.BuildOptions {
	opts := hypergraph.BuildOptions{
		Nodes:    len(order),
		Renumber: bigarray.Make[hypergraph.Node](c.keys.len),
		KeepMax:  c.rules.KeepMax,
	}
	if c.nodeWeights.len > 0 {
		opts.NodeWeights = make([]float64, len(order))
	}
	for v, id := range order {
		opts.Renumber[id] = hypergraph.Node(v)
		if int(id) < c.nodeWeights.len {
			opts.NodeWeights[v] = *c.nodeWeights.at(id)
		}
	}
	return opts
}
