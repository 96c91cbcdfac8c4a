package review

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func letters(word string) []string { return strings.Split(word, "") }

func words(text string) (groups [][]string) {
	for word := range strings.FieldsSeq(text) {
		groups = append(groups, letters(word))
	}
	return groups
}

// stateOf takes a word for each community, which is also its id. A first - or + says that it
// was dismissed or confirmed.
func stateOf(text string) (state State) {
	for word := range strings.FieldsSeq(text) {
		g := Remembered{ID: strings.TrimLeft(word, "+-"), Standing: Listed, Decision: map[byte]Review{'-': Dismissed, '+': Confirmed}[word[0]]}
		g.Members = letters(g.ID)
		if g.Decision != "" {
			g.Decided = g.Members
		}
		state.Communities = append(state.Communities, g)
	}
	return state
}

var tonight = time.Date(2026, 3, 1, 2, 0, 0, 0, time.UTC)

func TestWhatADecisionCovers(t *testing.T) {
	m := NewMemory(stateOf("-abcdefghijkl -wxy +ABCDEFGH mno +pq"), nil)
	for word, want := range map[string]string{
		"abcdefghijkl":     "dismissed",
		"abcdefghijkl123":  "dismissed",
		"abcdefghijkl1234": "reopened pending",
		"abcdef12":         "reopened pending",
		"abcd":             "dismissed",
		"wxy1":             "dismissed",
		"wxy12":            "reopened pending",
		"abcdefghijklwxy":  "dismissed",
		"abcdefghijklmno":  "reopened pending",
		"abcdefghijklpq":   "reopened always pending",
		"a1234":            "pending",
		"ABC":              "confirmed always",
		"ABCDE123456789":   "confirmed always pending",
		"AB123":            "pending",
	} {
		outcome := m.Outcome(letters(word))
		got := string(outcome.Review) + map[bool]string{true: " always"}[outcome.AlwaysListed] + map[bool]string{true: " pending"}[outcome.Pending]
		require.Equal(t, want, strings.TrimSpace(got), word)
	}
}

func TestDismissingAMergedGroupDoesNotHideTheConfirmedRingInIt(t *testing.T) {
	state := stateOf("+abcd -abcdefghij")
	state.Communities[0].Standing = Superseded
	m := NewMemory(state, nil)
	require.Equal(t, "it holds members of a confirmed community", m.Outcome(letters("abcdefghij")).Reason)
	require.Equal(t, Outcome{Review: Dismissed}, m.Outcome(letters("efghij")))
}

func TestNewCasesReopenADismissedGroup(t *testing.T) {
	state := stateOf("-abcdefgh")
	state.Communities[0].SeenCases = letters("a")
	require.Equal(t, Dismissed, NewMemory(state, letters("a")).Outcome(letters("abcdefgh")).Review)

	m := NewMemory(state, letters("abc"))
	require.Equal(t, "2 of its members have become known cases", m.Outcome(letters("abcdefgh")).Reason)
	require.Empty(t, m.Steer().Harmless, "the other members may be suspects again")
}

func TestAVerdictOnANodeOutranksThatOnItsGroupAndKnownOutranksBoth(t *testing.T) {
	state := stateOf("+abcd")
	state.Cleared = letters("ab")
	state.Suspects = []Suspect{{Key: "x", Decision: Confirmed}, {Key: "c", Decision: Dismissed}}
	guidance := NewMemory(state, letters("a")).Steer()
	require.Equal(t, letters("adx"), guidance.Cases)
	require.Equal(t, letters("bc"), guidance.Harmless)
}

func TestAReopenedGroupStaysOpen(t *testing.T) {
	g := Remembered{Standing: Listed, Members: letters("abcdefghijklmno"), Review: Reopened, Decision: Dismissed, Decided: letters("abcdefghijkl")}
	m := NewMemory(State{Communities: []Remembered{g}}, nil)
	match := m.Plan(Findings{Listed: [][]string{g.Members}, Now: tonight}).Matches[0]
	require.Equal(t, Reopened, match.Review)
	require.False(t, match.Unseen)
	require.Equal(t, Dismissed, m.Outcome(g.Decided).Review)
}

func TestWhatIsNew(t *testing.T) {
	m := NewMemory(stateOf("abc defg hijklm nop qrst uvw xyz"), nil)
	plan := m.Plan(Findings{Listed: words("abc def1 hij klm nopqrst 234"), Unlisted: words("uvw x56"), Now: tonight})
	var got []string
	for _, match := range plan.Matches {
		got = append(got, fmt.Sprint(match.Change, match.Joined, match.Left, match.Continues))
	}
	require.Equal(t, []string{
		"same[] [] [abc]", "changed[1] [g] [defg]", "new[h i j] [] [hijklm]", "new[k l m] [] [hijklm]", "changed[n o p] [] [qrst nop]", "new[2 3 4] [] []",
	}, got)
	var standings []Standing
	for _, g := range plan.Communities {
		standings = append(standings, g.Standing)
	}
	require.Equal(t, []Standing{Listed, Listed, Superseded, Superseded, Listed, Waiting, Ended}, standings)
	require.Equal(t, []string{"xyz"}, plan.Ended)
	require.Equal(t, 2, plan.Merged)
	require.Empty(t, m.Plan(Findings{Partial: true, Now: tonight}).Ended)
}

func TestWhichGroupKeepsAnID(t *testing.T) {
	for name, test := range map[string]struct {
		previous, next string // There is a word for each community. One in capitals is superseded.
		want           []int
	}{
		"most stay":                {"abcde", "abcxy", []int{0}},
		"half is not most":         {"abcd", "abxy", []int{-1}},
		"growth":                   {"ab", "abcdefg", []int{0}},
		"ranks swap":               {"abc def", "def abc", []int{1, 0}},
		"split":                    {"abcde", "de abc", []int{-1, 0}},
		"merge takes the larger":   {"ab cde", "abcde", []int{1}},
		"tie takes better rank":    {"ab cd", "abcd", []int{0}},
		"listed before superseded": {"ABCD ab", "abcde", []int{1}},
		"the very same members":    {"ABCD ab", "abcd", []int{0}},
	} {
		state := stateOf(strings.ToLower(test.previous))
		if test.previous[0] == 'A' {
			state.Communities[0].Standing = Superseded
		}
		for i, match := range NewMemory(state, nil).Plan(Findings{Listed: words(test.next), Now: tonight}).Matches {
			require.Equal(t, test.want[i], match.Same, name)
		}
	}
}

func TestIDsGoOneToOneAndNoPairIsLeftOut(t *testing.T) {
	sets := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.SampledFrom(letters("abcdefgh")), 1, 6, rapid.ID), 0, 5)
	rapid.Check(t, func(t *rapid.T) {
		var previous []Remembered
		for _, set := range sets.Draw(t, "previous") {
			previous = append(previous, Remembered{Standing: Listed, Members: set})
		}
		next := sets.Draw(t, "next")
		fits := func(n, p int) bool { return 2*len(without(previous[p].Members, next[n])) < len(previous[p].Members) }
		matches := NewMemory(State{Communities: previous}, nil).Plan(Findings{Listed: next, Now: tonight}).Matches
		continued := map[int]bool{}
		for n, match := range matches {
			require.True(t, match.Same < 0 || fits(n, match.Same) && !continued[match.Same])
			continued[match.Same] = true
		}
		for n, match := range matches {
			for p := range previous {
				require.False(t, match.Same < 0 && !continued[p] && fits(n, p))
			}
		}
	})
}

func TestParentsKeepTheirIDsAndSayWhetherTheirMembersChanged(t *testing.T) {
	state := stateOf("abc def ghi jkl")
	for i, parent := range letters("PPQQ") {
		state.Communities[i].Ancestors = []string{parent}
	}
	plan := NewMemory(state, nil).Plan(Findings{
		Listed: words("ab cdef ghi jkl1 23"), EveryNode: true, Now: tonight,
		Hierarchy: Hierarchy{Parents: 3, Ancestors: [][]int{{1}, {1}, {0}, {0}, {2}}},
	})
	require.Equal(t, []Parent{{"Q", 1, 7, Changed}, {"P", 1, 6, Same}}, plan.Parents[:2])
	require.Equal(t, New, plan.Parents[2].Change)
	require.Equal(t, []string{"P"}, plan.Matches[1].Next.Ancestors)
}

func TestNoDecisionHidesACommunityWhereEveryNodeHasOne(t *testing.T) {
	match := NewMemory(stateOf("-abc"), nil).Plan(Findings{Listed: words("abc"), EveryNode: true, Now: tonight}).Matches[0]
	require.Equal(t, Listed, match.Next.Standing)
	require.Zero(t, match.Next.PendingSince)
}

func TestAConfirmedGroupThatHasSplitIsAlsoSoughtAsAWhole(t *testing.T) {
	whole, part := []string{"a", "b", "c", "d", "e"}, []string{"a", "b", "c"}
	startsOf := func(members []string) [][]string {
		group := Remembered{Standing: Listed, Decision: Confirmed, Members: members, Decided: whole}
		return NewMemory(State{Communities: []Remembered{group}}, nil).Steer().Starts
	}
	require.Equal(t, [][]string{whole}, startsOf(whole))
	require.Equal(t, [][]string{part, whole}, startsOf(part))
}
