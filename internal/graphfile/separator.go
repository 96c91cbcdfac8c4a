package graphfile

import (
	"slices"
	"strings"
)

// delimiters are ordered by how seldom they occur inside a field.
const delimiters = "\t;,|"

// findSeparator prefers a separator that reveals a header, then one that splits
// most lines, then one that splits any. Spaces come last, because names hold them.
func findSeparator(s *sample, columns []string) byte {
	for _, d := range []byte(delimiters) {
		rows := splitLines(s.lines, d)
		if at := findNamedHeader(rows, columns, d); at >= 0 && !spacedNumbers(s.lines, rows[at+1:], d) {
			return d
		}
	}
	best, most := byte(' '), 0
	for _, d := range []byte(delimiters) {
		rows := splitLines(s.lines, d)
		split := count(rows, func(r row) bool { return len(r.fields) > 1 })
		if split > most && !spacedNumbers(s.lines, rows, d) {
			if best, most = d, split; 2*split > len(s.lines) {
				return d
			}
		}
	}
	// A delimiter that only the lines above a table of spaces hold is punctuation.
	spaced := splitLines(s.lines, ' ')
	if findNamedHeader(spaced, columns, ' ') >= 0 || most <= 2 && spacedTable(spaced, best) {
		return ' '
	}
	return best
}

// spacedNumbers reports whether spaces explain the rows better than d does: as in
// "a b 0,5", or in numbers with a tab between some and a space between others.
func spacedNumbers(lines []line, rows []row, d byte) bool {
	if len(rows) == 0 || d != ',' && d != '\t' {
		return false
	}
	if d == '\t' && rows[0].fields[0] == "" && all(rows, func(r row) bool { return len(r.fields) == len(rows[0].fields) }) {
		return false // the first column has no heading, which spaces would hide
	}
	first := slices.IndexFunc(lines, func(l line) bool { return l.number == rows[0].number })
	spaced := splitLines(lines[first:], ' ')
	if d == '\t' && slices.EqualFunc(spaced, rows, func(a, b row) bool { return slices.Equal(a.fields, b.fields) }) {
		return false
	}
	return len(spaced) > 0 && all(spaced[len(spaced)/10:], func(r row) bool {
		if d == '\t' {
			return r.numeric()
		}
		return len(r.fields) == 3 && isNumber(r.fields[2]) && !strings.Contains(r.fields[0]+r.fields[1], ",")
	})
}

// spacedTable reports whether the later half of the rows has one width and no d.
func spacedTable(rows []row, d byte) bool {
	rows = rows[len(rows)/2:]
	return len(rows) > 1 && all(rows, func(r row) bool {
		return len(r.fields) > 1 && len(r.fields) == len(rows[0].fields) &&
			!strings.Contains(strings.Join(r.fields, ""), string(rune(d)))
	})
}
