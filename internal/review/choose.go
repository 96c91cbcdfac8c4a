package review

// A Group is a set of nodes that the search has found.
type Group struct {
	Keys []string
	// Ranked is false for a group that the search only followed because the job remembers it.
	Ranked bool
	// AllKnown says that all of its members are known cases, so that it tells analysts nothing new.
	AllKnown bool
}

// A Choice says which groups a run lists.
type Choice struct {
	Listed []int // Their positions among the groups, in ascending order.
	// Unlisted holds the keys of the other groups that have a member which the job remembers.
	Unlisted [][]string
	// Dismissed counts the groups that a dismissal hides.
	Dismissed int
	// More says that a larger top would list further groups.
	More bool
}

// Choose lists the first top groups that are neither dismissed nor all known. It also lists
// every confirmed group, which takes none of those places. The groups come in the order of their ranks.
func (m *Memory) Choose(groups []Group, top int) Choice {
	var choice Choice
	for i, g := range groups {
		outcome := m.Outcome(g.Keys)
		isCandidate := outcome.Review != Dismissed && (!g.AllKnown || outcome.Review == Reopened)
		switch {
		case outcome.AlwaysListed:
			choice.Listed = append(choice.Listed, i)
			continue
		case isCandidate && g.Ranked && top > 0:
			choice.Listed = append(choice.Listed, i)
			top--
			continue
		case isCandidate:
			choice.More = true
		case outcome.Review == Dismissed:
			choice.Dismissed++
		}
		if m.Remembers(g.Keys) {
			choice.Unlisted = append(choice.Unlisted, g.Keys)
		}
	}
	return choice
}
