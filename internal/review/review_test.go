package review

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"densejob/finding"
)

func letters(word string) []string { return strings.Split(word, "") }

// memoryOf takes a word for each group, which is also its id. A first - or + says that it
// was dismissed or confirmed.
func memoryOf(words ...string) *Memory {
	var groups []Remembered
	for _, word := range words {
		g := Remembered{ID: strings.TrimLeft(word, "+-"), Standing: Listed, Decision: map[byte]finding.Review{'-': finding.Dismissed, '+': finding.Confirmed}[word[0]]}
		if g.Members = letters(g.ID); g.Decision != "" {
			g.Decided = g.Members
		}
		groups = append(groups, g)
	}
	return NewMemory(groups)
}

func TestWhatADecisionCovers(t *testing.T) {
	m := memoryOf("-abcdefghijkl", "-wxy", "+ABCDEFGH", "mno", "+pq")
	for word, want := range map[string]Ruling{
		"abcdefghijkl":     {Review: finding.Dismissed},
		"abcdefghijkl123":  {Review: finding.Dismissed},
		"abcdefghijkl1234": {Review: finding.Reopened},
		"abcdef12":         {Review: finding.Reopened},
		"abcd":             {Review: finding.Dismissed},
		"wxy1":             {Review: finding.Dismissed},
		"wxy12":            {Review: finding.Reopened},
		"abcdefghijklwxy":  {Review: finding.Dismissed},
		"abcdefghijklmno":  {Review: finding.Reopened},
		"abcdefghijklpq":   {Review: finding.Reopened, Followed: true},
		"a1234":            {},
		"ABC":              {Review: finding.Confirmed, Followed: true},
		"ABCDE123456789":   {Review: finding.Confirmed, Followed: true},
		"AB123":            {},
	} {
		require.Equal(t, want, m.Rule(letters(word)), word)
	}
}

func TestDismissingAMergedGroupDoesNotHideTheConfirmedRingInIt(t *testing.T) {
	m := memoryOf("+abcd", "-abcdefghij")
	m.Groups[0].Standing = Superseded
	require.Equal(t, Ruling{Review: finding.Reopened, Followed: true}, m.Rule(letters("abcdefghij")))
	require.Equal(t, Ruling{Review: finding.Dismissed}, m.Rule(letters("efghij")))
}

func TestAReopenedGroupStaysOpen(t *testing.T) {
	g := Remembered{Standing: Listed, Members: letters("abcdefghijklmno"), Review: finding.Reopened, Decision: finding.Dismissed, Decided: letters("abcdefghijkl")}
	m := NewMemory([]Remembered{g})
	v := m.Plan([]Candidate{{g.Members, true}}, false).Verdicts[0]
	require.True(t, v.Listed && v.Review == finding.Reopened && !v.Unseen)
	require.Equal(t, finding.Dismissed, m.Rule(g.Decided).Review)
}

func TestWhatIsNew(t *testing.T) {
	m := memoryOf("abc", "defg", "hijklm", "nop", "qrst", "uvw", "xyz")
	var candidates []Candidate
	for i, word := range []string{"abc", "def1", "hij", "klm", "nopqrst", "234", "uvw", "x56"} {
		candidates = append(candidates, Candidate{letters(word), i < 6})
	}
	plan := m.Plan(candidates, false)
	var got []string
	for _, v := range plan.Verdicts[:6] {
		got = append(got, fmt.Sprint(v.Change, v.Joined, v.Left, v.Continues))
	}
	require.Equal(t, []string{
		"same[] [] [abc]", "changed[1] [g] [defg]", "new[h i j] [] [hijklm]", "new[k l m] [] [hijklm]", "changed[n o p] [] [qrst nop]", "new[2 3 4] [] []",
	}, got)
	require.Equal(t, []Standing{Listed, Listed, Superseded, Superseded, Listed, Waiting, Ended}, plan.Standings)
	require.Equal(t, []string{"xyz"}, plan.Ended)
	require.Empty(t, m.Plan(nil, true).Ended)
}

func TestWhichGroupKeepsAnID(t *testing.T) {
	for name, test := range map[string]struct {
		previous, next string // a word for each community; one in capitals is superseded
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
		m := memoryOf(strings.Fields(strings.ToLower(test.previous))...)
		if test.previous[0] == 'A' {
			m.Groups[0].Standing = Superseded
		}
		var candidates []Candidate
		for word := range strings.FieldsSeq(test.next) {
			candidates = append(candidates, Candidate{letters(word), true})
		}
		for i, v := range m.Plan(candidates, false).Verdicts {
			require.Equal(t, test.want[i], v.Same, name)
		}
	}
}

func TestIDsGoOneToOneAndNoPairIsLeftOut(t *testing.T) {
	sets := rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.SampledFrom(letters("abcdefgh")), 1, 6, rapid.ID), 0, 5)
	rapid.Check(t, func(t *rapid.T) {
		var previous []Remembered
		var next []Candidate
		for _, set := range sets.Draw(t, "previous") {
			previous = append(previous, Remembered{Standing: Listed, Members: set})
		}
		for _, set := range sets.Draw(t, "next") {
			next = append(next, Candidate{set, true})
		}
		fits := func(n, p int) bool {
			return 2*len(without(previous[p].Members, next[n].Keys)) < len(previous[p].Members)
		}
		verdicts, continued := NewMemory(previous).Plan(next, false).Verdicts, map[int]bool{}
		for n, v := range verdicts {
			require.True(t, v.Same < 0 || fits(n, v.Same) && !continued[v.Same])
			continued[v.Same] = true
		}
		for n, v := range verdicts {
			for p := range previous {
				require.False(t, v.Same < 0 && !continued[p] && fits(n, p))
			}
		}
	})
}
