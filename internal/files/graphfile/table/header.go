package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
)

// MaxTitleRows is how many rows may stand above a header.
const MaxTitleRows = 20

// TakeHeader finds the title lines and the header, and leaves the rows below.
func (t *Table) TakeHeader(src source.Source) {
	if len(t.Rows) == 0 || t.takeRowNames(src.Columns) || t.DropNumberedHeader(src.Columns) {
		return
	}
	at := FindNamedHeader(t.Rows, src.Columns, t.Splitter.Separator)
	named := at >= 0
	if !named {
		at = CountTitles(t.Rows)
	}
	t.DropTitles(at)
	if !named {
		if t.Header = commentedHeader(t.Comments, t.Rows, src.Columns, t.Splitter.Separator); t.Header != nil {
			return
		}
	}
	if named || ByName(src.Columns) || HeadsNumbers(t.Rows) || headsIndex(t.Rows) || src.Format == source.Bipartite && headsWords(t.Rows) {
		t.TakeFirstRow()
	}
}

// DropTitles skips the first n rows, and notes that for the user.
func (t *Table) DropTitles(n int) {
	if n > 0 {
		t.start, t.Rows = t.Rows[n-1].Number, t.Rows[n:]
		t.Notes = append(t.Notes, fmt.Sprintf("the text up to line %d was skipped as a title", t.start))
	}
}

// TakeFirstRow makes the first row the header.
func (t *Table) TakeFirstRow() {
	t.Header, t.start, t.Rows = t.Rows[0].Fields, t.Rows[0].Number, t.Rows[1:]
}

// FindNamedHeader returns the position of the first row that holds the names in
// columns or, without those, names that are known. It returns -1 if there is none.
func FindNamedHeader(rows []Row, columns []string, separator byte) int {
	sameWidthAbove := map[int]int{}
	for at, r := range rows[:min(len(rows), MaxTitleRows+1)] {
		below := rows[at+1:]
		sentence := separator == ' ' && len(below) > 0 && len(r.Fields) > len(below[len(below)-1].Fields)+1
		if ByName(columns) && HoldsColumns(r.Fields, columns) {
			return at
		}
		if known := matchKeyNames(r.Fields); !ByName(columns) && len(known) > 0 && !sentence {
			if known[0].certain && sameWidthAbove[len(r.Fields)] < 3 || sameWidthAbove[len(r.Fields)] == 0 && couldBeHeader(r, below) {
				return at
			}
		}
		sameWidthAbove[len(r.Fields)]++
	}
	return -1
}

// couldBeHeader reports whether r holds no number, and no key of the rows below.
func couldBeHeader(r Row, below []Row) bool {
	keys := r.Fields[:min(2, len(r.Fields))]
	return !slices.ContainsFunc(r.Fields, scan.IsNumber) && All(below, func(b Row) bool {
		return slices.Equal(b.Fields, r.Fields) ||
			!slices.ContainsFunc(keys, func(key string) bool { return key != "" && slices.Contains(b.Fields, key) })
	})
}

// HeadsNumbers reports whether the first row is text above a column of numbers.
func HeadsNumbers(rows []Row) bool {
	for i, name := range rows[0].Fields[:min(len(rows[0].Fields), MaxColumns)] {
		if name != "" && numericColumn(rows[1:], i) {
			return couldBeHeader(rows[0], rows[1:])
		}
	}
	return false
}

// headsIndex reports whether the first row is words above a column without a
// heading, which is how pandas and R write the names of rows.
func headsIndex(rows []Row) bool {
	first := rows[0].Fields
	return len(rows) > 1 && first[0] == "" && Widest(rows) == len(first) && All(rows[1:], func(r Row) bool { return r.Fields[0] != "" }) &&
		couldBeHeader(Row{Fields: first[1:]}, rows[1:])
}

// headsWords reports whether the first row is unlike the rows of words below it.
// Keys such as u1 and u2 count as alike.
func headsWords(rows []Row) bool {
	stem := func(key string) string { return strings.TrimRight(key, "0123456789") }
	return len(rows) > 1 && couldBeHeader(rows[0], rows[1:]) && !slices.ContainsFunc(rows[1:], func(r Row) bool {
		return !slices.Equal(r.Fields, rows[0].Fields) && stem(r.Fields[0]) == stem(rows[0].Fields[0])
	})
}

// CountTitles counts the leading rows that cannot be part of the table: those of
// one field, and text of another width above numbers.
func CountTitles(rows []Row) int {
	last := rows[len(rows)-1]
	for at, r := range rows[:min(len(rows), MaxTitleRows+1)] {
		prose := scan.IsText(r.Fields[0]) && last.Numeric() && len(r.Fields) != len(last.Fields)
		if len(r.Fields) > 1 && !prose {
			return at
		}
	}
	return 0
}

// commentedHeader returns the last comment above the rows if it names their
// columns, as in the files of the SNAP collection.
func commentedHeader(comments []scan.Line, rows []Row, columns []string, separator byte) []string {
	if len(comments) == 0 {
		return nil
	}
	text := strings.TrimLeft(comments[len(comments)-1].Text, "#% ")
	for _, r := range splitLines([]scan.Line{{Text: text}}, separator) {
		named := ByName(columns) && HoldsColumns(r.Fields, columns) || !ByName(columns) && len(matchKeyNames(r.Fields)) > 0
		if named && len(r.Fields) == len(rows[0].Fields) {
			return r.Fields
		}
	}
	return nil
}

// returnedList is the heading of a Cypher list that was returned without a name.
var returnedList = regexp.MustCompile(`^\[\pL\w*(\.\w+|\(\w+\))(, *\pL\w*(\.\w+|\(\w+\)))+\]$`)

// TakeHeaderAboveLists takes as the header a row that has other text above the lists.
func (t *Table) TakeHeaderAboveLists(column int) {
	first := slices.IndexFunc(t.Rows, func(r Row) bool { return scan.ListLength(r.Field(column)) >= 0 })
	if first == 0 && len(t.Rows) > 1 && Count(t.Rows, func(r Row) bool { return returnedList.MatchString(r.Field(column)) }) == 1 &&
		returnedList.MatchString(t.Rows[0].Field(column)) && !strings.Contains(t.Rows[1].Field(column), ".") {
		first = 1
	}
	above := t.Rows[:min(first, MaxTitleRows+1)]
	at := slices.IndexFunc(above, func(r Row) bool { return len(r.Fields) >= len(t.Rows[first].Fields) && !scan.IsNoList(r.Field(column)) })
	if at < 0 {
		return
	}
	t.DropTitles(at)
	if t.TakeFirstRow(); NumbersColumns(t.Header, "", 0) {
		t.Header = nil
	}
}
