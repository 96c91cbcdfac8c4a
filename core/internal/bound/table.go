// Package bound proves upper bounds on the value of a feasible set.
//
// Split each hyperedge's reward among its members, and call a node's base value
// plus its shares its load. Whatever the split, no set is worth more than the sum
// of its loads, so the k largest loads of one component bound the optimum. A
// split is a solution of the LP dual, as in Charikar's (2000) densest subgraph,
// and ruling out nodes by their loads is reduced-cost fixing. Branch and bound,
// or for graphs an enumeration by the paper's peeling lemma, closes the rest.
//
// Three methods serve where loads are weak: hubs for hypergraphs with a few very
// frequent nodes, ChargeConnectors for clusters that lie far apart, and Semidefinite
// for graphs that are evenly dense.
//
// The tuning constants change how low a bound gets, never whether it is true.
// Each number passed to Meter.Spend estimates the array visits of its step.
package bound

import (
	"cmp"
	"iter"
	"slices"
)

// Query describes the sets that a Table is asked about.
type Query struct {
	K         int // at most the k that the table was made for
	LeastSize int
	Gone      []bool // nodes that are no longer available; nil for none
}

// Table ranks the loads of each component. Its answers stay true, if less
// sharp, when nodes are taken away.
type Table struct {
	entries    []entry
	components []component // by descending sum
}

type entry struct {
	load            float64
	node, component int32
}

type component struct {
	sum        float64 // no less than that of its k first loads
	start, end int32
}

// NewTable ranks the nodes whose label is not negative. Every set must hold the
// required nodes, so they rank first and only their component counts.
func NewTable(labels []int32, loads []float64, required []int32, k int) *Table {
	t := &Table{entries: make([]entry, 0, len(labels))}
	isRequired := make([]bool, len(labels))
	for _, v := range required {
		if labels[v] != labels[required[0]] || labels[v] < 0 {
			return t
		}
		isRequired[v] = true
		t.entries = append(t.entries, entry{loads[v], v, labels[v]})
	}
	for v, label := range labels {
		if label >= 0 && !isRequired[v] && (len(required) == 0 || label == labels[required[0]]) {
			t.entries = append(t.entries, entry{loads[v], int32(v), label})
		}
	}
	slices.SortFunc(t.entries[len(required):], compareEntries)
	for i, j := 0, 0; i < len(t.entries); i = j {
		for j < len(t.entries) && t.entries[j].component == t.entries[i].component {
			j++
		}
		c := component{start: int32(i), end: int32(j)}
		c.sum, _ = t.leading(c, Query{K: k})
		t.components = append(t.components, c)
	}
	slices.SortFunc(t.components, func(a, b component) int {
		return cmp.Or(cmp.Compare(b.sum, a.sum), cmp.Compare(a.start, b.start))
	})
	return t
}

func compareEntries(a, b entry) int {
	switch {
	case a.component != b.component:
		return int(a.component - b.component)
	case a.load > b.load:
		return -1
	case a.load < b.load:
		return 1
	}
	return int(a.node - b.node)
}

// Revise replaces the loads of the leading component, from the top, until lower
// asks for no more. A load must not grow, and no node may be required.
func (t *Table) Revise(lower func(node int32, load float64) (lowered float64, more bool)) {
	if len(t.components) == 0 {
		return
	}
	entries := t.entries[t.components[0].start:t.components[0].end]
	var revised []entry
	for more := true; more && len(revised) < len(entries); {
		e := entries[len(revised)]
		e.load, more = lower(e.node, e.load)
		revised = append(revised, e)
	}
	slices.SortFunc(revised, compareEntries)
	for i, rest := 0, entries[len(revised):]; len(revised) > 0; i++ { // merge in place
		if len(rest) > 0 && compareEntries(rest[0], revised[0]) < 0 {
			entries[i], rest = rest[0], rest[1:]
		} else {
			entries[i], revised = revised[0], revised[1:]
		}
	}
}

// leading returns the sum of a component's first k loads, and the same without
// the k-th. Both are 0 if it is too small for the least size.
func (t *Table) leading(c component, q Query) (sum, butLast float64) {
	count := 0
	for _, e := range t.entries[c.start:c.end] {
		if q.Gone != nil && q.Gone[e.node] {
			continue
		}
		if count++; count == q.K {
			return sum + e.load, sum
		}
		sum += e.load
	}
	if count < q.LeastSize {
		return 0, 0
	}
	return sum, sum
}

// Sum returns the largest sum of k loads in one component.
func (t *Table) Sum(q Query) float64 {
	best := 0.0
	for _, c := range t.components {
		if c.sum <= best {
			break
		}
		sum, _ := t.leading(c, q)
		best = max(best, sum)
	}
	return best
}

// Survivors yields the nodes that some set with a sum of loads above the cutoff
// holds, most promising first. No other node is needed, not even as a connector.
func (t *Table) Survivors(q Query, cutoff float64) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, c := range t.components {
			if c.sum <= cutoff || !t.yieldSurvivors(c, q, cutoff, yield) {
				return
			}
		}
	}
}

func (t *Table) yieldSurvivors(c component, q Query, cutoff float64, yield func(int32) bool) bool {
	sum, butLast := t.leading(c, q)
	count := 0
	for _, e := range t.entries[c.start:c.end] {
		if q.Gone != nil && q.Gone[e.node] {
			continue
		}
		if count++; sum <= cutoff || count > q.K && butLast+e.load <= cutoff {
			break
		}
		if !yield(e.node) {
			return false
		}
	}
	return true
}
