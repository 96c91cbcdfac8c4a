package review

import (
	"slices"
	"time"
)

// A trace is what a run has found of one remembered community.
type trace struct {
	heir            *Match // The group that keeps its id, if any.
	unlistedMembers int    // How many of its members are in unlisted groups that continue it.
	isContinued     bool   // A listed group continues it.
}

// settleRemembered fills in the next state of every remembered community.
func (m *Memory) settleRemembered(plan *Plan, matches []Match, f Findings) {
	traces := make([]trace, len(m.state.Communities))
	for i, match := range matches {
		if match.Same >= 0 {
			traces[match.Same].heir = &matches[i]
		}
		for _, source := range match.sources {
			if match.Next.Standing == Listed {
				traces[source.group].isContinued = true
			} else {
				traces[source.group].unlistedMembers += source.shared
			}
		}
	}
	plan.Ended = []string{}
	plan.Communities = make([]Remembered, len(traces))
	for i, before := range m.state.Communities {
		next := m.nextState(before, traces[i], f)
		plan.Communities[i] = next
		switch {
		case before.Standing == Listed && next.Standing == Ended:
			plan.Ended = append(plan.Ended, before.ID)
		case before.Standing == Listed && next.Standing == Superseded:
			plan.Merged++
		}
	}
}

func (m *Memory) nextState(before Remembered, t trace, f Findings) Remembered {
	if before.Standing == Elsewhere {
		return before
	}
	if t.heir != nil && t.heir.Next.Standing == Listed {
		return t.heir.Next
	}
	next := before
	next.SeenCases, next.SeenCount = m.seenCases(before), 0
	isStillThere := 2*t.unlistedMembers > len(before.Members)
	isHidden := t.heir != nil && t.heir.Review == Dismissed
	switch {
	case before.Standing == Superseded && isHidden && before.Decision != Dismissed:
	case isStillThere, f.Partial && before.Standing == Listed:
		next.Standing = Waiting
	case f.Partial, before.Standing == Superseded:
	case t.isContinued:
		next.Standing = Superseded
	default:
		next.Standing = Ended
	}
	if isStillThere || before.Standing == Listed || before.LastSeen.IsZero() {
		next.LastSeen = f.Now
	}
	if isHidden {
		next.Review, next.PendingSince = Dismissed, time.Time{}
	}
	return next
}

// A community that is no longer listed is remembered, so that it is not new when it returns.
// The job forgets it once no run has found it for MemorySpan, or once mostRemembered others
// were found more recently. It forgets a former suspect after the same time.
const (
	MemorySpan     = 30 * 24 * time.Hour
	mostRemembered = 10_000
)

// Forgotten returns the positions of the communities that the job need not remember any longer.
func (p Plan) Forgotten(now time.Time) []int {
	var missing []int
	for i, g := range p.Communities {
		if g.Standing != Listed && g.Standing != Elsewhere && !g.LastSeen.Equal(now) {
			missing = append(missing, i)
		}
	}
	slices.SortStableFunc(missing, func(a, b int) int { return p.Communities[b].LastSeen.Compare(p.Communities[a].LastSeen) })
	kept := 0
	for kept < min(len(missing), mostRemembered) && now.Sub(p.Communities[missing[kept]].LastSeen) <= MemorySpan {
		kept++
	}
	return missing[kept:]
}

// A SuspectMatch compares a suspect with those that the job remembers.
type SuspectMatch struct {
	// Suspect is its next state. It is not listed if an analyst has just judged its node.
	Suspect
	// New says that the job does not remember listing it.
	New bool
}

func (m *Memory) matchSuspects(f Findings) []SuspectMatch {
	remembered := map[string]Suspect{}
	for _, s := range m.state.Suspects {
		remembered[s.Key] = s
	}
	matches := make([]SuspectMatch, len(f.Suspects))
	for i, key := range f.Suspects {
		before, isRemembered := remembered[key]
		matches[i] = SuspectMatch{New: !isRemembered, Suspect: Suspect{
			Key: key, Listed: m.verdicts[key] == "",
			FirstSeen: firstSet(before.FirstSeen, f.Now), LastSeen: f.Now, PendingSince: firstSet(before.PendingSince, f.Now),
		}}
	}
	return matches
}
