package keylist

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A list may be exported with further columns, such as a date and a reason.

func (l *List) width() (width int) {
	for _, row := range l.rows {
		width = max(width, len(row))
	}
	return width
}

// cells returns the filled cells of a column, or none if the column is -1.
func (l *List) cells(column int) (cells []string) {
	for _, row := range l.rows {
		if column >= 0 && column < len(row) && row[column] != "" {
			cells = append(cells, row[column])
		}
	}
	return cells
}

func (l *List) distinctCells(column int) []string {
	return slices.Compact(slices.Sorted(slices.Values(l.cells(column))))
}

// mostVariedColumn stands in for the column of keys while no cell has matched a node.
// A heading that is usual for keys goes first.
func (l *List) mostVariedColumn() (best int) {
	if named := slices.IndexFunc(l.rows[0], headerWord.MatchString); named >= 0 {
		return named
	}
	for column := range l.width() {
		if len(l.distinctCells(column)) > len(l.distinctCells(best)) {
			best = column
		}
	}
	return best
}

// chooseColumn takes the column that names the most nodes. The choice is final, so a later
// graph that contradicts it is refused, like one that leaves it in doubt.
func (l *List) chooseColumn(g Graph) error {
	if l.width() < 2 {
		return nil
	}
	matches := make([]int, l.width())
	for column := range matches {
		for _, cell := range l.distinctCells(column) {
			if _, found := g.Find(cell); found {
				matches[column]++
			}
		}
	}
	if slices.Max(matches) == 0 {
		return nil
	}
	chosen, earlier := l.column, 0
	if chosen < 0 {
		chosen = slices.Index(matches, slices.Max(matches))
	} else {
		earlier = len(l.found)
	}
	for column, count := range matches {
		if column != chosen && 2*count > matches[chosen]+earlier {
			return l.refusal(fmt.Sprintf("the columns %d and %d both hold keys of the input; save the column of keys alone",
				min(column, chosen)+1, max(column, chosen)+1))
		}
	}
	l.column = chosen
	return nil
}

var (
	acquittal = regexp.MustCompile(`^(0|0\.0|-1|f|false|n|no|negative|ok|good|clean|cleared|dismissed|normal|benign|genuine|licit|` +
		`legit|legitimate|false.positive|no[nt]?.?fraud\w*)$`)
	verdictHeading = regexp.MustCompile(`^(is.?)?(fraud\w*|label|class|verdict|target|flag\w*)$`)
)

// refuseVerdicts refuses a table that labels its keys both ways, since all of its rows
// would count as being on the list.
func (l *List) refuseVerdicts() error {
	const mostVerdicts = 3 // yes, no and unknown
	for column := 0; column < l.width() && l.width() > 1; column++ {
		values, heading := map[string]bool{}, ""
		for i, row := range l.rows {
			cell := ""
			if column < len(row) {
				cell = strings.ToLower(row[column])
			}
			if i == 0 && !acquittal.MatchString(cell) && !strings.ContainsAny(cell, "0123456789") {
				heading = cell
			} else {
				values[cell] = true
			}
		}
		verdicts := slices.Sorted(maps.Keys(values))
		isVerdict := verdictHeading.MatchString(heading) || slices.ContainsFunc(verdicts, acquittal.MatchString)
		if isVerdict && len(verdicts) > 1 && len(verdicts) <= mostVerdicts && len(verdicts) < len(l.rows) {
			return l.refusal(fmt.Sprintf("column %d holds the verdicts %.30q, but every row of the list counts; "+
				"keep only the rows that belong on it", column+1, verdicts))
		}
	}
	return nil
}
