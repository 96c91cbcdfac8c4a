package table

import (
	"slices"

	"densejob/internal/files/graphfile/scan"
)

// Row is a line of the sample in fields. It has at least one.
type Row struct {
	Number int
	Fields []string
}

func splitLines(lines []scan.Line, separator byte) []Row {
	return SplitRows(lines, scan.Splitter{Separator: separator})
}

// SplitRows cuts lines into rows. It leaves out lines that are empty or do not split.
// The reader comes to those later, with more context.
func SplitRows(lines []scan.Line, s scan.Splitter) []Row {
	var rows []Row
	for _, l := range lines {
		if fields, _ := s.Split([]byte(l.Text)); len(fields) > 0 {
			rows = append(rows, Row{l.Number, scan.AsStrings(fields)})
		}
	}
	return rows
}

// Field returns the field at a position, or "" past the row's end.
func (r Row) Field(i int) string {
	if i < len(r.Fields) {
		return r.Fields[i]
	}
	return ""
}

// Numeric reports whether every field is a number or empty.
func (r Row) Numeric() bool { return !slices.ContainsFunc(r.Fields, scan.IsText) }

// Widest returns the most fields that any of the rows has.
func Widest(rows []Row) int {
	width := 0
	for _, r := range rows {
		width = max(width, len(r.Fields))
	}
	return width
}

// Count returns the number of rows that match.
func Count(rows []Row, matches func(Row) bool) int {
	n := 0
	for _, r := range rows {
		if matches(r) {
			n++
		}
	}
	return n
}

// All reports whether every row matches.
func All(rows []Row, matches func(Row) bool) bool { return Count(rows, matches) == len(rows) }

// numericColumn reports whether a column holds numbers and no other text.
func numericColumn(rows []Row, i int) bool {
	return Count(rows, func(r Row) bool { return scan.IsNumber(r.Field(i)) }) > 0 &&
		Count(rows, func(r Row) bool { return scan.IsText(r.Field(i)) }) == 0
}

// CouldBeBaskets reports whether the rows could be sets of keys. They are rather
// measurements if most of them repeat a number or hold a fraction.
func CouldBeBaskets(rows []Row) bool {
	return 2*Count(rows, func(r Row) bool { return repeatsNumber(r) || slices.ContainsFunc(r.Fields, scan.Fraction.MatchString) }) <= len(rows)
}

func repeatsNumber(r Row) bool {
	numbers := slices.DeleteFunc(slices.Clone(r.Fields), func(f string) bool { return !scan.IsNumber(f) })
	slices.Sort(numbers)
	return len(slices.Compact(numbers)) < len(numbers)
}
