package graphfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/internal/ingest"
)

// A table of lists has a whole hyperedge in one cell, as in d1,"[ann, bob]",3.
// Neo4j Browser and pandas quote the cell, and cypher-shell does not.

func isLists(in *input) bool {
	if !in.formatIs("", pins) {
		return in.Format == lists
	}
	t, holdLists := findLists(in)
	if len(holdLists) == 0 {
		return false
	}
	// Tuples of one length are also keys: of places, or of the nodes of a grid.
	h := t.heading()
	if len(in.Columns) > 1 || in.Format == pins || len(in.Columns) == 0 && mayHoldOtherKeys(h, holdLists[0]) {
		holdLists = slices.DeleteFunc(holdLists, func(i int) bool { return holdsEqualTuples(t.rows, i) && !namesMembers(h.name(i)) })
	}
	if h.names == nil { // the header may be a comment
		plain := in.table()
		plain.takeHeader(in.Source)
		if _, known := knownColumns(plain.header); known != nil {
			h.names = plain.header
		}
	}
	return wantsLists(h, holdLists, in.Source)
}

// mayHoldOtherKeys reports whether a table has another column than the given one,
// a weight and row numbers.
func mayHoldOtherKeys(h heading, column int) bool {
	for i := range min(h.width, maxColumns) {
		if rowNumbers := h.names != nil && h.name(i) == "" && h.numeric(i); i != column && !rowNumbers && !isWeightName(h.name(i)) {
			return true
		}
	}
	return false
}

// findLists returns the table under the first separator that reveals columns of
// lists, with its header taken, and those columns.
func findLists(in *input) (t *table, holdLists []int) {
	s, candidates := in.sample(), []byte(delimiters+" ")
	if given := in.givenSeparator(); given != 0 {
		candidates = []byte{given}
	}
	if slices.ContainsFunc(s.lines, func(l line) bool { return strings.ContainsAny(l.text, "[({") }) {
		for _, separator := range candidates {
			t = newTable(in.lines(), s, splitter{separator: separator, brackets: true})
			t.rows = t.splitter.splitLines(joinQuotedLines(s.lines, t.splitter))
			if holdLists = findListColumns(t.rows, in.Format == lists || len(in.Columns) == 1 || len(s.lines) >= sampleRows); len(holdLists) > 0 {
				t.takeHeaderAboveLists(holdLists[0])
				return t, holdLists
			}
			splitsCleanly := func(r row) bool { return len(r.fields) > 1 && !slices.ContainsFunc(r.fields, unbalanced) }
			if separator == in.table().splitter.separator && 2*count(t.rows, splitsCleanly) > len(t.rows) {
				break // the brackets are part of the fields, as in: Smith (Ann, Bob)
			}
		}
	}
	return in.table(), nil
}

// joinQuotedLines joins the lines of a quoted cell. NumPy breaks a long array.
func joinQuotedLines(lines []line, split splitter) []line {
	var joined []line
	for i := 0; i < len(lines); i++ {
		l := lines[i]
		if _, err := split.split([]byte(l.text)); errors.Is(err, errOpenQuote) {
			parts := []string{l.text}
			for closed := false; !closed && i+1 < len(lines); closed = strings.Count(lines[i].text, `"`)%2 == 1 {
				i++
				parts = append(parts, lines[i].text)
			}
			l.text = strings.Join(parts, "\n")
		}
		joined = append(joined, l)
	}
	return joined
}

// findListColumns returns the columns in which at least half of the filled cells
// are lists, some with several items. One item alone may be a key, such as [::1].
// With singles, a lone column of such cells counts too, if its brackets are square.
// R writes one item without brackets, so any of its vectors is enough.
func findListColumns(rows []row, singles bool) []int {
	type tally struct {
		filled, lists, square int
		several, fromR        bool
	}
	tallies := make([]tally, min(widest(rows), maxColumns))
	for _, r := range rows {
		for i, cell := range r.fields[:min(len(r.fields), maxColumns)] {
			if t := &tallies[i]; !isNoList(cell) {
				t.filled++
				if n := listLength(cell); n >= 0 {
					t.lists, t.several = t.lists+1, t.several || n > 1
					t.fromR = t.fromR || n > 1 && rVector.MatchString(cell)
					t.square += countOne([]byte(cell), "[")
				}
			}
		}
	}
	var columns, ofSingles []int
	for i, t := range tallies {
		if t.fromR || t.several && 2*t.lists >= t.filled {
			columns = append(columns, i)
		} else if t.square > 0 && 2*t.square >= t.filled {
			ofSingles = append(ofSingles, i)
		}
	}
	if columns == nil && singles && len(ofSingles) == 1 {
		return ofSingles
	}
	return columns
}

// isNoList reports whether a cell stands for a missing or an empty list.
func isNoList(cell string) bool {
	return cell == "" || cell == "set()" || cell == "frozenset()" || cell == "character(0)" ||
		cell == "integer(0)" || cell == "numeric(0)" || ingest.IsPlaceholder(cell)
}

func holdsEqualTuples(rows []row, column int) bool {
	lengths := map[int]bool{}
	for _, r := range rows {
		if n := listLength(r.field(column)); n >= 0 {
			if lengths[n] = true; r.field(column)[0] != '(' {
				return false
			}
		}
	}
	return len(lengths) == 1
}

// returnedList is the heading of a Cypher list that was returned without a name.
var returnedList = regexp.MustCompile(`^\[\pL\w*(\.\w+|\(\w+\))(, *\pL\w*(\.\w+|\(\w+\)))+\]$`)

// takeHeaderAboveLists takes as the header a row that has other text above the lists.
func (t *table) takeHeaderAboveLists(column int) {
	first := slices.IndexFunc(t.rows, func(r row) bool { return listLength(r.field(column)) >= 0 })
	if first == 0 && len(t.rows) > 1 && count(t.rows, func(r row) bool { return returnedList.MatchString(r.field(column)) }) == 1 &&
		returnedList.MatchString(t.rows[0].field(column)) && !strings.Contains(t.rows[1].field(column), ".") {
		first = 1
	}
	above := t.rows[:min(first, maxTitleRows+1)]
	at := slices.IndexFunc(above, func(r row) bool { return len(r.fields) >= len(t.rows[first].fields) && !isNoList(r.field(column)) })
	if at < 0 {
		return
	}
	t.dropTitles(at)
	if t.takeFirstRow(); numbersColumns(t.header, "", 0) {
		t.header = nil
	}
}

func readLists(in *input) error {
	t, holdLists := findLists(in)
	if len(t.lines) == 0 {
		return in.out.begin(Contents{Hyperedges: true})
	}
	c, err := chooseList(t.heading(), holdLists, in.Source)
	if err != nil {
		return err
	}
	if err := doubtTriples(in, t, c.members); err != nil {
		return err
	}
	return readListRows(in, t, c, cellReader(t.rows, c.members))
}

// readListRows reads each row as a hyperedge, whose members items finds in its cell.
func readListRows(in *input, t *table, c listColumns, items func(cell []byte) ([][]byte, error)) error {
	h := t.heading()
	if err := in.out.begin(c.contents(h)); err != nil {
		return err
	}
	t.width = h.width
	t.couldBeData = func(fields [][]byte) bool {
		keys, _ := items(field(fields, c.members))
		return len(keys) > 1
	}
	numbers := t.numbers(in.Source, c.weight)
	err := t.each(func(fields [][]byte) error {
		cell := field(fields, c.members)
		keys, err := items(cell)
		if err != nil {
			return fmt.Errorf("%.60q %w", cell, err)
		}
		w := ingest.Number(1)
		if c.weight >= 0 {
			if w, err = numbers.weight(field(fields, c.weight)); err != nil {
				return err
			}
		}
		var name []byte
		if c.name >= 0 {
			name = field(fields, c.name)
		}
		_, err = in.out.hyperedge(name, keys, w)
		return err
	})
	if err == nil {
		warnAll(in.out, append(t.warnings(), c.note)...)
	}
	return err
}
