package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/ingest"
)

// A table of lists has a whole hyperedge in one cell, as in d1,"[ann, bob]",3.
// Neo4j Browser and pandas quote the cell, and cypher-shell does not.

func isLists(in *input) bool {
	if !in.FormatIs("", source.Pins) {
		return in.Format == source.Lists
	}
	t, holdLists := findLists(in)
	if len(holdLists) == 0 {
		return false
	}
	// Tuples of one length are also keys: of places, or of the nodes of a grid.
	h := t.Heading()
	if len(in.Columns) > 1 || in.Format == source.Pins || len(in.Columns) == 0 && mayHoldOtherKeys(h, holdLists[0]) {
		holdLists = slices.DeleteFunc(holdLists, func(i int) bool { return holdsEqualTuples(t.Rows, i) && !table.NamesMembers(h.Name(i)) })
	}
	if h.Names == nil { // the header may be a comment
		plain := in.table()
		plain.TakeHeader(in.Source)
		if _, known := table.KnownColumns(plain.Header); known != nil {
			h.Names = plain.Header
		}
	}
	return table.WantsLists(h, holdLists, in.Source)
}

// mayHoldOtherKeys reports whether a table has another column than the given one,
// a weight and row numbers.
func mayHoldOtherKeys(h table.Heading, column int) bool {
	for i := range min(h.Width, table.MaxColumns) {
		if rowNumbers := h.Names != nil && h.Name(i) == "" && h.Numeric(i); i != column && !rowNumbers && !table.IsWeightName(h.Name(i)) {
			return true
		}
	}
	return false
}

// findLists returns the table under the first separator that reveals columns of
// lists, with its header taken, and those columns.
func findLists(in *input) (t *table.Table, holdLists []int) {
	s, candidates := in.sample(), []byte(scan.Delimiters+" ")
	if given := in.givenSeparator(); given != 0 {
		candidates = []byte{given}
	}
	if slices.ContainsFunc(s.Lines, func(l scan.Line) bool { return strings.ContainsAny(l.Text, "[({") }) {
		for _, separator := range candidates {
			t = table.New(in.lines(), s, scan.Splitter{Separator: separator, Brackets: true})
			t.Rows = table.SplitRows(joinQuotedLines(s.Lines, t.Splitter), t.Splitter)
			if holdLists = findListColumns(t.Rows, in.Format == source.Lists || len(in.Columns) == 1 || len(s.Lines) >= scan.SampleRows); len(holdLists) > 0 {
				t.TakeHeaderAboveLists(holdLists[0])
				return t, holdLists
			}
			splitsCleanly := func(r table.Row) bool { return len(r.Fields) > 1 && !slices.ContainsFunc(r.Fields, unbalanced) }
			if separator == in.table().Splitter.Separator && 2*table.Count(t.Rows, splitsCleanly) > len(t.Rows) {
				break // the brackets are part of the fields, as in: Smith (Ann, Bob)
			}
		}
	}
	return in.table(), nil
}

// joinQuotedLines joins the lines of a quoted cell. NumPy breaks a long array.
func joinQuotedLines(lines []scan.Line, split scan.Splitter) []scan.Line {
	var joined []scan.Line
	for i := 0; i < len(lines); i++ {
		l := lines[i]
		if _, err := split.Split([]byte(l.Text)); errors.Is(err, scan.ErrOpenQuote) {
			parts := []string{l.Text}
			for closed := false; !closed && i+1 < len(lines); closed = strings.Count(lines[i].Text, `"`)%2 == 1 {
				i++
				parts = append(parts, lines[i].Text)
			}
			l.Text = strings.Join(parts, "\n")
		}
		joined = append(joined, l)
	}
	return joined
}

// findListColumns returns the columns in which at least half of the filled cells
// are lists, some with several items. One item alone may be a key, such as [::1].
// With singles, a lone column of such cells counts too, if its brackets are square.
// R writes one item without brackets, so any of its vectors is enough.
func findListColumns(rows []table.Row, singles bool) []int {
	type tally struct {
		filled, lists, square int
		several, fromR        bool
	}
	tallies := make([]tally, min(table.Widest(rows), table.MaxColumns))
	for _, r := range rows {
		for i, cell := range r.Fields[:min(len(r.Fields), table.MaxColumns)] {
			if t := &tallies[i]; !scan.IsNoList(cell) {
				t.filled++
				if n := scan.ListLength(cell); n >= 0 {
					t.lists, t.several = t.lists+1, t.several || n > 1
					t.fromR = t.fromR || n > 1 && rVector.MatchString(cell)
					t.square += scan.CountOne([]byte(cell), "[")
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

func holdsEqualTuples(rows []table.Row, column int) bool {
	lengths := map[int]bool{}
	for _, r := range rows {
		if n := scan.ListLength(r.Field(column)); n >= 0 {
			if lengths[n] = true; r.Field(column)[0] != '(' {
				return false
			}
		}
	}
	return len(lengths) == 1
}

func readLists(in *input) error {
	t, holdLists := findLists(in)
	if len(t.Lines) == 0 {
		return in.out.Begin(Contents{Hyperedges: true})
	}
	c, err := table.ChooseList(t.Heading(), holdLists, in.Source)
	if err != nil {
		return err
	}
	if err := doubtTriples(in, t, c.Members); err != nil {
		return err
	}
	return readListRows(in, t, c, cellReader(t.Rows, c.Members))
}

// readListRows reads each row as a hyperedge, whose members items finds in its cell.
func readListRows(in *input, t *table.Table, c table.ListColumns, items func(cell []byte) ([][]byte, error)) error {
	h := t.Heading()
	if err := in.out.Begin(listContents(c, h)); err != nil {
		return err
	}
	t.Width = h.Width
	t.CouldBeData = func(fields [][]byte) bool {
		keys, _ := items(scan.Field(fields, c.Members))
		return len(keys) > 1
	}
	numbers := t.Numbers(in.Source, c.Weight)
	err := t.Each(func(fields [][]byte) error {
		cell := scan.Field(fields, c.Members)
		keys, err := items(cell)
		if err != nil {
			return fmt.Errorf("%.60q %w", cell, err)
		}
		w := ingest.Number(1)
		if c.Weight >= 0 {
			if w, err = numbers.Weight(scan.Field(fields, c.Weight)); err != nil {
				return err
			}
		}
		var name []byte
		if c.Name >= 0 {
			name = scan.Field(fields, c.Name)
		}
		_, err = in.out.Hyperedge(name, keys, w)
		return err
	})
	if err == nil {
		warnAll(in.out, append(t.Warnings(), c.Note)...)
	}
	return err
}

// listContents describes the hyperedges that these columns hold.
func listContents(c table.ListColumns, h table.Heading) Contents {
	if c.Name < 0 {
		return Contents{Hyperedges: true}
	}
	return Contents{Hyperedges: true, Named: true, NamesRepeat: true, Kind: h.Name(c.Name)}
}
