// Package suggest finds the names that a mistyped name most likely meant.
//
// It serves error messages about settings, labels, types, properties and
// columns. Case and the separators in snake_case, kebab-case and dotted names
// are ignored.
package suggest

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

const (
	maxSuggestions = 3
	// maxListed is how many names Hint lists when none is close.
	maxListed = 8
	// maxCompared bounds the quadratic edit distance for absurdly long names.
	maxCompared = 128
)

var separators = strings.NewReplacer("-", "", "_", "", ".", "", " ", "")

type match struct {
	name     string
	distance int
	close    bool
}

// Nearest returns up to three of the known names that are close to name,
// nearest first. It returns none if nothing is close.
func Nearest(name string, known []string) []string {
	var names []string
	for _, m := range rank(name, known) {
		if m.close && len(names) < maxSuggestions {
			names = append(names, m.name)
		}
	}
	return names
}

// Hint returns a clause to end an error message with: `did you mean "A" or
// "B"?` if some known names are close, and otherwise a list of those that are
// least far. It is empty only if known is.
func Hint(name string, known []string) string {
	if near := Nearest(name, known); len(near) > 0 {
		return "did you mean " + quoteAll(near, " or ") + "?"
	}
	var names []string
	for _, m := range rank(name, known) {
		names = append(names, m.name)
	}
	switch {
	case len(names) == 0:
		return ""
	case len(names) > maxListed:
		return "the nearest names are " + quoteAll(names[:maxListed], ", ")
	default:
		return "choose from " + quoteAll(names, ", ")
	}
}

// rank orders the distinct known names by their distance from name.
func rank(name string, known []string) []match {
	typed := fold(name)
	matches := make([]match, len(known))
	for i, candidate := range known {
		folded := fold(candidate)
		distance := levenshtein.ComputeDistance(typed, folded)
		matches[i] = match{candidate, distance, isClose(typed, folded, distance)}
	}
	slices.SortFunc(matches, func(a, b match) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.name, b.name))
	})
	return slices.Compact(matches)
}

// isClose accepts one edit in three letters, two swapped letters, and a name
// that is part of the other.
func isClose(a, b string, distance int) bool {
	lengthA, lengthB := utf8.RuneCountInString(a), utf8.RuneCountInString(b)
	switch {
	case distance <= (max(lengthA, lengthB)+1)/3:
		return true
	case distance == 2 && sameLetters(a, b):
		return true
	default:
		return min(lengthA, lengthB) >= 3 && (strings.Contains(a, b) || strings.Contains(b, a))
	}
}

func sameLetters(a, b string) bool {
	x, y := []rune(a), []rune(b)
	slices.Sort(x)
	slices.Sort(y)
	return slices.Equal(x, y)
}

func fold(name string) string {
	return separators.Replace(strings.ToLower(name[:min(len(name), maxCompared)]))
}

func quoteAll(names []string, separator string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return strings.Join(quoted, separator)
}
