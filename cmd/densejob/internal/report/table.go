package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/internal/measure"
)

const memberColumns, evidenceColumns = 44, 36

// writeTable writes one line for each community, and a summary of the run.
func writeTable(w io.Writer, run Run) error {
	var out strings.Builder
	columns := []console.Column{{Title: "PARTITION"}, {Title: "RANK", Right: true}}
	for _, m := range measure.List {
		columns = append(columns, console.Column{Title: strings.ToUpper(m.Title), Right: true})
	}
	columns = append(columns, console.Column{Title: "MEMBERS"}, console.Column{Title: "EVIDENCE"})
	var rows [][]string
	for _, f := range run.Communities {
		c := present(f)
		row := []string{c.partition(), strconv.Itoa(c.Rank)}
		for _, m := range measure.List {
			row = append(row, m.Shown(f))
		}
		rows = append(rows, append(row, c.keyMembers(memberColumns), c.keyEvidence(evidenceColumns)))
	}
	if len(rows) == 0 {
		out.WriteString(run.noneText() + "\n")
	} else if err := console.WriteTable(&out, columns, rows); err != nil {
		return err
	}
	fmt.Fprintf(&out, "\nRead %s.\nTime: %s.\n", run.Input.summary(), run.Seconds.summary())
	for _, note := range run.notes() {
		out.WriteString(note + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}
