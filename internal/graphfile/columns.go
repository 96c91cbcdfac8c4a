package graphfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/suggest"
)

// heading is what is known of a table's columns when some have to be chosen.
type heading struct {
	names   []string // nil without a header
	width   int
	numeric func(column int) bool
}

// name returns a column's heading, or "" if it has none.
func (h heading) name(column int) string { return row{fields: h.names}.field(column) }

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
	{edges, "src", "dest", false},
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
		case len(header) == 0 && len(found) == 0:
			return nil, columnsError(fmt.Sprintf("names %q, but no header was found; give positions, as in --columns 1,2", c))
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

// idSpace returns the group that a column of Neo4j's bulk importer names, or "".
// In different groups the same key means different nodes.
func idSpace(name string) string {
	if m := adminColumn.FindStringSubmatch(name); m != nil {
		return strings.Trim(m[2], "()")
	}
	return ""
}

// pairColumns says where a table holds its pairs, and what they mean.
type pairColumns struct {
	pairing
	first, second int
	weight        int // -1 if there is none
	note          string
}

func newPairColumns(h heading, shape string, columns []int) pairColumns {
	c := pairColumns{first: columns[0], second: columns[1], weight: -1}
	c.pairing = pairing{shape: cmp.Or(shape, edges), assumed: shape == "", headings: [2]string{h.name(c.first), h.name(c.second)}}
	if len(columns) == 3 {
		c.weight = columns[2]
	}
	return c
}

// choosePair follows --columns, or else the header.
func choosePair(h heading, src Source) (pairColumns, error) {
	knownShape, known := knownColumns(h.names)
	if len(src.Columns) == 1 {
		return pairColumns{}, errColumnCount
	}
	if len(src.Columns) > 0 {
		columns, err := chosenColumns(h.names, src.Columns, h.width)
		if err != nil {
			return pairColumns{}, err
		}
		if known == nil || !slices.Equal(known[:2], columns[:2]) {
			knownShape = ""
		}
		c := newPairColumns(h, cmp.Or(src.Format, knownShape), columns)
		c.chosen = true
		c.assumed = c.assumed || src.Format == "" && idSpace(c.headings[0]) != idSpace(c.headings[1])
		return c, nil
	}
	if known == nil && src.Format != "" {
		known = onlyColumns(h)
	}
	if known == nil {
		return pairColumns{}, fmt.Errorf("the header %.200q does not say which columns to use; give --columns SOURCE,TARGET[,WEIGHT] "+
			"if a row is an edge, with --format bipartite if its ends are two kinds of node, "+
			"or --format pins --columns HYPEREDGE,NODE[,WEIGHT] if it puts a node in a group", strings.Join(h.names, ","))
	}
	c := newPairColumns(h, cmp.Or(src.Format, knownShape), known)
	c.twoKinds = src.Format == "" && adminColumn.MatchString(c.headings[0]) && adminColumn.MatchString(c.headings[1]) &&
		idSpace(c.headings[0]) != idSpace(c.headings[1])
	if i := unusedNumbers(h, known); i >= 0 && c.weight < 0 {
		c.note = fmt.Sprintf("the column %.60q is not used and every weight is 1; if it is the weight, give --columns %d,%d,%d",
			h.names[i], c.first+1, c.second+1, i+1)
	}
	return c, nil
}

// onlyColumns returns the columns of a table that has nothing but two keys,
// perhaps with a weight after them and row names before them.
func onlyColumns(h heading) []int {
	first := 0
	if h.width > 2 && h.name(0) == "" {
		first = 1
	}
	if n := h.width - first; n == 2 || n == 3 && isWeightName(h.name(first+2)) {
		return []int{first, first + 1, first + 2}[:n]
	}
	return nil
}

func isWeightName(name string) bool { return slices.Contains(weightNames, canonical(name)) }

// unusedNumbers returns a column that could be the weight, or -1.
func unusedNumbers(h heading, used []int) int {
	for i, name := range h.names[:min(len(h.names), maxColumns)] {
		if !slices.Contains(used, i) && name != "" && canonical(name) != "id" && !identifierName.MatchString(name) && h.numeric(i) {
			return i
		}
	}
	return -1
}

func isKeyName(name string) bool {
	name = canonical(name)
	return slices.ContainsFunc(knownKeyNames, func(k keyNames) bool { return name == k.first || name == k.second })
}
