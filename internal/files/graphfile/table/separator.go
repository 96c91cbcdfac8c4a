package table

import (
	"slices"
	"strings"

	"densejob/internal/files/graphfile/scan"
)

// FindSeparator prefers a separator that reveals a header, then one that splits
// most lines, then one that splits any. Spaces come last, because names hold them.
func FindSeparator(s *scan.Sample, columns []string) byte {
	for _, d := range []byte(scan.Delimiters) {
		rows := splitLines(s.Lines, d)
		if at := FindNamedHeader(rows, columns, d); at >= 0 && !spacedNumbers(s.Lines, rows[at+1:], d) {
			return d
		}
	}
	best, most := byte(' '), 0
	for _, d := range []byte(scan.Delimiters) {
		rows := splitLines(s.Lines, d)
		split := Count(rows, func(r Row) bool { return len(r.Fields) > 1 })
		if split > most && !spacedNumbers(s.Lines, rows, d) {
			if best, most = d, split; 2*split > len(s.Lines) {
				return d
			}
		}
	}
	// A delimiter that only the lines above a table of spaces hold is punctuation.
	spaced := splitLines(s.Lines, ' ')
	if FindNamedHeader(spaced, columns, ' ') >= 0 || most <= 2 && spacedTable(spaced, best) {
		return ' '
	}
	return best
}

// spacedNumbers reports whether spaces explain the rows better than d does: as in
// "a b 0,5", or in numbers with a tab between some and a space between others.
func spacedNumbers(lines []scan.Line, rows []Row, d byte) bool {
	if len(rows) == 0 || d != ',' && d != '\t' {
		return false
	}
	if d == '\t' && rows[0].Fields[0] == "" && All(rows, func(r Row) bool { return len(r.Fields) == len(rows[0].Fields) }) {
		return false // the first column has no heading, which spaces would hide
	}
	first := slices.IndexFunc(lines, func(l scan.Line) bool { return l.Number == rows[0].Number })
	spaced := splitLines(lines[first:], ' ')
	if d == '\t' && slices.EqualFunc(spaced, rows, func(a, b Row) bool { return slices.Equal(a.Fields, b.Fields) }) {
		return false
	}
	return len(spaced) > 0 && All(spaced[len(spaced)/10:], func(r Row) bool {
		if d == '\t' {
			return r.Numeric()
		}
		return len(r.Fields) == 3 && scan.IsNumber(r.Fields[2]) && !strings.Contains(r.Fields[0]+r.Fields[1], ",")
	})
}

// spacedTable reports whether the later half of the rows has one width and no d.
func spacedTable(rows []Row, d byte) bool {
	rows = rows[len(rows)/2:]
	return len(rows) > 1 && All(rows, func(r Row) bool {
		return len(r.Fields) > 1 && len(r.Fields) == len(rows[0].Fields) &&
			!strings.Contains(strings.Join(r.Fields, ""), string(rune(d)))
	})
}
