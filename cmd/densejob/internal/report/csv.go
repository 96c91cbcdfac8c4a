package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"

	"densejob/cmd/densejob/internal/console"
)

var csvHeader = []string{
	"rank", "id", "size", "value", "density", "algorithm", "upper_bound", "gap", "optimal",
	"member", "name", "contribution", "partition", "lift", "surprise", "significant", "evidence", "reweight",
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
	for _, c := range run.Communities {
		var bound, gap, optimal string
		if c.Proof != nil {
			bound, gap, optimal = exact(c.UpperBound), exact(c.Gap), strconv.FormatBool(c.Optimal)
		}
		var surprise, significant string
		if c.Verdict != nil {
			surprise, significant = exact(c.Surprise), strconv.FormatBool(c.Significant)
		}
		evidence := text(c.evidenceText())
		for i, key := range c.Members {
			var name, contribution string
			if c.Names != nil {
				name = c.Names[i]
			}
			if c.Contributions != nil {
				contribution = exact(c.Contributions[i])
			}
			rows = append(rows, []string{
				strconv.Itoa(c.Rank), text(c.ID), strconv.Itoa(c.Size), exact(c.Value), exact(c.Density),
				c.Algorithm, bound, gap, optimal, text(key), text(name), contribution, text(c.partition()),
				exact(c.Lift), surprise, significant, evidence, run.reweightText(" "),
			})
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

func exact(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
