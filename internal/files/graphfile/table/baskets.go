package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
)

// BasketColumns says which fields of a row are the members of its hyperedge.
type BasketColumns struct {
	// Members holds the columns to read. If it is nil, all but Skipped and Weight are read.
	Members []int
	Skipped []int
	Weight  int // -1 if there is none
	// OneHot says that each column stands for the node in its heading, and that a cell
	// tells whether the row holds that node.
	OneHot bool
}

// Holds reports whether a column is read for members.
func (c BasketColumns) Holds(column int) bool {
	if c.Members != nil {
		return slices.Contains(c.Members, column)
	}
	return column != c.Weight && !slices.Contains(c.Skipped, column)
}

// IsBasketTable reports whether the header alone shows that each row is a set of nodes.
func (t *Table) IsBasketTable() bool {
	const fewestColumns = 3 // two could be the ends of an edge
	if len(t.Rows) < 2 || HasKeyNames(t.Rows[0].Fields) || numberedByR(t.Rows[0].Fields) {
		return false
	}
	return len(numberedColumns(t.Rows)) >= fewestColumns || len(flagColumns(t.Rows)) >= fewestColumns
}

// ChooseBasket takes the header, if there is one, and picks the columns of the members.
// It follows --columns. Without that, it leaves out the columns that describe a row,
// such as its number or date, and says so in the table's notes.
func (t *Table) ChooseBasket(src source.Source) (BasketColumns, error) {
	t.takeBasketHeader(src.Columns)
	h := t.Heading()
	c := BasketColumns{Weight: slices.IndexFunc(t.Header, IsWeightName)}
	if t.Header == nil && holdsOnlyFlags(t.Rows) {
		return c, errors.New("the rows hold only flags such as 0 and 1; put a header above them that names each column's node")
	}
	withHeader := slices.Concat([]Row{{Fields: t.Header}}, t.Rows)
	flags := flagColumns(withHeader)
	c.OneHot = len(flags) > 1 && 2*len(flags) >= h.Width
	if len(src.Columns) > 0 {
		chosen, err := ChosenColumns(t.Header, src.Columns, h.Width)
		if !slices.Contains(chosen, c.Weight) {
			c.Weight = -1
		}
		c.Members = slices.DeleteFunc(chosen, func(i int) bool { return i == c.Weight })
		return c, err
	}
	kept := numberedColumns(withHeader)
	if c.OneHot {
		kept = flags
	}
	for i := range min(h.Width, MaxColumns) {
		if i != c.Weight && (kept != nil && !slices.Contains(kept, i) || kept == nil && t.describesRows(i)) {
			c.Skipped = append(c.Skipped, i)
		}
	}
	if c.Skipped != nil {
		t.Notes = append(t.Notes, fmt.Sprintf("what seems to describe the rows was not read as members: %s; "+
			"list the columns of the members in --columns to confirm or change that", h.List(c.Skipped)))
	}
	return c, nil
}

func (t *Table) takeBasketHeader(columns []string) {
	if len(t.Rows) < 2 || t.DropNumberedHeader(columns) {
		return
	}
	if ByName(columns) {
		t.DropTitles(max(0, FindNamedHeader(t.Rows, columns, t.Splitter.Separator)))
		t.TakeFirstRow()
		return
	}
	for at := range min(len(t.Rows)-1, MaxTitleRows+1) {
		if rows := t.Rows[at:]; numberedColumns(rows) != nil || len(flagColumns(rows)) > 1 {
			t.DropTitles(at)
			t.TakeFirstRow()
			return
		}
		if len(t.Rows[at].Fields) > 1 {
			break // only a line of one field can be a title
		}
	}
	if len(t.Rows[0].Fields) == Widest(t.Rows) && (headsIndex(t.Rows) || len(t.Rows) >= enoughRows && t.headsDescription()) {
		t.TakeFirstRow()
	}
}

// headsDescription reports whether the first row is words above a column that describes the rows.
func (t *Table) headsDescription() bool {
	below := Table{Rows: t.Rows[1:]}
	for i, name := range t.Rows[0].Fields[:min(len(t.Rows[0].Fields), MaxColumns)] {
		if !strings.ContainsAny(name, digits) && strings.ContainsAny(below.Rows[0].Field(i), digits) && below.describesRows(i) {
			return couldBeHeader(t.Rows[0], below.Rows)
		}
	}
	return false
}

const digits = "0123456789"

// numberedColumns returns the columns whose headings count up, as item1, item2 and item3
// do, if the first row is such a header. Keys like those in the rows below rule that out.
func numberedColumns(rows []Row) []int {
	byStem := map[string][]int{}
	var longest string
	for i, name := range rows[0].Fields {
		stem := strings.TrimRight(name, digits)
		number, err := strconv.Atoi(name[len(stem):])
		if err != nil || !scan.IsText(stem) || number < len(byStem[stem]) || number > len(byStem[stem])+1 {
			continue
		}
		byStem[stem] = append(byStem[stem], i)
		if len(byStem[stem]) > len(byStem[longest]) {
			longest = stem
		}
	}
	hasStem := func(key string) bool { return strings.TrimRight(key, digits) == longest }
	holdsSuchKeys := func(r Row) bool {
		return !slices.Equal(r.Fields, rows[0].Fields) && slices.ContainsFunc(r.Fields, hasStem)
	}
	if len(byStem[longest]) < 2 || slices.ContainsFunc(rows, holdsSuchKeys) {
		return nil
	}
	return byStem[longest]
}

// Flag reads a cell of a one-hot table. It reports whether the row holds the column's
// node, and whether the cell is a flag at all. A count above 0 is a yes.
func Flag(cell string) (present, ok bool) {
	switch strings.ToLower(cell) {
	case "", "0", "false", "f", "no", "n", "?", "na", "nan", "falsch", "faux", "falso":
		return false, true
	case "1", "true", "t", "yes", "y", "x", "wahr", "vrai", "verdadero":
		return true, true
	}
	count, err := strconv.ParseFloat(cell, 64)
	return count > 0, err == nil && count >= 0
}

// flagColumns returns the columns that have a heading in the first row, and only flags
// below it. Unless the flags are mostly the same two or three, they are keys instead.
func flagColumns(rows []Row) (columns []int) {
	header := rows[0].Fields
	below := slices.DeleteFunc(slices.Clone(rows[1:]), func(r Row) bool { return slices.Equal(r.Fields, header) })
	for i, name := range header {
		values, allFlags, zeros := map[string]bool{}, true, 0
		for _, r := range below {
			present, ok := Flag(r.Field(i))
			allFlags = allFlags && ok
			values[r.Field(i)] = true
			if !present && r.Field(i) != "" {
				zeros++
			}
		}
		if name != "" && !values[name] && allFlags && (2*zeros > len(below) || isYesOrNo(values)) {
			columns = append(columns, i)
		}
	}
	// Numbers in the first row are keys or cells of a matrix, and a flag needs a name.
	if 2*len(columns) < len(header) || len(below) == 0 || !slices.ContainsFunc(header, scan.IsText) || holdsOnlyFlags(rows[:1]) {
		return nil
	}
	return columns
}

// isYesOrNo reports whether none of the flags is a count above 1.
func isYesOrNo(values map[string]bool) bool {
	for value := range values {
		if count, err := strconv.ParseFloat(value, 64); err == nil && count != 0 && count != 1 {
			return false
		}
	}
	return true
}

// holdsOnlyFlags reports whether rows of three or more fields hold nothing but yes and no.
func holdsOnlyFlags(rows []Row) bool {
	values := map[string]bool{}
	for _, r := range rows {
		for _, cell := range r.Fields {
			if _, ok := Flag(cell); !ok {
				return false
			}
			values[cell] = true
		}
	}
	return Widest(rows) > 2 && isYesOrNo(values)
}

// enoughRows is the fewest rows from which a column's contents are judged.
const enoughRows = 10

// dateOrTime matches the start of a date such as 2024-06-01 or 1/6/24, or of a time of day.
var dateOrTime = regexp.MustCompile(`^(\d{1,4}([-/]\d{1,2}[-/]|\.\d{1,2}\.)\d{1,4}($|[ T])|\d{1,2}:\d\d($|[: ]))`)

// describesRows reports whether a column is filled in every row, and holds dates, numbers
// among words, or a name for each row.
func (t *Table) describesRows(column int) bool {
	if len(t.Rows) < enoughRows || !All(t.Rows, func(r Row) bool { return r.Field(column) != "" }) {
		return false
	}
	own, others := map[string]bool{}, map[string]bool{}
	cells, words := 0, 0
	for _, r := range t.Rows {
		own[r.Field(column)] = true
		for i, cell := range r.Fields {
			if i != column && cell != "" {
				others[cell] = true
				cells++
				if scan.IsText(cell) {
					words++
				}
			}
		}
	}
	areDates := All(t.Rows, func(r Row) bool { return dateOrTime.MatchString(r.Field(column)) })
	areNumbersAmongWords := numericColumn(t.Rows, column) && 2*words > cells
	// The other keys must come again, or every column of a sparse hypergraph would pass.
	areRowNames := len(own) == len(t.Rows) && 2*len(others) <= cells+len(t.Rows)/2 && column < 2
	standsApart := All(t.Rows, func(r Row) bool { return !others[r.Field(column)] })
	return standsApart && cells > len(t.Rows) && (areDates || areNumbersAmongWords || areRowNames) || column == 0 && CountsUp(t.Rows) && t.Header != nil
}
