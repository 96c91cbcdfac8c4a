package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/files/graphfile/scan"
)

// This file knows what R and pandas add to a table: names for its rows, and
// numbers for columns that have no names.

// takeRowNames recognises the output of R's write.table, whose rows start with a
// name that the header has no field for. It takes that header and drops the names.
func (t *Table) takeRowNames(columns []string) bool {
	if len(t.Rows) < 2 {
		return false
	}
	header, below := t.Rows[0], t.Rows[1:]
	quoted := func(r Row) bool { return strings.HasPrefix(t.Text(r.Number), `"`) }
	if !All(below, func(r Row) bool { return len(r.Fields) == len(header.Fields)+1 }) ||
		len(header.Fields) < 2 || slices.ContainsFunc(header.Fields, scan.IsNumber) || !DistinctFirstFields(below) ||
		len(matchKeyNames(below[0].Fields)) > 0 || t.mayHoldDecimalCommas(below) {
		return false
	}
	if !All(t.Rows, quoted) { // R was told quote=FALSE, or the first row is a title
		named := len(matchKeyNames(header.Fields)) > 0 || ByName(columns) && HoldsColumns(header.Fields, columns) ||
			numberedByR(header.Fields)
		if !risingFirstFields(below) || !named && t.Splitter.Separator == ' ' {
			return false
		}
		t.Notes = append(t.Notes, "the rows have one more field than the header, so the first was skipped as R's row name; "+
			"if it is data, give every column a heading")
	}
	t.TakeFirstRow()
	t.dropRowNames()
	if numberedByR(t.Header) && !ByName(columns) {
		t.Header, t.Numbered = nil, true
	}
	return true
}

// mayHoldDecimalCommas reports whether the extra field of each row could be the
// fraction of a weight such as 1,5. R's row names are quoted even before a number.
func (t *Table) mayHoldDecimalCommas(rows []Row) bool {
	return t.Splitter.Separator == ',' && All(rows, func(r Row) bool {
		n := len(r.Fields)
		return scan.IsWhole(r.Fields[n-2]) && scan.IsWhole(r.Fields[n-1]) && strings.Count(t.Text(r.Number), `"`) != 2
	})
}

func (t *Table) dropRowNames() {
	t.rowNames, t.Rows = true, slices.Clone(t.Rows)
	for i, r := range t.Rows {
		t.Rows[i].Fields = r.Fields[min(1, len(r.Fields)-1):]
	}
}

// DropNumberedHeader recognises a first row that only numbers the columns: 0,1,2
// from pandas, or V1,V2,V3 from R. What remains is a table without a header. Row
// names are dropped too, unless --columns has counted them.
//
// 0,1 is also a common first edge. It is taken as a header only if the rows below
// are of another kind.
func (t *Table) DropNumberedHeader(columns []string) bool {
	if len(t.Rows) < 2 {
		return false
	}
	first, below := t.Rows[0], t.Rows[1:]
	names, indexed := first.Fields, first.Fields[0] == ""
	if indexed {
		names = names[1:]
	}
	fromPandas := NumbersColumns(names, "", 0)
	fromR := numberedByR(names) && !ByName(columns) &&
		!slices.ContainsFunc(below, func(r Row) bool { return slices.ContainsFunc(r.Fields, keyLikeRName.MatchString) })
	switch {
	case Widest(below) > len(first.Fields) || !fromPandas && !fromR:
		return false
	case fromPandas && !indexed && !hasColumnWithoutWholeNumbers(below, len(names)):
		// A list of edges that starts with 0,1 mostly goes on with another edge of 0 or of 1.
		goesOn := slices.Contains(names[:2], below[0].Fields[0]) && !slices.Equal(below[0].Fields[:min(2, len(below[0].Fields))], names[:2])
		if t.Splitter.Separator != ' ' && !goesOn {
			t.Notes = append(t.Notes, fmt.Sprintf("line %d was read as data; if it is the header with which pandas "+
				"numbers the columns, put # before it, or write the file with header=False", first.Number))
		}
		return false
	}
	t.Numbered, t.start, t.Rows = true, first.Number, below
	if indexed && len(columns) == 0 {
		t.dropRowNames()
	}
	return true
}

// keyLikeRName shows that V1 and V2 may be nodes.
var keyLikeRName = regexp.MustCompile(`^[VX]\d+$`)

func numberedByR(names []string) bool {
	return NumbersColumns(names, "V", 1) || NumbersColumns(names, "X", 1)
}

// NumbersColumns reports whether there are several names, and they are a prefix
// with the numbers from first upwards.
func NumbersColumns(names []string, prefix string, first int) bool {
	for i, name := range names {
		if name != prefix+strconv.Itoa(first+i) {
			return false
		}
	}
	return len(names) > 1
}

func hasColumnWithoutWholeNumbers(rows []Row, width int) bool {
	for i := range min(width, MaxColumns) {
		filled := Count(rows, func(r Row) bool { return r.Field(i) != "" })
		whole := Count(rows, func(r Row) bool { return scan.IsWhole(strings.TrimPrefix(r.Field(i), "-")) })
		if filled > 0 && whole == 0 {
			return true
		}
	}
	return false
}

// DistinctFirstFields reports whether no two rows start with the same field.
func DistinctFirstFields(rows []Row) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		seen[r.Fields[0]] = true
	}
	return len(seen) == len(rows)
}

// risingFirstFields reports whether each row starts with a larger whole number than the last.
func risingFirstFields(rows []Row) bool {
	last := -1
	return All(rows, func(r Row) bool {
		n, err := strconv.Atoi(r.Fields[0])
		rises := err == nil && n > last
		last = n
		return rises
	})
}

// CountsUp reports whether the first column counts the rows from 0 or from 1.
func CountsUp(rows []Row) bool {
	firsts := make([]string, len(rows))
	for i, r := range rows {
		firsts[i] = r.Fields[0]
	}
	return NumbersColumns(firsts, "", 0) || NumbersColumns(firsts, "", 1)
}
