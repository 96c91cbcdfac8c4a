package review

import (
	"slices"
	"time"
)

// Findings is what a run has found.
type Findings struct {
	// Listed holds the keys of the groups to publish, in the order of their ranks.
	// Unlisted holds those of other groups, which show that a community has not ended.
	Listed, Unlisted [][]string
	Suspects         []string
	// Partial says that the run looked at only a part of the data, so no community ends.
	Partial bool
	// EveryNode says that the listed groups divide all nodes among them. No decision then
	// hides a group, and none is pending.
	EveryNode bool
	// Hierarchy holds the coarser communities of such a run.
	Hierarchy Hierarchy
	Now       time.Time
}

// A Plan says what becomes of the findings, and of all that the job remembers.
type Plan struct {
	// Matches has one entry for each of the listed findings.
	Matches []Match
	// Communities has one entry for each remembered community, which is its next state.
	Communities []Remembered
	// Parents has one entry for each parent of the hierarchy.
	Parents []Parent
	// Suspects has one entry for each of the findings' suspects.
	Suspects []SuspectMatch
	// Ended holds the ids of the last run's communities that nothing continues.
	Ended []string
	// Merged counts the last run's communities that lost their id by merging or splitting.
	Merged int
}

// A Match compares one group with the remembered communities.
type Match struct {
	News
	// Next is the community as the job will remember it. Its standing is Listed unless it
	// is dismissed. Its ID is empty if it is dismissed and was never published.
	Next Remembered
	// Same is the position of the remembered community whose id it keeps, or -1.
	Same int

	sources []overlap // The remembered communities that it continues.
}

// Sources returns the positions of the remembered communities that the group continues.
func (m Match) Sources() []int {
	positions := make([]int, len(m.sources))
	for i, source := range m.sources {
		positions[i] = source.group
	}
	return positions
}

// Plan compares the findings with the memory.
func (m *Memory) Plan(f Findings) Plan {
	groups := slices.Concat(f.Listed, f.Unlisted)
	overlaps := make([][]overlap, len(groups))
	matches := make([]Match, len(groups))
	for i, keys := range groups {
		overlaps[i] = m.members.overlaps(keys)
		matches[i] = m.review(keys, i < len(f.Listed), f)
	}
	m.inheritIDs(matches, overlaps, f.EveryNode)
	ids := newIDSource(m.state)
	rank := 0
	for i := range matches {
		match := &matches[i]
		m.compare(match, overlaps[i], f.Now)
		if match.Next.Standing != Listed {
			continue
		}
		rank++
		match.Next.Rank = rank
		if match.Same < 0 {
			match.Next.ID = ids.next(match.Next.Members)
		}
	}
	plan := Plan{Matches: matches[:len(f.Listed)], Suspects: m.matchSuspects(f)}
	plan.Parents = m.matchParents(f.Hierarchy, plan.Matches, overlaps, ids)
	m.settleRemembered(&plan, matches, f)
	return plan
}

// review begins a group's match with what the decisions make of the group.
func (m *Memory) review(keys []string, listed bool, f Findings) Match {
	var outcome Outcome
	if !f.EveryNode {
		outcome = m.Outcome(keys)
	}
	match := Match{Same: -1, News: News{Review: outcome.Review, Reason: outcome.Reason}}
	match.Next = Remembered{Standing: Waiting, Members: keys, Review: outcome.Review, FirstSeen: f.Now, LastSeen: f.Now}
	if listed && outcome.Review != Dismissed {
		match.Next.Standing = Listed
	}
	if outcome.Pending {
		match.Next.PendingSince = f.Now
	}
	return match
}

// compare says how a group differs from the community whose id it keeps, and carries over
// what lasts as long as the id does.
func (m *Memory) compare(match *Match, overlaps []overlap, now time.Time) {
	next := &match.Next
	var before Remembered
	match.Change = New
	if match.Same >= 0 {
		before = m.state.Communities[match.Same]
		match.Change = Same
		next.ID, next.Decision, next.Decided, next.SeenCases = before.ID, before.Decision, before.Decided, m.seenCases(before)
		next.FirstSeen = firstSet(before.FirstSeen, now)
		if !next.PendingSince.IsZero() {
			next.PendingSince = firstSet(before.PendingSince, now)
		}
	}
	match.Joined = without(next.Members, before.Members)
	match.Left = without(before.Members, next.Members)
	if match.Same >= 0 && len(match.Joined)+len(match.Left) > 0 {
		match.Change = Changed
	}
	next.LastChanged = now
	if match.Change == Same && before.Standing == Listed {
		next.LastChanged = firstSet(before.LastChanged, now)
	}
	match.sources = m.sourcesOf(*match, overlaps)
	match.Continues = []string{}
	for _, source := range match.sources {
		match.Continues = append(match.Continues, m.state.Communities[source.group].ID)
	}
	isNewlyReopened := match.Review == Reopened && before.Review != Reopened
	match.Unseen = next.Standing == Listed && (match.Change == New || isNewlyReopened)
}

func firstSet(a, b time.Time) time.Time {
	if a.IsZero() {
		return b
	}
	return a
}

// sourcesOf returns the communities that a group continues. The one whose id it keeps is first.
func (m *Memory) sourcesOf(match Match, overlaps []overlap) []overlap {
	// Groups that may overlap share members every night, so an unchanged group has no other source.
	isUnchanged := match.Change == Same && m.state.Communities[match.Same].Standing != Superseded
	var sources []overlap
	for _, o := range overlaps {
		g := m.state.Communities[o.group]
		switch {
		case o.group == match.Same:
			sources = slices.Insert(sources, 0, o)
		case !isUnchanged && g.Standing != Superseded && isRealShare(o.shared, len(match.Next.Members), len(g.Members)):
			sources = append(sources, o)
		}
	}
	return sources
}
