package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
	"densejob/internal/measure"
)

// csvHeader starts with the columns whose places scripts rely on. Any other measure follows them.
var csvHeader = append(withEveryMeasure(
	"rank", "id", "size", "value", "density", "algorithm", "upper_bound", "gap", "optimal",
	"member", "name", "contribution", "partition", "lift", "surprise", "significant", "evidence", "reweight",
	"core", "at_limit", "core_size", "change", "review", "joined", "left", "continues", "risk", "known", "reasons", "suspect_rank", "suspect_new",
), "member_status", "display_name", "ancestors", "pending_since")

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

// writeCSV writes one row for each member of each community, and for each suspect. The columns are
// the same for every run.
func writeCSV(w io.Writer, run Run) error {
	text := asText
	if console.IsTerminal(w) {
		text = func(s string) string { return console.Safe(asText(s)) }
	}
	out := csv.NewWriter(w)
	_ = out.Write(csvHeader) // The writer keeps its first error for the end.
	row := make([]string, len(csvHeader))
	add := func(cells map[string]string) {
		for i, column := range csvHeader {
			row[i] = text(cells[column])
		}
		_ = out.Write(row)
	}
	suspects := run.suspectKeys()
	for _, f := range run.Communities {
		c := present(f).withSuspects(suspects)
		cells := map[string]string{
			"rank": strconv.Itoa(c.Rank), "id": c.ID, "partition": c.partition(), "evidence": c.evidenceText(), "reweight": run.reweightText(" "),
			"display_name": c.DisplayName, "ancestors": strings.Join(c.Ancestors, " "), "pending_since": timeText(c.PendingSince),
		}
		for _, m := range measure.List {
			cells[m.Name] = m.Exact(f)
		}
		if c.Suspicion != nil {
			cells["reasons"] = strings.Join(c.Reasons, "; ")
		}
		if c.News != nil {
			cells["continues"], cells["left"] = strings.Join(c.Continues, " "), strings.Join(c.Left, "; ")
			if c.LeftNames != nil {
				cells["left"] = strings.Join(c.LeftNames, "; ")
			}
		}
		for _, m := range slices.Concat(c.positions(false), c.positions(true)) {
			c.fillMemberCells(cells, m)
			add(cells)
		}
	}
	for _, s := range run.Suspects {
		add(suspectCells(s))
	}
	out.Flush()
	return out.Error()
}

func timeText(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

// positions returns, in order, those of the members that are merely attached, or of the others.
func (c community) positions(attached bool) []int {
	return slices.DeleteFunc(identity(len(c.Members)), func(m int) bool { return c.isAttached(m) != attached })
}

func (c community) fillMemberCells(cells map[string]string, m int) {
	if cells["member"] = c.Members[m]; c.Names != nil {
		cells["name"] = c.Names[m]
	}
	if c.Contributions != nil {
		cells["contribution"] = measure.Number(c.Contributions[m]).Exact()
	}
	cells["member_status"] = c.statusOf[c.Members[m]]
	if c.Verdict != nil && c.Core != nil {
		cells["core"] = strconv.FormatBool(!c.isAttached(m))
	}
	if c.News != nil {
		cells["joined"] = strconv.FormatBool(c.Change == finding.New || slices.Contains(c.Joined, c.Members[m]))
	}
}

func suspectCells(s finding.Suspect) map[string]string {
	cells := map[string]string{
		"suspect_rank": strconv.Itoa(s.Rank), "member": s.Key, "name": s.Name, "id": s.Community,
		"risk": measure.Number(s.Risk).Exact(), "reasons": strings.Join(s.Reasons, "; "),
		"member_status": statusSuspect, "pending_since": timeText(s.PendingSince),
	}
	if s.Partition != nil {
		cells["partition"] = *s.Partition
	}
	if s.New != nil {
		cells["suspect_new"] = strconv.FormatBool(*s.New)
	}
	return cells
}

// asText puts an apostrophe before text that a spreadsheet would evaluate.
func asText(text string) string {
	if text != "" && formula.MatchString(text) && !plainNumber.MatchString(text) {
		return "'" + text
	}
	return text
}
