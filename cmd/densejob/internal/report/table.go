package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"densejob/cmd/densejob/internal/console"
)

const memberColumns, evidenceColumns = 44, 36

var tableColumns = []console.Column{
	{Title: "PARTITION"},
	{Title: "RANK", Right: true},
	{Title: "SIZE", Right: true},
	{Title: "SURPRISE", Right: true},
	{Title: "SIGNIFICANT", Right: true},
	{Title: "VALUE", Right: true},
	{Title: "DENSITY", Right: true},
	{Title: "BOUND", Right: true},
	{Title: "GAP", Right: true},
	{Title: "LIFT", Right: true},
	{Title: "MEMBERS"},
	{Title: "EVIDENCE"},
}

// writeTable writes one line for each community, and a summary of the run.
func writeTable(w io.Writer, run Run) error {
	var out strings.Builder
	var rows [][]string
	for _, c := range run.Communities {
		f := c.figures()
		rows = append(rows, []string{
			c.partition(), strconv.Itoa(c.Rank), f.Size, f.Surprise, f.Significant, f.Value, f.Density, f.Bound, f.Gap, f.Lift,
			c.keyMembers(memberColumns), c.keyEvidence(evidenceColumns),
		})
	}
	if len(rows) == 0 {
		out.WriteString(run.noneText() + "\n")
	} else if err := console.WriteTable(&out, tableColumns, rows); err != nil {
		return err
	}
	fmt.Fprintf(&out, "\nRead %s.\nTime: %s.\n", run.Input.summary(), run.Seconds.summary())
	for _, note := range run.notes() {
		out.WriteString(note + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}
