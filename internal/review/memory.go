package review

import (
	"maps"
	"slices"
)

// A Memory is a State with indexes, and with the verdict on each node worked out.
type Memory struct {
	state   State
	members keyIndex // It finds the communities that had a key as a member.
	decided keyIndex // It finds the communities whose decision covers a key.
	// verdicts holds Confirmed for each known case and Dismissed for each cleared node.
	// Decisions on whole groups are not in it.
	verdicts map[string]Review
}

// NewMemory indexes a state. known holds the keys that --known and --known-file give.
// They outrank an analyst's verdict on a node, and a confirmation outranks a dismissal.
func NewMemory(state State, known []string) *Memory {
	m := &Memory{
		state:    state,
		members:  newKeyIndex(state.Communities, func(g Remembered) []string { return g.Members }),
		decided:  newKeyIndex(state.Communities, func(g Remembered) []string { return g.Decided }),
		verdicts: map[string]Review{},
	}
	for _, s := range state.Suspects {
		if s.Decision != "" && m.verdicts[s.Key] != Confirmed {
			m.verdicts[s.Key] = s.Decision
		}
	}
	for _, key := range state.Cleared {
		if m.verdicts[key] == "" {
			m.verdicts[key] = Dismissed
		}
	}
	for _, key := range slices.Concat(state.Confirmed, known) {
		m.verdicts[key] = Confirmed
	}
	return m
}

// Judged returns those of the keys whose nodes have a verdict of their own: Confirmed for
// known cases, and Dismissed for cleared nodes.
func (m *Memory) Judged(keys []string, verdict Review) []string {
	var judged []string
	for _, key := range keys {
		if m.verdicts[key] == verdict {
			judged = append(judged, key)
		}
	}
	return judged
}

// Remembers reports whether any of the keys is a member of a remembered community.
func (m *Memory) Remembers(keys []string) bool {
	return slices.ContainsFunc(keys, func(key string) bool {
		return len(m.members.holders(key))+len(m.decided.holders(key)) > 0
	})
}

// Guidance is what the past contributes to a search.
type Guidance struct {
	// Starts holds the groups from which the search starts, so that it loses none by chance.
	Starts [][]string
	// Cases and Harmless are the training labels of the risk model, in ascending order.
	Cases, Harmless []string
}

// starts returns the sets of members from which a search can find a remembered group again.
func (g Remembered) starts() [][]string {
	switch {
	case g.Standing == Elsewhere:
		return [][]string{g.Decided}
	case g.Decision == Confirmed && len(without(g.Decided, g.Members)) > 0: // What was confirmed may come together again.
		return [][]string{g.Members, g.Decided}
	case g.Standing != Superseded || g.Decision != "":
		return [][]string{g.Members}
	}
	return nil
}

// Steer returns the guidance for a search. A verdict on a node outranks a decision on its group.
func (m *Memory) Steer() Guidance {
	var guidance Guidance
	labels := map[string]Review{}
	for _, g := range m.state.Communities {
		guidance.Starts = append(guidance.Starts, g.starts()...)
		if g.Decision == Dismissed && len(m.newCases(g, g.Decided)) > 0 {
			continue // The analyst did not know of those cases, so the other members are not cleared.
		}
		for _, key := range g.Decided {
			if labels[key] != Confirmed {
				labels[key] = g.Decision
			}
		}
	}
	maps.Copy(labels, m.verdicts)
	for _, key := range slices.Sorted(maps.Keys(labels)) {
		if labels[key] == Confirmed {
			guidance.Cases = append(guidance.Cases, key)
		} else {
			guidance.Harmless = append(guidance.Harmless, key)
		}
	}
	return guidance
}
