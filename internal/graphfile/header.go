package graphfile

import (
	"fmt"
	"slices"
	"strings"
)

// maxTitleRows is how many rows may stand above a header.
const maxTitleRows = 20

// takeHeader finds the title lines and the header, and leaves the rows below.
func (t *table) takeHeader(src Source) {
	if len(t.rows) == 0 || t.takeRowNames(src.Columns) || t.dropNumberedHeader(src.Columns) {
		return
	}
	at := findNamedHeader(t.rows, src.Columns, t.splitter.separator)
	named := at >= 0
	if !named {
		at = countTitles(t.rows)
	}
	t.dropTitles(at)
	if !named {
		if t.header = commentedHeader(t.comments, t.rows, src.Columns, t.splitter.separator); t.header != nil {
			return
		}
	}
	if named || byName(src.Columns) || headsNumbers(t.rows) || headsIndex(t.rows) || src.Format == bipartite && headsWords(t.rows) {
		t.takeFirstRow()
	}
}

func (t *table) dropTitles(n int) {
	if n > 0 {
		t.start, t.rows = t.rows[n-1].number, t.rows[n:]
		t.notes = append(t.notes, fmt.Sprintf("the text up to line %d was skipped as a title", t.start))
	}
}

// takeFirstRow makes the first row the header.
func (t *table) takeFirstRow() {
	t.header, t.start, t.rows = t.rows[0].fields, t.rows[0].number, t.rows[1:]
}

// findNamedHeader returns the position of the first row that holds the names in
// columns or, without those, names that are known. It returns -1 if there is none.
func findNamedHeader(rows []row, columns []string, separator byte) int {
	sameWidthAbove := map[int]int{}
	for at, r := range rows[:min(len(rows), maxTitleRows+1)] {
		below := rows[at+1:]
		sentence := separator == ' ' && len(below) > 0 && len(r.fields) > len(below[len(below)-1].fields)+1
		if byName(columns) && holdsColumns(r.fields, columns) {
			return at
		}
		if known := matchKeyNames(r.fields); !byName(columns) && len(known) > 0 && !sentence {
			if known[0].certain && sameWidthAbove[len(r.fields)] < 3 || sameWidthAbove[len(r.fields)] == 0 && couldBeHeader(r, below) {
				return at
			}
		}
		sameWidthAbove[len(r.fields)]++
	}
	return -1
}

// couldBeHeader reports whether r holds no number, and no key of the rows below.
func couldBeHeader(r row, below []row) bool {
	keys := r.fields[:min(2, len(r.fields))]
	return !slices.ContainsFunc(r.fields, isNumber) && all(below, func(b row) bool {
		return slices.Equal(b.fields, r.fields) ||
			!slices.ContainsFunc(keys, func(key string) bool { return key != "" && slices.Contains(b.fields, key) })
	})
}

// headsNumbers reports whether the first row is text above a column of numbers.
func headsNumbers(rows []row) bool {
	for i, name := range rows[0].fields[:min(len(rows[0].fields), maxColumns)] {
		if name != "" && numericColumn(rows[1:], i) {
			return couldBeHeader(rows[0], rows[1:])
		}
	}
	return false
}

// headsIndex reports whether the first row is words above a column without a
// heading, which is how pandas and R write the names of rows.
func headsIndex(rows []row) bool {
	first := rows[0].fields
	return len(rows) > 1 && first[0] == "" && widest(rows) == len(first) && all(rows[1:], func(r row) bool { return r.fields[0] != "" }) &&
		couldBeHeader(row{fields: first[1:]}, rows[1:])
}

// headsWords reports whether the first row is unlike the rows of words below it.
// Keys such as u1 and u2 count as alike.
func headsWords(rows []row) bool {
	stem := func(key string) string { return strings.TrimRight(key, "0123456789") }
	return len(rows) > 1 && couldBeHeader(rows[0], rows[1:]) && !slices.ContainsFunc(rows[1:], func(r row) bool {
		return !slices.Equal(r.fields, rows[0].fields) && stem(r.fields[0]) == stem(rows[0].fields[0])
	})
}

// countTitles counts the leading rows that cannot be part of the table: those of
// one field, and text of another width above numbers.
func countTitles(rows []row) int {
	last := rows[len(rows)-1]
	for at, r := range rows[:min(len(rows), maxTitleRows+1)] {
		prose := isText(r.fields[0]) && last.numeric() && len(r.fields) != len(last.fields)
		if len(r.fields) > 1 && !prose {
			return at
		}
	}
	return 0
}

// commentedHeader returns the last comment above the rows if it names their
// columns, as in the files of the SNAP collection.
func commentedHeader(comments []line, rows []row, columns []string, separator byte) []string {
	if len(comments) == 0 {
		return nil
	}
	text := strings.TrimLeft(comments[len(comments)-1].text, "#% ")
	for _, r := range splitLines([]line{{text: text}}, separator) {
		named := byName(columns) && holdsColumns(r.fields, columns) || !byName(columns) && len(matchKeyNames(r.fields)) > 0
		if named && len(r.fields) == len(rows[0].fields) {
			return r.fields
		}
	}
	return nil
}
