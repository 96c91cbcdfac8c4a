package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/internal/measure"
)

const memberColumns, evidenceColumns, textColumns = 44, 36, 90

// writeTable writes one line for each community and each suspect, and a summary of the run.
func writeTable(w io.Writer, run Run) error {
	var out strings.Builder
	if headline := run.headline(); headline != "" {
		out.WriteString(headline + "\n\n")
	}
	writeLevels(&out, run)
	columns := []console.Column{{Title: "PARTITION"}, {Title: "RANK", Right: true}, {Title: "CHANGE"}}
	for _, m := range measure.List {
		columns = append(columns, console.Column{Title: strings.ToUpper(m.Title), Right: true})
	}
	columns = append(columns, console.Column{Title: "MEMBERS"}, console.Column{Title: "EVIDENCE"})
	var rows, suspects [][]string
	var remarks string
	for i, c := range run.presented() {
		f := c.Finding
		if text := c.sharingText(); text != "" && i == 0 {
			remarks += c.title() + ": " + text + "\n"
		}
		row := []string{c.partition(), strconv.Itoa(c.Rank), c.status()}
		if text := c.remarks(); text != "" {
			remarks += c.title() + ": " + text + ".\n"
		}
		for _, m := range measure.List {
			row = append(row, m.Shown(f))
		}
		rows = append(rows, append(row, c.keyMembers(memberColumns), c.keyEvidence(evidenceColumns)))
	}
	if len(rows) == 0 {
		out.WriteString(run.noneText() + "\n\n")
	}
	if writeSection(&out, columns, rows); remarks != "" {
		out.WriteString(remarks + "\n")
	}
	for _, s := range run.suspectRows() {
		suspects = append(suspects, []string{s.Partition, s.Rank, s.New, s.Risk, s.Name, s.Community, s.Reasons})
	}
	writeSection(&out, []console.Column{
		{Title: "PARTITION"}, {Title: "SUSPECT", Right: true}, {Title: "CHANGE"}, {Title: "RISK", Right: true},
		{Title: "NODE"}, {Title: "COMMUNITY", Right: true}, {Title: "REASONS"},
	}, suspects)
	fmt.Fprintf(&out, "Read %s.\nTime: %s.\n", run.Input.summary(), run.Seconds.summary())
	for _, note := range run.notes() {
		out.WriteString(note + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}
