package review

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// A desk plays a job and its analysts for some nights. It keeps its own record of what
// people have decided, and checks the three rules of the review against that.
type desk struct {
	state  State
	now    time.Time
	top    int
	ringOf map[string]int // It is the truth in the data. Ring 0 holds the nodes in no group.
	known  []string

	confirmedByPeople []string
	dismissals        []dismissal
	shown             []Match
}

type dismissal struct{ members, cases []string }

func (d *desk) cases() []string { return slices.Concat(d.known, d.state.Confirmed) }

func (d *desk) groups(isLoaded func(key string) bool) []Group {
	groups := make([]Group, 5)
	for _, key := range nodes {
		if isLoaded(key) {
			groups[d.ringOf[key]] = Group{Keys: append(groups[d.ringOf[key]].Keys, key), Ranked: true}
		}
	}
	return slices.DeleteFunc(groups[1:], func(g Group) bool { return len(g.Keys) < 3 })
}

// run publishes the groups, and returns what an analyst sees of them.
func (d *desk) run(t *rapid.T, groups []Group) (seen []string) {
	d.now = d.now.Add(time.Hour)
	m := NewMemory(d.state, d.known)
	choice := m.Choose(groups, d.top)
	findings := Findings{Unlisted: choice.Unlisted, Now: d.now}
	for _, i := range choice.Listed {
		findings.Listed = append(findings.Listed, groups[i].Keys)
	}
	plan := m.Plan(findings)
	d.state.Communities, d.shown = plan.Communities, plan.Matches
	for _, match := range plan.Matches {
		require.Equal(t, Listed, match.Next.Standing)
		if match.Same < 0 {
			d.state.Communities = append(d.state.Communities, match.Next)
		}
		if match.Review == "" || match.Review == Reopened {
			require.NotZero(t, match.Next.PendingSince, "a group without a decision waits for one")
		}
		seen = append(seen, fmt.Sprint(match.Next.ID, match.Next.Members, match.Review, match.Next.PendingSince))
	}
	require.Subset(t, slices.Concat(d.cases(), d.confirmedByPeople), m.Steer().Cases, "only a person or --known makes a case")
	for _, g := range groups {
		if m.Outcome(g.Keys).Review == Dismissed {
			d.checkHidden(t, g.Keys)
		}
	}
	return seen
}

// checkHidden fails if a hidden group has a case that was none at any dismissal of its members.
func (d *desk) checkHidden(t *rapid.T, keys []string) {
	for _, key := range keys {
		wasSeen := func(earlier dismissal) bool {
			return slices.Contains(earlier.members, key) && slices.Contains(earlier.cases, key)
		}
		if slices.Contains(d.cases(), key) {
			require.True(t, slices.ContainsFunc(d.dismissals, wasSeen), "a dismissal hides the later case %s", key)
		}
	}
}

func (d *desk) night(t *rapid.T, isLoaded func(key string) bool) {
	groups := d.groups(isLoaded)
	first := d.run(t, groups)
	require.Equal(t, first, d.run(t, groups), "running again changes nothing that an analyst sees")
}

func (d *desk) decide(t *rapid.T) {
	if len(d.shown) == 0 {
		t.Skip()
	}
	shown := rapid.SampledFrom(d.shown).Draw(t, "community").Next
	g := &d.state.Communities[slices.IndexFunc(d.state.Communities, func(g Remembered) bool { return g.ID == shown.ID && g.Standing != Elsewhere })]
	g.Decision = rapid.SampledFrom([]Review{Confirmed, Dismissed}).Draw(t, "decision")
	g.Decided, g.SeenCases = shown.Members, NewMemory(d.state, d.known).Judged(shown.Members, Confirmed)
	if g.Decision == Confirmed {
		d.confirmedByPeople = append(d.confirmedByPeople, shown.Members...)
	} else {
		d.dismissals = append(d.dismissals, dismissal{shown.Members, d.cases()})
	}
}

// repartition leaves only the decisions, as a job does that gains or loses --partition-by.
func (d *desk) repartition(t *rapid.T) {
	before := NewMemory(d.state, d.known)
	d.state.Scope.Partition += "x"
	d.state.Communities = slices.DeleteFunc(slices.Clone(d.state.Communities), func(g Remembered) bool { return g.Decision == "" })
	for i := range d.state.Communities {
		d.state.Communities[i].Standing, d.state.Communities[i].Members = Elsewhere, nil
	}
	d.shown = nil
	require.Equal(t, before.Steer().Cases, NewMemory(d.state, d.known).Steer().Cases)
}

var nodes = letters("abcdefghijklmnopqrstuvwxyz")

func TestTheThreeRulesHoldWhateverHappens(t *testing.T) {
	anyNode := rapid.SampledFrom(nodes)
	rapid.Check(t, func(t *rapid.T) {
		d := &desk{now: tonight, top: 3, ringOf: map[string]int{}}
		for i, key := range nodes {
			d.ringOf[key] = i % 5
		}
		t.Repeat(map[string]func(*rapid.T){
			"whole night": func(t *rapid.T) { d.night(t, func(string) bool { return true }) },
			"half night": func(t *rapid.T) {
				last := anyNode.Draw(t, "last")
				d.night(t, func(key string) bool { return key <= last })
			},
			"move":         func(t *rapid.T) { d.ringOf[anyNode.Draw(t, "node")] = rapid.IntRange(0, 4).Draw(t, "ring") },
			"change top":   func(t *rapid.T) { d.top = rapid.IntRange(1, 4).Draw(t, "top") },
			"flag a case":  func(t *rapid.T) { d.known = append(d.known, anyNode.Draw(t, "node")) },
			"confirm node": func(t *rapid.T) { d.state.Confirmed = append(d.state.Confirmed, anyNode.Draw(t, "node")) },
			"clear node":   func(t *rapid.T) { d.state.Cleared = append(d.state.Cleared, anyNode.Draw(t, "node")) },
			"decide":       d.decide,
			"repartition":  d.repartition,
		})
	})
}
