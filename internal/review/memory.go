// Package review compares the groups of a run with those that its job remembers. It
// says which is which, what is new, and what analysts' decisions make of each.
//
// It knows a member by its key alone, and does no I/O. docs/reviewing.md gives the rules.
package review

import (
	"cmp"
	"slices"
	"strings"

	"densejob/finding"
)

// A Standing says what became of a community.
type Standing string

// The standings. All but the first are stored under these names.
const (
	Listed     Standing = "listed"     // the last run published it
	Waiting    Standing = "waiting"    // it is not listed, but may well be there still
	Ended      Standing = "ended"      // a run has looked for it in vain
	Superseded Standing = "superseded" // it has merged or split into others
)

// Remembered is a community that the job has published.
type Remembered struct {
	ID       string
	Rank     int
	Standing Standing
	Members  []string       // as it was last published; see Lost
	Review   finding.Review // what the last run made of it
	// Decision is Confirmed or Dismissed if an analyst has put that label on it, and Decided
	// then holds the members that the decision covers.
	Decision finding.Review
	Decided  []string
}

// Lost returns a key that no member has, for one that cannot be told any more.
func Lost(key string) string { return lostMark + key }

// Plain undoes Lost.
func Plain(key string) string { return strings.TrimPrefix(key, lostMark) }

const lostMark = "\x00"

// A Memory finds remembered communities by their members.
type Memory struct {
	Groups            []Remembered
	holding, covering map[string][]int // the groups that have a key in Members, and in Decided
}

// NewMemory indexes the groups, which are in the order of their ranks.
func NewMemory(groups []Remembered) *Memory {
	m := &Memory{Groups: groups, holding: map[string][]int{}, covering: map[string][]int{}}
	for i, g := range groups {
		for _, key := range g.Members {
			m.holding[key] = append(m.holding[key], i)
		}
		for _, key := range g.Decided {
			m.covering[key] = append(m.covering[key], i)
		}
	}
	return m
}

// An overlap counts the members that a group of this run shares with a remembered one.
type overlap struct{ group, shared int }

// overlaps lists the remembered groups that share a member, the most members first.
func overlaps(index map[string][]int, keys []string) (found []overlap) {
	shared := map[int]int{}
	for _, key := range keys {
		for _, group := range index[key] {
			shared[group]++
		}
	}
	for group, count := range shared {
		found = append(found, overlap{group, count})
	}
	slices.SortFunc(found, func(a, b overlap) int { return cmp.Or(b.shared-a.shared, a.group-b.group) })
	return found
}

// isRealShare reports whether two groups share more than a passing member: two or more,
// which are a third of either.
func isRealShare(shared, a, b int) bool { return 3*shared >= min(a, b) && shared >= min(2, a, b) }

// without returns the keys that are not among the others.
func without(keys, others []string) []string {
	excluded := make(map[string]bool, len(others))
	for _, key := range others {
		excluded[key] = true
	}
	left := []string{}
	for _, key := range keys {
		if !excluded[key] {
			left = append(left, Plain(key))
		}
	}
	return left
}
