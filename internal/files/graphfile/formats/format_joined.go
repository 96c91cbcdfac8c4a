package formats

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
)

// A joined list has no brackets, as in d1,"ann,bob". SQL's string_agg and Python's
// join write it. A key such as "Lee, Ann" looks the same, so it takes --format lists.

// joiners are ordered by how seldom they occur inside a key.
const joiners = "|;,"

func isJoined(in *input) bool {
	if in.Format != source.Lists {
		return false
	}
	if t, bracketed := findLists(in); len(bracketed) > 0 {
		chosen, err := table.ChosenColumns(t.Header, in.Columns, t.Heading().Width)
		if err != nil || len(chosen) == 0 || slices.ContainsFunc(chosen, func(i int) bool { return slices.Contains(bracketed, i) }) {
			return false
		}
	}
	return len(findJoined(in).columns) > 0
}

// joinedTable is a table, with its header taken, and its columns of joined lists.
type joinedTable struct {
	*table.Table
	columns []int
	inDoubt bool // another separator splits the lines as evenly
}

func findJoined(in *input) joinedTable {
	j := evenestTable(in)
	if len(j.Rows) == 0 {
		return j
	}
	j.TakeHeader(in.Source)
	h := j.Heading()
	for i := range min(h.Width, table.MaxColumns) {
		if joiner, _ := joinerOf(j.Rows, i); joiner != "" && !table.IsWeightName(h.Name(i)) {
			j.columns = append(j.columns, i)
		}
	}
	if chosen, err := table.ChosenColumns(h.Names, in.Columns, h.Width); err == nil && len(chosen) > 0 {
		// Of [NAME,]LIST[,WEIGHT], the name may hold commas too.
		j.columns = slices.DeleteFunc(chosen[:min(len(chosen), 2)], func(i int) bool { return !slices.Contains(j.columns, i) })
		if len(j.columns) == 2 && (len(chosen) == 3 || !h.Numeric(j.columns[1])) {
			j.columns = j.columns[1:]
		}
	}
	if texts := slices.DeleteFunc(slices.Clone(j.columns), h.Numeric); len(texts) > 0 {
		j.columns = texts // 1,5 beside them is a number
	}
	if len(j.columns) > 0 && j.Header == nil && !j.Numbered && headsJoined(j.Rows, j.columns[0]) {
		j.TakeFirstRow()
	}
	return j
}

// evenestTable splits the lines by the separator that gives the most rows of one
// width. The usual choice would take the semicolons of d1,a;b;c.
func evenestTable(in *input) joinedTable {
	s, candidates := in.sample(), []byte(scan.Delimiters)
	if given := in.givenSeparator(); given != 0 {
		candidates = []byte{given}
	}
	j, most := joinedTable{Table: &table.Table{}}, 0
	for _, separator := range candidates {
		t := table.New(in.lines(), s, scan.Splitter{Separator: separator})
		width := table.Widest(t.Rows)
		even := table.Count(t.Rows, func(r table.Row) bool { return len(r.Fields) == width })
		switch {
		case width == 0 || len(t.Rows[table.CountTitles(t.Rows)].Fields) < width:
		case width == 1:
			if most == 0 && (separator == ',' || len(candidates) == 1) {
				j.Table = t
			}
		case 2*even <= len(t.Rows):
		case even > most:
			j, most = joinedTable{Table: t}, even
		case even == most && j.Splitter.Separator != '\t':
			j.inDoubt = true
		}
	}
	return j
}

// joinerOf returns what joins the items of a column, or "", and another mark that
// might. The rarer mark wins, as in "Lee, A; Yu, B", unless it is only a stray one.
func joinerOf(rows []table.Row, column int) (joiner, rival string) {
	var cells [len(joiners)]int
	for i := range cells {
		cells[i] = table.Count(rows, func(r table.Row) bool {
			return strings.Contains(r.Field(column), joiners[i:i+1]) && scan.ListLength(r.Field(column)) < 0
		})
	}
	for i, n := range cells {
		if n > 0 && joiner == "" && 4*n >= slices.Max(cells[:]) {
			joiner = joiners[i : i+1]
		} else if n > 0 {
			rival = joiners[i : i+1]
		}
	}
	return joiner, rival
}

func splitJoinedCell(items [][]byte, cell, joiner []byte) [][]byte {
	for item := range bytes.SplitSeq(cell, joiner) {
		if item = bytes.TrimSpace(item); len(item) > 0 {
			items = append(items, item)
		}
	}
	return items
}

// headsJoined reports whether the first row is words, with one above the lists that
// is in none of them.
func headsJoined(rows []table.Row, column int) bool {
	joiner, _ := joinerOf(rows, column)
	name := rows[0].Field(column)
	return name != "" && !strings.Contains(name, joiner) && !slices.ContainsFunc(rows[0].Fields, scan.IsNumber) &&
		!slices.ContainsFunc(rows[1:], func(r table.Row) bool {
			return r.Field(column) != name && slices.Contains(scan.AsStrings(splitJoinedCell(nil, []byte(r.Field(column)), []byte(joiner))), name)
		})
}

func readJoined(in *input) error {
	j := findJoined(in)
	if j.inDoubt {
		return errors.New("two marks could each separate the columns or join the lists; give the one between the columns as --separator")
	}
	c, err := table.ChooseList(j.Heading(), j.columns, in.Source)
	if err != nil {
		return err
	}
	joiner, rival := joinerOf(j.Rows, c.Members)
	if rival != "" {
		j.Notes = append(j.Notes, fmt.Sprintf("the lists were split at %q, and %q was kept as part of a key; "+
			"if that is wrong, write them as JSON arrays", joiner, rival))
	}
	var items [][]byte
	mark := []byte(joiner)
	return readListRows(in, j.Table, c, func(cell []byte) ([][]byte, error) {
		if scan.IsNoList(string(cell)) {
			return nil, nil
		}
		items = splitJoinedCell(items[:0], cell, mark)
		return items, nil
	})
}

// joinedAdvice is for a file that was not read as lists, and is "" unless one column
// may hold joined ones. They are likely if an item stands at different places in
// different cells, or if cells without spaces differ in length. Names seldom do either.
func joinedAdvice(in *input) (advice string, likely bool) {
	j := findJoined(in)
	if len(j.columns) != 1 || j.Heading().Numeric(j.columns[0]) {
		return "", false
	}
	column := j.columns[0]
	joiner, _ := joinerOf(j.Rows, column)
	places, moved, example := map[string]int{}, 0, ""
	lengths, tight := map[int]bool{}, 0
	for _, r := range j.Rows {
		items := splitJoinedCell(nil, []byte(r.Field(column)), []byte(joiner))
		if len(items) < 2 || unbalanced(string(items[0])) {
			continue
		}
		if example == "" {
			example = r.Field(column)
		}
		if lengths[len(items)] = true; !strings.Contains(r.Field(column), " ") {
			tight++
		}
		for place, item := range items {
			if last, seen := places[string(item)]; seen && last != place {
				moved++
			}
			places[string(item)] = place
		}
	}
	if example == "" {
		return "", false
	}
	flags := "--format lists"
	if len(in.Columns) > 0 {
		flags += " --columns " + j.Heading().FlagValue(table.BesideList(j.Heading(), column).Chosen()...)
	}
	likely = 10*moved >= len(j.Rows) || len(lengths) > 1 && 2*tight > len(j.Rows)
	return fmt.Sprintf("give %s if a cell such as %.40q lists the members of a hyperedge", flags, example), likely
}

func joinedWarning(in *input) string {
	if advice, likely := joinedAdvice(in); likely {
		return "a column seems to hold lists, which were not read as such; " + advice
	}
	return ""
}

// withJoinedAdvice adds to the refusal of a table whose layout is unknown. If lists
// are likely it replaces the refusal, whose choices would all misread them.
func withJoinedAdvice(in *input, refusal error) error {
	switch advice, likely := joinedAdvice(in); {
	case likely:
		return errors.New("a column seems to hold lists without brackets; " + advice + ", or pick two columns of keys with --columns")
	case advice != "":
		return fmt.Errorf("%w; or %s", refusal, advice)
	}
	return refusal
}
