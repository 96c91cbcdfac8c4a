// Package ingest applies the input rules to the records of any source and turns
// those that remain into an index.
//
// A key is the text that names a node. While a source is read, nodes have
// provisional numbers in order of arrival. The index numbers them again in the
// order of their keys, so neither the source nor its row order shows in a result.
//
// The package does no I/O. An error about one record does not say which record
// that is: the caller knows, and adds it.
package ingest

import (
	"errors"
	"fmt"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/memory"
)

// Rules says how to treat irregular records. The zero value sums duplicates and
// refuses missing weights, invalid weights and an empty input.
type Rules struct {
	// KeepMax gives equal member sets their largest weight, not the sum.
	KeepMax bool
	// DefaultWeight, if set, stands in for a hyperedge's missing weight.
	DefaultWeight *float64
	// SkipInvalid skips and counts a record with an invalid weight.
	SkipInvalid bool
	// MaxHyperedgeSize, if positive, skips and counts hyperedges with more members.
	MaxHyperedgeSize int
	// AllowEmpty accepts an input without hyperedges.
	AllowEmpty bool
	// SkipZero skips and counts hyperedges of weight 0, which otherwise connect their members.
	SkipZero bool
	// Excluded, if set, tells the keys that the user has excluded, which need no warning.
	Excluded func(key string) bool
	// KeepUnlinked keeps the nodes that are in no hyperedge, as nodes of the index
	// without any. It does not make an input without hyperedges acceptable.
	KeepUnlinked bool
	// MaxMemory, if positive, refuses an input once a run on what has been read
	// is predicted to need more bytes.
	MaxMemory int64
	// Work says what that run does. Whether it has weights is left to the load.
	Work memory.Work
	// BySurprise is loader.Rules's older way to name that score.
	BySurprise bool
	// Progress, if set, is called many times a second during a long load with
	// the work done and its total, which is 0 when unknown. The unit is bytes for
	// a file and pins for a database.
	Progress func(done, total int64)
}

// The reasons for skipping a record, as they appear in a run's JSON.
const (
	skippedSelfLoop          = "self_loop"
	skippedTooSmall          = "too_small"
	skippedTooLarge          = "too_large"
	skippedZeroWeight        = "zero_weight"
	skippedInvalidWeight     = "invalid_weight"
	skippedInvalidNodeWeight = "invalid_node_weight"
)

// checkEvery is the number of pins or nodes between two checks of the memory limit.
const checkEvery = 1 << 14

// Collector gathers the records of one load. It is not safe for concurrent use.
type Collector struct {
	// Observe, if set, sees each hyperedge that is kept, before equal ones are
	// merged. The name is empty unless it came through AddPin or AddNamed. The slices are
	// valid during the call only. It returns the bytes that it keeps, which count
	// against the memory limit.
	Observe func(name []byte, members []hypergraph.Node, weight float64) (kept int)

	rules       Rules
	keys        keySet
	used        bitset // the nodes that belong in the index
	nodeWeights column[float64]
	builder     *hypergraph.Builder
	pending     pinTable
	mirror      mirrorCheck
	skipped     map[string]int
	warnings    []string
	edges, pins int64 // in the builder
	hasValue    bool  // some hyperedge or node has a weight above 0
	observed    int64 // the bytes that Observe and the source keep
	unchecked   int
	scratch     []hypergraph.Node
}

// New returns an empty collector. A read that starts over needs a new one.
func New(rules Rules) *Collector {
	return &Collector{rules: rules, builder: hypergraph.NewBuilder(), skipped: map[string]int{}}
}

// Node returns the provisional number of the node with this key, and whether the
// key is new. Numbers count up from 0. The key is copied. A node that joins no
// kept hyperedge and has no positive weight stays out of the index, unless
// the rules keep unlinked nodes.
func (c *Collector) Node(key []byte) (v hypergraph.Node, added bool, err error) {
	if v, added, err = c.keys.intern(key); !added {
		return v, false, err
	}
	return v, true, c.grew(1)
}

// KeepsUnlinked reports whether the rules keep the nodes that are in no hyperedge.
func (c *Collector) KeepsUnlinked() bool { return c.rules.KeepUnlinked }

// Select marks nodes as part of the input. If the rules keep unlinked nodes, these
// are in the index even without a hyperedge. A record that is skipped selects its members.
func (c *Collector) Select(nodes ...hypergraph.Node) {
	if !c.rules.KeepUnlinked {
		return
	}
	for _, v := range nodes {
		c.used.set(v)
	}
}

// Expect says that Node will soon be called with this key. Called for a few dozen
// keys in a row, it makes finding them faster. It changes nothing else.
func (c *Collector) Expect(key []byte) { c.keys.prefetch(key) }

// Key returns the key of the node with a provisional number.
func (c *Collector) Key(v hypergraph.Node) string { return string(c.keys.at(v)) }

// Add takes one hyperedge over provisional numbers. It leaves members as they are.
func (c *Collector) Add(members []hypergraph.Node, w Weight) error {
	return c.AddNamed(nil, members, w)
}

// AddNamed is Add for a hyperedge that has a name, which only Observe gets to see.
func (c *Collector) AddNamed(name []byte, members []hypergraph.Node, w Weight) error {
	c.Select(members...)
	if w.invalid() {
		return c.skipInvalid(skippedInvalidWeight, w)
	}
	set := c.distinct(members)
	if reason := c.rules.reasonToSkip(len(members), len(set)); reason != "" {
		c.skipped[reason]++
		return nil
	}
	if w.missing() {
		if c.rules.DefaultWeight == nil {
			return fault.New(fault.ErrData, "the weight is missing; supply it, or give --default-weight")
		}
		w = Number(*c.rules.DefaultWeight)
	}
	if w.value == 0 && c.rules.SkipZero {
		c.skipped[skippedZeroWeight]++
		return nil
	}
	c.hasValue = c.hasValue || w.value > 0
	if err := c.builder.Add(set, w.value); err != nil {
		return markIndexError(err)
	}
	for _, v := range set {
		c.used.set(v)
	}
	c.mirror.add(set)
	if c.Observe != nil {
		c.observed += int64(c.Observe(name, set, w.value))
	}
	c.edges++
	c.pins += int64(len(set))
	return c.grew(len(set))
}

// distinct drops repeated members. A pair keeps its direction.
func (c *Collector) distinct(members []hypergraph.Node) []hypergraph.Node {
	if len(members) == 2 && members[0] != members[1] {
		return members
	}
	c.scratch = append(c.scratch[:0], members...)
	slices.Sort(c.scratch)
	return slices.Compact(c.scratch)
}

func (r *Rules) reasonToSkip(given, distinct int) string {
	switch {
	case given == 2 && distinct == 1:
		return skippedSelfLoop
	case distinct < 2:
		return skippedTooSmall
	case r.MaxHyperedgeSize > 0 && distinct > r.MaxHyperedgeSize:
		return skippedTooLarge
	}
	return ""
}

// KeptWeight returns the weight that a load under these rules gives a hyperedge
// with that many distinct members, and false if it does not keep the hyperedge.
func KeptWeight(r Rules, members int, w Weight) (float64, bool) {
	if w.missing() && r.DefaultWeight != nil {
		w = Number(*r.DefaultWeight)
	}
	usable := !w.missing() && !w.invalid() && (w.value > 0 || !r.SkipZero)
	return w.value, usable && r.reasonToSkip(members, members) == ""
}

// SetNodeWeight gives a node its own value. A missing weight is 0, and so is an
// invalid one that the rules skip.
func (c *Collector) SetNodeWeight(v hypergraph.Node, w Weight) error {
	if w.invalid() {
		return c.skipInvalid(skippedInvalidNodeWeight, w)
	}
	if w.value > 0 {
		for c.nodeWeights.len <= int(v) {
			c.nodeWeights.push(0)
		}
		*c.nodeWeights.at(v) = w.value
		c.used.set(v)
		c.hasValue = true
	}
	return nil
}

func (c *Collector) skipInvalid(reason string, w Weight) error {
	if !c.rules.SkipInvalid {
		return w.refusal()
	}
	c.skipped[reason]++
	return nil
}

// Hold counts bytes that the source keeps while it is read against the memory limit.
func (c *Collector) Hold(bytes int) error {
	c.observed += int64(bytes)
	return c.grew(1)
}

// Skip counts a record that the source left out for a reason of its own.
func (c *Collector) Skip(reason string) { c.skipped[reason]++ }

// Warn records something about the input that its owner should know.
func (c *Collector) Warn(message string) { c.warnings = append(c.warnings, message) }

// Pins returns the number of pins taken so far.
func (c *Collector) Pins() int64 { return c.pins + int64(c.pending.nodes.len) }

// grew checks the memory limit now and then.
func (c *Collector) grew(items int) error {
	if c.unchecked += items; c.unchecked < checkEvery {
		return nil
	}
	c.unchecked = 0
	return c.checkMemory()
}

func (c *Collector) checkMemory() error {
	runs := 2 * int64(c.pending.edges.len) // at 4 bytes each, once doubled
	return memory.CheckPart(memory.Size{
		Nodes:      int64(c.keys.len),
		Hyperedges: c.edges + int64(c.pending.weights.len),
		Pins:       c.Pins(),
		KeyBytes:   c.keys.bytes + c.pending.names.bytes + c.observed + runs, // all held twice while they are copied
	}, c.rules.MaxMemory)
}

func markIndexError(err error) error {
	if errors.Is(err, hypergraph.ErrTooLarge) {
		return fault.Mark(fault.ErrTooLarge, fmt.Errorf("%w; narrow the input, or split it into partitions", err))
	}
	return fault.Mark(fault.ErrData, err)
}
