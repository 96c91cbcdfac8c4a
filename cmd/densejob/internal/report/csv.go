package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"

	"densejob/cmd/densejob/internal/console"
	"densejob/internal/measure"
)

// csvHeader starts with the columns whose places scripts rely on. Any other measure follows them.
var csvHeader = withEveryMeasure(
	"rank", "id", "size", "value", "density", "algorithm", "upper_bound", "gap", "optimal",
	"member", "name", "contribution", "partition", "lift", "surprise", "significant", "evidence", "reweight",
)

func withEveryMeasure(columns ...string) []string {
	for _, m := range measure.List {
		if !slices.Contains(columns, m.Name) {
			columns = append(columns, m.Name)
		}
	}
	return columns
}

var (
	// formula also matches text that already starts with apostrophes, so that
	// a reader can always tell whether one was added.
	formula     = regexp.MustCompile(`^'*([\t\r\n]|[\s\pZ]*[-=+@＝＋－＠])`)
	plainNumber = regexp.MustCompile(`^-\d+(\.\d+)?$`)
)

// writeCSV writes one row for each member of each community. The columns are
// the same for every run.
func writeCSV(w io.Writer, run Run) error {
	text := asText
	if console.IsTerminal(w) {
		text = func(s string) string { return console.Safe(asText(s)) }
	}
	rows := [][]string{csvHeader}
	for _, f := range run.Communities {
		c := present(f)
		cells := map[string]string{
			"rank": strconv.Itoa(c.Rank), "id": text(c.ID), "partition": text(c.partition()),
			"evidence": text(c.evidenceText()), "reweight": run.reweightText(" "),
		}
		for _, m := range measure.List {
			cells[m.Name] = text(m.Exact(f))
		}
		for m, key := range c.Members {
			cells["member"] = text(key)
			if c.Names != nil {
				cells["name"] = text(c.Names[m])
			}
			if c.Contributions != nil {
				cells["contribution"] = measure.Number(c.Contributions[m]).Exact()
			}
			row := make([]string, len(csvHeader))
			for i, column := range csvHeader {
				row[i] = cells[column]
			}
			rows = append(rows, row)
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// asText puts an apostrophe before text that a spreadsheet would evaluate.
func asText(text string) string {
	if formula.MatchString(text) && !plainNumber.MatchString(text) {
		return "'" + text
	}
	return text
}
