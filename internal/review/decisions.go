package review

import (
	"fmt"
	"slices"
)

// An Outcome is what the analysts' decisions make of a group.
type Outcome struct {
	Review Review
	// Reason says why a dismissed group was reopened.
	Reason string
	// AlwaysListed says that the group is listed whatever its rank, because it is or
	// continues a confirmed group.
	AlwaysListed bool
	// Pending says that the group waits for a decision.
	Pending bool
}

// TakesNoSlot reports whether the group leaves its place among the --top to another.
func (o Outcome) TakesNoSlot() bool { return o.AlwaysListed || o.Review == Dismissed }

// Outcome applies the decisions to a group with the given members.
func (m *Memory) Outcome(keys []string) Outcome {
	confirmations := m.confirmationsOf(keys)
	dismissals := m.dismissalsOf(keys)
	switch {
	case len(confirmations) == 0 && len(dismissals) == 0:
		return Outcome{Pending: true}
	case len(dismissals) == 0 || m.isConfirmedAsAWhole(keys, confirmations):
		return Outcome{Review: Confirmed, AlwaysListed: true, Pending: slices.ContainsFunc(keys, m.isUnjudged)}
	}
	reason := m.reasonToReopen(keys, dismissals, confirmations)
	if reason == "" {
		return Outcome{Review: Dismissed}
	}
	return Outcome{Review: Reopened, Reason: reason, AlwaysListed: len(confirmations) > 0, Pending: true}
}

// confirmationsOf returns the confirmations that apply to a group. One applies if it covers
// most of the group, or if the group holds most of the members that it covers.
func (m *Memory) confirmationsOf(keys []string) []overlap {
	return slices.DeleteFunc(m.decided.overlaps(keys), func(o overlap) bool {
		g := m.state.Communities[o.group]
		return g.Decision != Confirmed || 2*o.shared <= min(len(keys), len(g.Decided))
	})
}

// dismissalsOf returns the dismissals that cover a real share of a group.
func (m *Memory) dismissalsOf(keys []string) []overlap {
	return slices.DeleteFunc(m.decided.overlaps(keys), func(o overlap) bool {
		g := m.state.Communities[o.group]
		return g.Decision != Dismissed || !isRealShare(o.shared, len(keys), len(g.Decided))
	})
}

// isConfirmedAsAWhole reports whether one confirmation covers all members, or all but one.
func (m *Memory) isConfirmedAsAWhole(keys []string, confirmations []overlap) bool {
	return slices.ContainsFunc(confirmations, func(o overlap) bool {
		return o.shared >= len(keys)-1 && 2*o.shared > len(m.state.Communities[o.group].Decided)
	})
}

// isUnjudged reports whether nobody has judged a node, either alone or in a group.
func (m *Memory) isUnjudged(key string) bool {
	return m.verdicts[key] == "" && len(m.decided.holders(key)) == 0
}

// reasonToReopen is the rule of dismissal. A dismissed group stays hidden unless one of
// five things is true of it. The result names the first of them, or is empty.
func (m *Memory) reasonToReopen(keys []string, dismissals, confirmations []overlap) string {
	newcomers := m.countUncovered(keys, dismissals)
	newCases := m.countNewCases(keys, dismissals)
	switch {
	case newCases == 1:
		return "1 of its members has become a known case"
	case newCases > 1:
		return fmt.Sprintf("%d of its members have become known cases", newCases)
	case m.hidesAConfirmedGroup(keys, newcomers, dismissals, confirmations):
		return "it holds members of a confirmed community"
	case newcomers > 0 && m.hasMergedWithAnUndismissedGroup(keys):
		return "it has merged with a community that was not dismissed"
	case m.hasGrown(keys, newcomers, dismissals):
		return fmt.Sprintf("%d members have joined since it was dismissed", newcomers)
	case newcomers > 0 && m.isOpenAndUnchanged(keys):
		return "it was reopened, and has not changed since"
	}
	return ""
}

// countUncovered counts the members that none of the dismissals covers.
func (m *Memory) countUncovered(keys []string, dismissals []overlap) int {
	isDismissal := func(e indexEntry) bool {
		return slices.ContainsFunc(dismissals, func(o overlap) bool { return o.group == e.group })
	}
	uncovered := 0
	for _, key := range keys {
		if !slices.ContainsFunc(m.decided.holders(key), isDismissal) {
			uncovered++
		}
	}
	return uncovered
}

// countNewCases counts the members that are known cases now, but were not at any of the dismissals.
func (m *Memory) countNewCases(keys []string, dismissals []overlap) int {
	for _, o := range dismissals {
		keys = m.newCases(m.state.Communities[o.group], keys)
	}
	return len(keys)
}

// newCases returns those of the keys that have become known cases since the decision on g.
func (m *Memory) newCases(g Remembered, keys []string) []string {
	return without(m.Judged(keys, Confirmed), m.seenCases(g))
}

// seenCases returns the members that were known cases at the time of the decision on g.
// Earlier releases stored only their number. Any so many of today's cases then stand in for
// them, which still reopens the group exactly if it has more cases than it had.
func (m *Memory) seenCases(g Remembered) []string {
	if g.SeenCount == 0 {
		return g.SeenCases
	}
	cases := m.Judged(g.Decided, Confirmed)
	return cases[:min(len(cases), g.SeenCount)]
}

// hidesAConfirmedGroup reports whether hiding the group would hide confirmed members. An
// analyst may dismiss a smaller part of a confirmed group, and that part stays hidden as
// long as it gains at most one member.
func (m *Memory) hidesAConfirmedGroup(keys []string, newcomers int, dismissals, confirmations []overlap) bool {
	if len(confirmations) == 0 {
		return false
	}
	if slices.ContainsFunc(confirmations, func(o overlap) bool { return m.holdsMostOf(keys, o.group) }) {
		return true
	}
	isTheDismissedPart := slices.ContainsFunc(dismissals, func(o overlap) bool { return m.continues(keys, o.group) })
	return !isTheDismissedPart || newcomers > 1
}

// hasMergedWithAnUndismissedGroup reports whether the group holds a real share of a
// community that was published and that nobody has dismissed.
func (m *Memory) hasMergedWithAnUndismissedGroup(keys []string) bool {
	return slices.ContainsFunc(m.members.overlaps(keys), func(o overlap) bool {
		g := m.state.Communities[o.group]
		return g.Standing != Superseded && g.Decision != Dismissed && isRealShare(o.shared, len(keys), len(g.Members))
	})
}

// A dismissal covers one newcomer for every membersPerNewcomer of the dismissed members.
const membersPerNewcomer = 4

// hasGrown reports whether the group has more newcomers than its dismissal covers. A single
// newcomer is always covered. A group that was reopened stays open while it has more than one.
func (m *Memory) hasGrown(keys []string, newcomers int, dismissals []overlap) bool {
	if newcomers <= 1 {
		return false
	}
	wasReopened := slices.ContainsFunc(dismissals, func(o overlap) bool {
		return m.state.Communities[o.group].Review == Reopened && m.continues(keys, o.group)
	})
	return wasReopened || membersPerNewcomer*newcomers > len(keys)-newcomers
}

// isOpenAndUnchanged reports whether a run has published these very members as reopened.
func (m *Memory) isOpenAndUnchanged(keys []string) bool {
	return slices.ContainsFunc(m.members.overlaps(keys), func(o overlap) bool {
		g := m.state.Communities[o.group]
		return g.Review == Reopened && o.shared == len(keys) && o.shared == len(g.Members)
	})
}

// holdsMostOf reports whether the keys include more than half of a remembered community.
func (m *Memory) holdsMostOf(keys []string, group int) bool {
	members := m.state.Communities[group].Members
	return 2*len(without(members, keys)) < len(members)
}

// continues reports whether the keys are today's form of a remembered community. One that
// has merged or split returns only with the very same members.
func (m *Memory) continues(keys []string, group int) bool {
	g := m.state.Communities[group]
	if g.Standing == Superseded {
		return len(keys) == len(g.Members) && len(without(keys, g.Members)) == 0
	}
	return m.holdsMostOf(keys, group)
}
