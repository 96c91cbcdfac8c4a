package report

import (
	"fmt"
	"strings"

	"densejob/cmd/densejob/internal/console"
)

// evidenceText lists all evidence, as in "Device d-17 (4 of 5); Phone 555 (2 of 2)".
func (c community) evidenceText() string {
	parts := make([]string, len(c.Evidence))
	for i, e := range c.Evidence {
		parts[i] = fmt.Sprintf("%s (%d of %d)", e.Title(), e.Inside, e.Size)
	}
	return strings.Join(parts, "; ")
}

// keyEvidence names the strongest evidence, in about the given number of columns.
func (c community) keyEvidence(columns int) string {
	titles := make([]string, len(c.Evidence))
	for i, e := range c.Evidence {
		titles[i] = console.Safe(e.Title())
	}
	text, _ := leading(titles, columns)
	return text
}
