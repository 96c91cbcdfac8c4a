package graphfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// layout is how the rows of a delimited file are read.
type layout struct {
	shape     string
	separator byte
	tags      tagMarks
	start     int      // the number of the last line above the rows
	header    []string // nil if the file has none
	width     int      // the most fields that a row of edges or pins may have
	columns   []int    // the two keys, then the weight if there is one
	assumed   bool     // nothing but convention says that the rows are edges
	twoSpaces bool     // the key columns name different kinds of node
	notes     []string
}

// findLayout returns the layout and the sample's rows of data. It returns a nil
// layout if the sample holds no row.
func findLayout(s *sample, src Source) (*layout, []row, error) {
	l := &layout{shape: src.Format, tags: s.tags, start: s.start}
	if l.separator = cmp.Or(separators[src.Separator], s.declared); l.separator == 0 {
		l.separator = findSeparator(s, src.Columns)
	}
	rows := splitLines(s.lines, l.separator)
	switch {
	case len(s.lines) == 0:
		return nil, nil, nil
	case l.shape == baskets:
		return l, rows, nil
	case len(rows) == 0: // the reader will say what is wrong with each line
		l.shape, l.columns, l.width = cmp.Or(l.shape, edges), []int{0, 1}, 2
		return l, nil, nil
	case l.shape == "" && len(src.Columns) == 0 && plainlyBaskets(rows, l.separator):
		l.shape = baskets
		l.notes = append(l.notes, "the rows differ in length, so each was read as one hyperedge; --format baskets confirms that")
		return l, rows, nil
	}
	rows = l.takeHeader(s, rows, src.Columns)
	var err error
	switch {
	case len(src.Columns) > 0:
		err = l.useChosenColumns(rows, src.Columns)
	case l.header != nil:
		err = l.useHeader(rows)
	default:
		err = l.usePositions(rows, s.comments)
	}
	return l, rows, err
}

// plainlyBaskets reports whether the rows are lists of words of several lengths.
// Lists of numbers could as well be adjacency lists or edges with attributes.
func plainlyBaskets(rows []row, separator byte) bool {
	widths := map[int]bool{}
	for _, r := range rows {
		widths[len(r.fields)] = true
	}
	withNumbers := count(rows, func(r row) bool { return slices.ContainsFunc(r.fields, isNumber) })
	commonest := 0
	for width := range widths {
		commonest = max(commonest, count(rows, func(r row) bool { return len(r.fields) == width }))
	}
	return len(widths) >= 3 && 10*withNumbers < len(rows) && 4*commonest <= 3*len(rows) &&
		findNamedHeader(rows, nil, separator) < 0
}

// takeHeader finds the title lines and the header, and returns the rows below.
func (l *layout) takeHeader(s *sample, rows []row, columns []string) []row {
	at := findNamedHeader(rows, columns, l.separator)
	named := at >= 0
	if !named {
		at = countTitles(rows)
	}
	if at > 0 {
		l.start = rows[at-1].number
		l.notes = append(l.notes, fmt.Sprintf("the text up to line %d was skipped as a title", l.start))
	}
	rows = rows[at:]
	if !named {
		if l.header = commentedHeader(s.comments, rows, columns, l.separator); l.header != nil {
			return rows
		}
	}
	if named || byName(columns) || headsNumbers(rows) {
		l.header, l.start = rows[0].fields, rows[0].number
		return rows[1:]
	}
	return rows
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

func widest(rows []row) int {
	width := 0
	for _, r := range rows {
		width = max(width, len(r.fields))
	}
	return width
}

func (l *layout) useChosenColumns(rows []row, columns []string) (err error) {
	if l.width = len(l.header); l.header == nil {
		l.width = widest(rows)
	}
	if l.columns, err = chosenColumns(l.header, columns, l.width); err != nil || l.shape != "" {
		return err
	}
	l.shape, l.assumed = edges, true
	if l.header != nil {
		if shape, known := knownColumns(l.header); known != nil && slices.Equal(known[:2], l.columns[:2]) {
			l.shape, l.assumed = shape, false
		}
	}
	return nil
}

func (l *layout) useHeader(rows []row) error {
	l.width = len(l.header)
	shape, columns := knownColumns(l.header)
	if columns == nil && l.shape != "" {
		if l.width == 2 || l.width == 3 && slices.Contains(weightNames, canonical(l.header[2])) {
			columns = []int{0, 1, 2}[:l.width]
		}
	}
	if columns == nil {
		return fmt.Errorf("the header %.200q does not say which columns to use; give --columns SOURCE,TARGET[,WEIGHT] "+
			"if a row is an edge, or --format pins --columns HYPEREDGE,NODE[,WEIGHT] if it puts a node in a group",
			strings.Join(l.header, ","))
	}
	l.twoSpaces = l.shape == "" && separateIDSpaces(l.header[columns[0]], l.header[columns[1]])
	l.shape, l.columns = cmp.Or(l.shape, shape), columns
	if len(columns) == 2 {
		l.noteUnusedNumbers(rows)
	}
	return nil
}

func (l *layout) noteUnusedNumbers(rows []row) {
	for i, name := range l.header[:min(l.width, maxColumns)] {
		if !slices.Contains(l.columns, i) && name != "" && canonical(name) != "id" && numericColumn(rows, i) {
			l.notes = append(l.notes, fmt.Sprintf("the column %.60q is not used and every weight is 1; "+
				"if it is the weight, give --columns %d,%d,%d", name, l.columns[0]+1, l.columns[1]+1, i+1))
			return
		}
	}
}

// konectHeader is the first line of a KONECT file, whose rows are two nodes and
// optionally a weight and a time.
var konectHeader = regexp.MustCompile(`^%\s*(sym|asym|bip)\s`)

func (l *layout) usePositions(rows []row, comments []line) error {
	width := widest(rows)
	l.width = min(max(width, 2), 3)
	l.columns = []int{0, 1, 2}[:l.width]
	if len(comments) > 0 {
		if m := konectHeader.FindStringSubmatch(comments[0].text); m != nil {
			l.twoSpaces = l.shape == "" && m[1] == "bip"
			l.shape, l.width = cmp.Or(l.shape, edges), max(l.width, width)
		}
	}
	if l.shape != "" {
		return nil
	}
	l.shape, l.assumed = edges, true
	return checkPlainlyEdges(rows, width)
}

// checkPlainlyEdges accepts rows of two keys, with a third field only if that is a
// number that cannot be a key like the others.
func checkPlainlyEdges(rows []row, width int) error {
	const choices = "give --format edges for source,target[,weight], --format pins for hyperedge,node[,weight], " +
		"or --format baskets for one set of nodes a line"
	numbers := count(rows, func(r row) bool { return isNumber(r.field(2)) })
	switch {
	case width == 1:
		return errors.New("no line has two fields; separate them with commas, semicolons, tabs or spaces, or give --separator")
	case width == 2:
		return nil
	case width == 3 && all(rows, func(r row) bool { return !slices.ContainsFunc(r.fields, func(f string) bool { return !isWhole(f) }) }):
		return errors.New("there is no header, and three whole numbers can be a weighted edge or a set; " + choices)
	case width == 3 && 2*numbers > len(rows):
		return nil
	}
	return fmt.Errorf("there is no known header, and rows of up to %d fields can be read in several ways; %s; "+
		"--columns picks among extra columns; convert METIS files and adjacency lists to source,target rows", width, choices)
}
