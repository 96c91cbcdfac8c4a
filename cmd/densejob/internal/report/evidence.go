package report

import (
	"fmt"
	"strings"

	"densejob/cmd/densejob/internal/console"
)

// title returns the kind and the name, as in "Device d-17". It leaves out a kind
// that says nothing, or that the name repeats.
func title(kind, name string) string {
	if lower := strings.ToLower(kind); lower == "hyperedge" || lower == "edge" || strings.HasPrefix(strings.ToLower(name), lower) {
		return name
	}
	return kind + " " + name
}

// evidenceText lists all evidence, as in "Device d-17 (4 of 5); Phone 555 (2 of 2)".
func (c community) evidenceText() string {
	parts := make([]string, len(c.Evidence))
	for i, e := range c.Evidence {
		parts[i] = fmt.Sprintf("%s (%d of %d)", title(e.Kind, e.Name), e.Inside, e.Size)
	}
	return strings.Join(parts, "; ")
}

// keyEvidence names the strongest evidence, in about the given number of columns.
func (c community) keyEvidence(columns int) string {
	titles := make([]string, len(c.Evidence))
	for i, e := range c.Evidence {
		titles[i] = console.Safe(title(e.Kind, e.Name))
	}
	text, _ := leading(titles, columns)
	return text
}
