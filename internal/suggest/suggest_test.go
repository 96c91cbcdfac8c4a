package suggest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNearest(t *testing.T) {
	known := []string{"k", "top", "node-label", "node-key", "label", "weight", "ACTED_IN", "Straße", "top"}
	for typed, want := range map[string][]string{
		"node_label":               {"node-label", "label"},
		"nodeKey":                  {"node-key"},
		"wieght":                   {"weight"},
		"tpo":                      {"top"},
		"kk":                       {"k"},
		"acted":                    {"ACTED_IN"},
		"strase":                   {"Straße"},
		"x":                        nil,
		"":                         nil,
		"password":                 nil,
		strings.Repeat("z", 1<<20): nil,
	} {
		assert.Equal(t, want, Nearest(typed, known), "%.20s", typed)
	}
}

func TestNearestKeepsThreeInAStableOrder(t *testing.T) {
	assert.Equal(t, []string{"Tag", "Tag1", "Tag2"}, Nearest("tag", []string{"Tag3", "Tag2", "Tag1", "Tag"}))
}

func TestHint(t *testing.T) {
	labels := []string{"Person", "Movie"}
	assert.Equal(t, `did you mean "Person"?`, Hint("Persn", labels))
	assert.Equal(t, `choose from "Movie", "Person"`, Hint("Film", labels))
	assert.Empty(t, Hint("Film", nil))
	assert.Equal(t, `the nearest names are "a", "b", "c", "d", "e", "f", "g", "h"`,
		Hint("zzzz", strings.Split("jihgfedcba", "")))
	assert.NotContains(t, Hint("Film", []string{"\x1b[2J"}), "\x1b")
}
