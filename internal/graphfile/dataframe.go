package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file knows what R and pandas add to a table: names for its rows, and
// numbers for columns that have no names.

// takeRowNames recognises the output of R's write.table, whose rows start with a
// name that the header has no field for. It takes that header and drops the names.
func (t *table) takeRowNames(columns []string) bool {
	if len(t.rows) < 2 {
		return false
	}
	header, below := t.rows[0], t.rows[1:]
	quoted := func(r row) bool { return strings.HasPrefix(t.text(r.number), `"`) }
	if !all(below, func(r row) bool { return len(r.fields) == len(header.fields)+1 }) ||
		len(header.fields) < 2 || slices.ContainsFunc(header.fields, isNumber) || !distinctFirstFields(below) ||
		len(matchKeyNames(below[0].fields)) > 0 || t.mayHoldDecimalCommas(below) {
		return false
	}
	if !all(t.rows, quoted) { // R was told quote=FALSE, or the first row is a title
		named := len(matchKeyNames(header.fields)) > 0 || byName(columns) && holdsColumns(header.fields, columns) ||
			numberedByR(header.fields)
		if !risingFirstFields(below) || !named && t.splitter.separator == ' ' {
			return false
		}
		t.notes = append(t.notes, "the rows have one more field than the header, so the first was skipped as R's row name; "+
			"if it is data, give every column a heading")
	}
	t.takeFirstRow()
	t.dropRowNames()
	if numberedByR(t.header) && !byName(columns) {
		t.header, t.numbered = nil, true
	}
	return true
}

// mayHoldDecimalCommas reports whether the extra field of each row could be the
// fraction of a weight such as 1,5. R's row names are quoted even before a number.
func (t *table) mayHoldDecimalCommas(rows []row) bool {
	return t.splitter.separator == ',' && all(rows, func(r row) bool {
		n := len(r.fields)
		return isWhole(r.fields[n-2]) && isWhole(r.fields[n-1]) && strings.Count(t.text(r.number), `"`) != 2
	})
}

func (t *table) dropRowNames() {
	t.rowNames, t.rows = true, slices.Clone(t.rows)
	for i, r := range t.rows {
		t.rows[i].fields = r.fields[min(1, len(r.fields)-1):]
	}
}

// dropNumberedHeader recognises a first row that only numbers the columns: 0,1,2
// from pandas, or V1,V2,V3 from R. What remains is a table without a header. Row
// names are dropped too, unless --columns has counted them.
//
// 0,1 is also a common first edge. It is taken as a header only if the rows below
// are of another kind.
func (t *table) dropNumberedHeader(columns []string) bool {
	if len(t.rows) < 2 {
		return false
	}
	first, below := t.rows[0], t.rows[1:]
	names, indexed := first.fields, first.fields[0] == ""
	if indexed {
		names = names[1:]
	}
	fromPandas := numbersColumns(names, "", 0)
	fromR := numberedByR(names) && !byName(columns) &&
		!slices.ContainsFunc(below, func(r row) bool { return slices.ContainsFunc(r.fields, keyLikeRName.MatchString) })
	switch {
	case widest(below) > len(first.fields) || !fromPandas && !fromR:
		return false
	case fromPandas && !indexed && !hasColumnWithoutWholeNumbers(below, len(names)):
		// A list of edges that starts with 0,1 mostly goes on with another edge of 0 or of 1.
		goesOn := slices.Contains(names[:2], below[0].fields[0]) && !slices.Equal(below[0].fields[:min(2, len(below[0].fields))], names[:2])
		if t.splitter.separator != ' ' && !goesOn {
			t.notes = append(t.notes, fmt.Sprintf("line %d was read as data; if it is the header with which pandas "+
				"numbers the columns, put # before it, or write the file with header=False", first.number))
		}
		return false
	}
	t.numbered, t.start, t.rows = true, first.number, below
	if indexed && len(columns) == 0 {
		t.dropRowNames()
	}
	return true
}

// keyLikeRName shows that V1 and V2 may be nodes.
var keyLikeRName = regexp.MustCompile(`^[VX]\d+$`)

func numberedByR(names []string) bool {
	return numbersColumns(names, "V", 1) || numbersColumns(names, "X", 1)
}

// numbersColumns reports whether there are several names, and they are a prefix
// with the numbers from first upwards.
func numbersColumns(names []string, prefix string, first int) bool {
	for i, name := range names {
		if name != prefix+strconv.Itoa(first+i) {
			return false
		}
	}
	return len(names) > 1
}

func hasColumnWithoutWholeNumbers(rows []row, width int) bool {
	for i := range min(width, maxColumns) {
		filled := count(rows, func(r row) bool { return r.field(i) != "" })
		whole := count(rows, func(r row) bool { return isWhole(strings.TrimPrefix(r.field(i), "-")) })
		if filled > 0 && whole == 0 {
			return true
		}
	}
	return false
}

func distinctFirstFields(rows []row) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		seen[r.fields[0]] = true
	}
	return len(seen) == len(rows)
}

// risingFirstFields reports whether each row starts with a larger whole number than the last.
func risingFirstFields(rows []row) bool {
	last := -1
	return all(rows, func(r row) bool {
		n, err := strconv.Atoi(r.fields[0])
		rises := err == nil && n > last
		last = n
		return rises
	})
}

// countsUp reports whether the first column counts the rows from 0 or from 1.
func countsUp(rows []row) bool {
	firsts := make([]string, len(rows))
	for i, r := range rows {
		firsts[i] = r.fields[0]
	}
	return numbersColumns(firsts, "", 0) || numbersColumns(firsts, "", 1)
}
