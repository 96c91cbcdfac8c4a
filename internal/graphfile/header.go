package graphfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/suggest"
)

// maxTitleRows is how many rows may stand above a header.
const maxTitleRows = 20

// keyNames is a pair of column names that tells a file's shape.
type keyNames struct {
	shape, first, second string
	certain              bool // the names are a header even if they could be keys
}

var knownKeyNames = []keyNames{
	{edges, "source", "target", true},
	{pins, "hyperedge", "node", true},
	{edges, "start", "end", false},
	{edges, "from", "to", false},
	{edges, "src", "dst", false},
	{edges, "source", "destination", false},
	{edges, "node1", "node2", false},
	{pins, "edge", "node", false},
}

var weightNames = []string{"weight", "weights", "edgeweight", "value"}

var (
	// adminColumn is a column of Neo4j's bulk importer, as in name:START_ID(Group).
	adminColumn = regexp.MustCompile(`^(?i).*:(start|end)_id(\(.*\))?$`)
	decoration  = regexp.MustCompile(`:.*|[\s_.#%-]`)
	idSuffix    = regexp.MustCompile(`^(.+?)(node)?(id)?$`)
)

// canonical reduces "FromNodeId" to "from" and "weight:float" to "weight".
func canonical(name string) string {
	if len(name) > 100 {
		return ""
	}
	name = adminColumn.ReplaceAllString(name, "$1")
	name = decoration.ReplaceAllString(strings.ToLower(name), "")
	return idSuffix.ReplaceAllString(name, "$1")
}

func canonicalNames(header []string) []string {
	names := make([]string, min(len(header), maxColumns))
	for i := range names {
		names[i] = canonical(header[i])
	}
	return names
}

// maxColumns keeps the search for a header off very long baskets.
const maxColumns = 1 << 10

func matchKeyNames(header []string) []keyNames {
	names := canonicalNames(header)
	return slices.DeleteFunc(slices.Clone(knownKeyNames), func(k keyNames) bool {
		return !slices.Contains(names, k.first) || !slices.Contains(names, k.second)
	})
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

func byName(columns []string) bool {
	return slices.ContainsFunc(columns, func(c string) bool { return !isWhole(strings.TrimSpace(c)) })
}

func holdsColumns(header, columns []string) bool {
	return !slices.ContainsFunc(columns, func(c string) bool { return len(positionsOf(header, c)) == 0 })
}

// positionsOf finds a name in a header, ignoring case unless that matters.
func positionsOf(header []string, name string) []int {
	var exact, folded []int
	name = strings.TrimSpace(name)
	for i, h := range header {
		if h == name {
			exact = append(exact, i)
		} else if strings.EqualFold(strings.TrimSpace(h), name) {
			folded = append(folded, i)
		}
	}
	if exact != nil {
		return exact
	}
	return folded
}

// chosenColumns resolves --columns against a header, or a row of the same width.
func chosenColumns(header, columns []string, width int) ([]int, error) {
	var chosen []int
	for _, c := range columns {
		found := positionsOf(header, c)
		if !byName(columns) {
			n, err := strconv.Atoi(strings.TrimSpace(c))
			if err != nil || n < 1 || n > width {
				return nil, columnsError(fmt.Sprintf("names column %s, but the columns are 1 to %d", c, width))
			}
			found = []int{n - 1}
		}
		switch {
		case len(found) == 0:
			return nil, columnsError(fmt.Sprintf("names %q, which is not in the header; %s", c, suggest.Hint(c, header)))
		case len(found) > 1:
			return nil, columnsError(fmt.Sprintf("names %q, which the header holds twice; give positions, as in --columns 1,2", c))
		case slices.Contains(chosen, found[0]):
			return nil, columnsError(fmt.Sprintf("names %q twice", c))
		}
		chosen = append(chosen, found[0])
	}
	return chosen, nil
}

func columnsError(problem string) error { return fault.New(fault.ErrSettings, "--columns "+problem) }

// knownColumns picks the columns by their names. It returns none if the names
// leave a doubt.
func knownColumns(header []string) (shape string, columns []int) {
	names, known := canonicalNames(header), matchKeyNames(header)
	if len(known) != 1 {
		return "", nil
	}
	wanted := []string{known[0].first, known[0].second}
	if at := slices.IndexFunc(weightNames, func(w string) bool { return slices.Contains(names, w) }); at >= 0 {
		wanted = append(wanted, weightNames[at])
	}
	for _, name := range wanted {
		found := positionsOf(names, name)
		if len(found) > 1 {
			return "", nil
		}
		columns = append(columns, found[0])
	}
	return known[0].shape, columns
}

// separateIDSpaces reports whether two columns of Neo4j's bulk importer name
// different groups, in which the same key means different nodes.
func separateIDSpaces(first, second string) bool {
	a, b := adminColumn.FindStringSubmatch(first), adminColumn.FindStringSubmatch(second)
	return a != nil && b != nil && a[2] != b[2]
}
