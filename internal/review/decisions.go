package review

import (
	"slices"

	"densejob/finding"
)

// A Ruling is what the analysts' decisions make of a group.
type Ruling struct {
	Review finding.Review
	// Followed says that it is listed whatever its rank, since it is or continues a confirmed ring.
	Followed bool
}

// TakesNoSlot reports whether the group leaves its place among the top to another.
func (r Ruling) TakesNoSlot() bool { return r.Followed || r.Review == finding.Dismissed }

// A dismissal covers further members up to one in growthPart of those that were dismissed,
// and always one.
const growthPart = 4

// Rule applies the decisions to a group with the given members.
func (m *Memory) Rule(keys []string) Ruling {
	var dismissals []int
	confirmed, sameConfirmed, sameDismissed, reopened := false, false, false, false
	for _, o := range overlaps(m.covering, keys) {
		g := m.Groups[o.group]
		holdsMost := 2*sharedWith(m.holding, o.group, keys) > len(g.Members)
		isSame := holdsMost && g.Standing != Superseded
		switch {
		case g.Decision == finding.Confirmed && 2*o.shared > min(len(keys), len(g.Decided)):
			confirmed, sameConfirmed = true, sameConfirmed || holdsMost
		case g.Decision == finding.Dismissed && isRealShare(o.shared, len(keys), len(g.Decided)):
			dismissals, sameDismissed = append(dismissals, o.group), sameDismissed || isSame
			reopened = reopened || isSame && g.Review == finding.Reopened
		}
	}
	if dismissals == nil && !confirmed {
		return Ruling{}
	} else if dismissals == nil || m.isConfirmedWhole(keys) {
		return Ruling{Review: finding.Confirmed, Followed: true}
	}
	covered := 0
	for _, key := range keys {
		if slices.ContainsFunc(m.covering[key], func(group int) bool { return slices.Contains(dismissals, group) }) {
			covered++
		}
	}
	further := len(keys) - covered
	grown := further > 1 && (reopened || growthPart*further > covered)
	// An analyst may dismiss a part of a confirmed ring. No dismissal hides most of one.
	if merged := further > 0 && m.takesInUndecided(keys); !grown && !merged && !sameConfirmed && (!confirmed || sameDismissed && further <= 1) {
		return Ruling{Review: finding.Dismissed}
	}
	return Ruling{Review: finding.Reopened, Followed: confirmed}
}

// isConfirmedWhole reports whether one confirmation covers all members, but for one.
func (m *Memory) isConfirmedWhole(keys []string) bool {
	return slices.ContainsFunc(overlaps(m.covering, keys), func(o overlap) bool {
		g := m.Groups[o.group]
		return g.Decision == finding.Confirmed && o.shared >= len(keys)-1 && 2*o.shared > len(g.Decided)
	})
}

func sharedWith(index map[string][]int, group int, keys []string) (shared int) {
	for _, key := range keys {
		if slices.Contains(index[key], group) {
			shared++
		}
	}
	return shared
}

// takesInUndecided reports whether a group has a real share of one that was published and not dismissed.
func (m *Memory) takesInUndecided(keys []string) bool {
	return slices.ContainsFunc(overlaps(m.holding, keys), func(o overlap) bool {
		g := m.Groups[o.group]
		return g.Decision != finding.Dismissed && (g.Standing == Listed || g.Standing == Waiting) &&
			isRealShare(o.shared, len(keys), len(g.Members))
	})
}
