package ingest

import (
	"context"
	"fmt"
	"math"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/fault"
)

// pinTable holds pins until their hyperedges are known to be whole, which is at
// the end of the input. A run is a stretch of pins of one hyperedge. The table takes
// 4 bytes a pin, 4 a run, and 8 and a name a hyperedge.
type pinTable struct {
	names   keySet
	weights column[float64] // by hyperedge; notGiven until a pin has one, NaN once one is invalid
	nodes   column[uint32]  // by pin, with opensRun set in the first of a run
	edges   column[uint32]  // by run
}

// opensRun is a bit that no node's number uses.
const opensRun = hypergraph.MaxNodes + 1

const notGiven = -1

// AddPin makes a node a member of the hyperedge with this name. Pins may come in
// any order. The weight is the hyperedge's: the pins that give one must agree.
func (c *Collector) AddPin(name []byte, v hypergraph.Node, w Weight) error {
	t := &c.pending
	if uint64(t.nodes.len) == hypergraph.MaxPins {
		return markIndexError(fmt.Errorf("%w: more than %d pins", hypergraph.ErrTooLarge, t.nodes.len))
	}
	e, err := c.weigh(name, w)
	if err != nil {
		return err
	}
	if t.edges.len == 0 || *t.edges.at(uint32(t.edges.len - 1)) != e {
		t.edges.push(e)
		v |= opensRun
	}
	t.nodes.push(v)
	return c.grew(1)
}

// SetHyperedgeWeight gives a weight to a hyperedge whose pins come through AddPin,
// before or after them.
func (c *Collector) SetHyperedgeWeight(name []byte, w Weight) error {
	if _, err := c.weigh(name, w); err != nil {
		return err
	}
	return c.grew(1)
}

// Unweighted gives weight 1 to every hyperedge that has come through AddPin. It is
// for a source that shows only at its end that it holds no weights.
func (c *Collector) Unweighted() {
	for e := range uint32(c.pending.weights.len) {
		*c.pending.weights.at(e) = 1
	}
}

// weigh returns the number of the named hyperedge, and records its weight.
func (c *Collector) weigh(name []byte, w Weight) (uint32, error) {
	e, added, err := c.pending.names.intern(name)
	if err != nil {
		return 0, err
	}
	if added {
		c.pending.weights.push(notGiven)
	}
	switch known := c.pending.weights.at(e); {
	case w.invalid() && !c.rules.SkipInvalid:
		return 0, w.refusal()
	case w.invalid():
		*known = math.NaN()
	case w.missing() || math.IsNaN(*known):
	case *known == notGiven:
		*known = w.value
	case *known != w.value:
		return 0, fault.New(fault.ErrData, fmt.Sprintf("hyperedge %.60q has the weight %v here and %v earlier, "+
			"but a hyperedge has one weight; make them agree, or leave a column of weights out of --columns",
			string(name), w.value, *known))
	}
	return e, nil
}

// addPending groups the pins by hyperedge and passes each group through the rules.
func (c *Collector) addPending(ctx context.Context) error {
	t := c.pending
	c.pending, t.names.slots = pinTable{}, nil
	bigarray.Release(t.names.len)
	members, ends := t.group()
	bigarray.Release(len(members))

	var start uint32
	for i, end := range ends {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		e, w := uint32(i), Weight{}
		if x := *t.weights.at(e); x != notGiven {
			w = Number(x)
		}
		if err := c.AddNamed(t.names.at(e), members[start:end], w); err != nil {
			return fmt.Errorf("hyperedge %.60q: %w", string(t.names.at(e)), err)
		}
		c.doubtName(t.names.at(e), int(end-start))
		start = end
	}
	return nil
}

// all yields the hyperedge and the node of each pin.
func (t *pinTable) all(yield func(uint32, hypergraph.Node) bool) {
	var run, e uint32
	for p := range uint32(t.nodes.len) {
		v := *t.nodes.at(p)
		if v&opensRun != 0 {
			e = *t.edges.at(run)
			run++
		}
		if !yield(e, v&^opensRun) {
			return
		}
	}
}

// group sorts the pins by hyperedge and drops the unsorted ones: count, prefix
// sum, allocate, fill.
func (t *pinTable) group() (members []hypergraph.Node, ends []uint32) {
	next := make([]uint32, t.names.len)
	for e := range t.all {
		next[e]++
	}
	var total uint32
	for e, count := range next {
		next[e] = total
		total += count
	}
	members = make([]hypergraph.Node, t.nodes.len)
	for e, v := range t.all {
		members[next[e]] = v
		next[e]++
	}
	t.edges, t.nodes = column[uint32]{}, column[uint32]{}
	return members, next
}
