package report

import (
	"cmp"
	"slices"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
)

// A community is a finding with its members put in order for display.
type community struct {
	finding.Finding
	// standing says how central each member is. It is its contribution, or under
	// surprise, where those may all be 0, the weight that it shares with the others.
	standing []float64
	order    []int  // the members' positions, the core and the most central first
	attached []bool // the members outside the core; nil if there is none, or no core
	// statusOf holds, by key, which members are known cases, cleared or suspects.
	statusOf map[string]string
	// isRepeated marks the members that a community of higher rank has too. It is nil if there are none.
	isRepeated []bool
}

// What a member can be, besides a member.
const statusCase, statusCleared, statusSuspect, statusNewcomer = "case", "cleared", "suspect", "newcomer"

// mark returns what a member is marked as on the page, if anything.
func (c community) mark(m int) string {
	status := c.statusOf[c.Members[m]]
	if status == "" && c.News != nil && c.Change == finding.Changed && slices.Contains(c.Joined, c.Members[m]) {
		return statusNewcomer
	}
	return status
}

// presented returns the communities that the table and the page show.
func (r Run) presented() (all []community) {
	suspects, seen := r.suspectKeys(), map[nodeID]bool{}
	for _, f := range r.shown() {
		c := present(f).withSuspects(suspects)
		for m, key := range f.Members {
			id := nodeID{c.partition(), key}
			if seen[id] && c.isRepeated == nil {
				c.isRepeated = make([]bool, len(f.Members))
			}
			if seen[id] {
				c.isRepeated[m] = true
			}
			seen[id] = true
		}
		all = append(all, c)
	}
	return all
}

// A nodeID tells apart the nodes of different partitions that have the same key.
type nodeID struct{ partition, key string }

func (r Run) suspectKeys() map[nodeID]bool {
	keys := map[nodeID]bool{}
	for _, s := range r.Suspects {
		keys[nodeID{orEmpty(s.Partition), s.Key}] = true
	}
	return keys
}

// withSuspects fills in the members' status.
func (c community) withSuspects(suspects map[nodeID]bool) community {
	c.statusOf = map[string]string{}
	for _, key := range c.Members {
		if suspects[nodeID{c.partition(), key}] {
			c.statusOf[key] = statusSuspect
		}
	}
	for _, key := range c.Cleared {
		c.statusOf[key] = statusCleared
	}
	for _, key := range c.Cases {
		c.statusOf[key] = statusCase
	}
	return c
}

func present(f finding.Finding) community {
	c := community{Finding: f, standing: f.Contributions, order: identity(len(f.Members))}
	if f.Verdict != nil {
		c.standing = f.Shared
	}
	if c.standing != nil {
		slices.SortStableFunc(c.order, func(a, b int) int { return cmp.Compare(c.standing[b], c.standing[a]) })
	}
	if f.Verdict != nil && len(f.Core) > 0 && len(f.Core) < len(f.Members) {
		inCore := map[string]bool{}
		for _, key := range f.Core {
			inCore[key] = true
		}
		for _, key := range f.Members {
			c.attached = append(c.attached, !inCore[key])
		}
		c.order = slices.Concat(slices.DeleteFunc(slices.Clone(c.order), c.isAttached),
			slices.DeleteFunc(c.order, func(m int) bool { return !c.isAttached(m) }))
	}
	return c
}

func (c community) isAttached(m int) bool { return c.attached != nil && c.attached[m] }

func (c community) partition() string { return orEmpty(c.Partition) }

func orEmpty(text *string) string {
	if text == nil {
		return ""
	}
	return *text
}

// label returns the display name of member m, or else its key.
func (c community) label(m int) string {
	if c.Names != nil && c.Names[m] != "" {
		return c.Names[m]
	}
	return c.Members[m]
}

// keyMembers names the most central members, in about the given number of columns. Where
// communities overlap, it first names the members that set this one apart.
func (c community) keyMembers(columns int) string {
	var names, repeated []string
	for _, m := range c.order {
		if c.isRepeated != nil && c.isRepeated[m] {
			repeated = append(repeated, c.label(m))
		} else {
			names = append(names, c.label(m))
		}
	}
	if names == nil { // Then its least central members are the likeliest to differ.
		slices.Reverse(repeated)
	}
	names = append(names, repeated...)
	return someOf(names, columns)
}

// share is the standing of member m as a fraction of the most central member's.
func (c community) share(m int) float64 {
	if c.standing == nil || c.standing[c.order[0]] <= 0 {
		return 0
	}
	return min(1, max(0, c.standing[m]/c.standing[c.order[0]]))
}

// describe gives a member's name, key and standing in full.
func (c community) describe(m int) string {
	text := c.label(m)
	if text != c.Members[m] {
		text += " (" + c.Members[m] + ")"
	}
	switch {
	case c.standing == nil:
	case c.Verdict != nil:
		text += " shares a weight of " + number(c.standing[m])
	default:
		text += " contributes " + number(c.standing[m])
	}
	if c.isAttached(m) {
		text += ", and is merely attached"
	}
	return console.Safe(text)
}
