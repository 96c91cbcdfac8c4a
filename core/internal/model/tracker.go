package model

import "slices"

// A Tracker follows a set while nodes join and leave, and says what the
// constraints make of it. A move or a question about a node takes time in
// proportion to the node's classes, and so constant time without quotas.
//
// It knows a node by its position in the list that it was made for. The caller
// keeps the members, and adds only non-members and removes only members.
type Tracker struct {
	least, k int
	required []bool  // by node; nil for none
	classes  []class // of all quotas
	classOf  [][]int // by node; nil without quotas

	size    int
	missing int   // required nodes outside the set
	count   []int // members in each class
}

type class struct {
	quota  Quota
	number int // within the quota
	most   int // for a set of k
}

// NewTracker returns a tracker of the empty set, for sets drawn from some
// ascending, available nodes. Later changes to c do not reach it.
func (c *Constraints) NewTracker(nodes []Node) Tracker {
	t := Tracker{least: c.LeastSize(), k: c.K, missing: len(c.Required)}
	if len(c.Required) > 0 {
		t.required = make([]bool, len(nodes))
	}
	for _, v := range c.Required {
		if i, ok := slices.BinarySearch(nodes, v); ok {
			t.required[i] = true
		}
	}
	if len(c.Quotas) > 0 {
		t.classOf = make([][]int, len(nodes))
	}
	for _, q := range c.Quotas {
		for i, v := range nodes {
			for _, number := range q.ClassesOf(v) {
				t.classOf[i] = append(t.classOf[i], len(t.classes)+number)
			}
		}
		for number := range q.Classes() {
			t.classes = append(t.classes, class{q, number, q.Most(number, c.K)})
		}
	}
	t.count = make([]int, len(t.classes))
	return t
}

// Clone returns a tracker of the same set that moves independently.
func (t *Tracker) Clone() Tracker {
	clone := *t
	clone.count = slices.Clone(t.count)
	return clone
}

// Add records that v has joined the set.
func (t *Tracker) Add(v int32) { t.move(v, 1) }

// Remove records that v has left the set.
func (t *Tracker) Remove(v int32) { t.move(v, -1) }

func (t *Tracker) move(v int32, change int) {
	if t.size += change; t.Requires(v) {
		t.missing -= change
	}
	for _, c := range t.classesOf(v) {
		t.count[c] += change
	}
}

func (t *Tracker) classesOf(v int32) []int {
	if t.classOf == nil {
		return nil
	}
	return t.classOf[v]
}

// HasQuotas reports whether any quota applies.
func (t *Tracker) HasQuotas() bool { return t.classOf != nil }

// Requires reports whether every feasible set holds v.
func (t *Tracker) Requires(v int32) bool { return t.required != nil && t.required[v] }

// Room returns how many more nodes fit. It is negative if the set is too large.
func (t *Tracker) Room() int { return t.k - t.size }

// SizeFits reports whether the set has a size that the constraints allow.
func (t *Tracker) SizeFits() bool { return t.least <= t.size && t.size <= t.k }

// Admits reports whether the quotas let v join. If not, no feasible set holds v
// and all the members. It ignores Room, so that a swap may add before it removes.
func (t *Tracker) Admits(v int32) bool {
	for _, c := range t.classesOf(v) {
		if t.count[c] >= t.classes[c].most {
			return false
		}
	}
	return true
}

// Surplus reports whether the member v is in a class that exceeds its quota. A
// set of admitted nodes can do so while it has fewer than k.
func (t *Tracker) Surplus(v int32) bool { return slices.ContainsFunc(t.classesOf(v), t.exceeds) }

func (t *Tracker) exceeds(c int) bool {
	return t.count[c] > 0 && t.count[c] > t.classes[c].quota.Most(t.classes[c].number, t.size)
}

// Satisfied reports whether the set meets every constraint but Linking.
func (t *Tracker) Satisfied() bool {
	for c := range t.count {
		if t.exceeds(c) {
			return false
		}
	}
	return t.missing == 0 && t.SizeFits()
}
