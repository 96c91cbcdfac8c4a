package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"densejob/cmd/densejob/internal/console"
)

const memberColumns = 44

var tableColumns = []console.Column{
	{Title: "PARTITION"},
	{Title: "RANK", Right: true},
	{Title: "SIZE", Right: true},
	{Title: "VALUE", Right: true},
	{Title: "DENSITY", Right: true},
	{Title: "BOUND", Right: true},
	{Title: "GAP", Right: true},
	{Title: "MEMBERS"},
}

// writeTable writes one line for each community, and a summary of the run.
func writeTable(w io.Writer, run Run) error {
	var out strings.Builder
	var rows [][]string
	for _, c := range run.Communities {
		rows = append(rows, []string{
			c.partition(), strconv.Itoa(c.Rank), console.Count(c.Size), number(c.Value), number(c.Density),
			c.boundText(), c.gapText(), c.keyMembers(memberColumns),
		})
	}
	if len(rows) == 0 {
		out.WriteString("No community was found.\n")
	} else if err := console.WriteTable(&out, tableColumns, rows); err != nil {
		return err
	}
	fmt.Fprintf(&out, "\nRead %s.\nTime: %s.\n", run.Input.summary(), run.Seconds.summary())
	if run.CutShort {
		out.WriteString(cutShortNote + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}
