package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/suggest"
)

// Heading is what is known of a table's columns when some have to be chosen.
type Heading struct {
	Names   []string // nil without a header
	Width   int
	Numeric func(column int) bool
	Sample  []Row // the first rows, if the table is text
}

// Name returns a column's heading, or "" if it has none.
func (h Heading) Name(column int) string { return Row{Fields: h.Names}.Field(column) }

// List names some columns for a message, by their headings or else by their positions.
func (h Heading) List(columns []int) string {
	const mostNamed = 8
	var names []string
	for _, i := range columns[:min(len(columns), mostNamed)] {
		if h.Name(i) == "" {
			names = append(names, fmt.Sprint("column ", i+1))
		} else {
			names = append(names, fmt.Sprintf("%.60q", h.Name(i)))
		}
	}
	if len(columns) > mostNamed {
		names = append(names, fmt.Sprint(len(columns)-mostNamed, " more"))
	}
	return english.WordSeries(names, "and")
}

// keyNames is a pair of column names that tells a file's shape.
type keyNames struct {
	shape, first, second string
	certain              bool // the names are a header even if they could be keys
}

var knownKeyNames = []keyNames{
	{source.Edges, "source", "target", true},
	{source.Pins, "hyperedge", "node", true},
	{source.Edges, "start", "end", false},
	{source.Edges, "from", "to", false},
	{source.Edges, "src", "dst", false},
	{source.Edges, "src", "dest", false},
	{source.Edges, "source", "destination", false},
	{source.Edges, "node1", "node2", false},
	{source.Pins, "edge", "node", false},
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
	names := make([]string, min(len(header), MaxColumns))
	for i := range names {
		names[i] = canonical(header[i])
	}
	return names
}

// MaxColumns is how many columns are examined, so that a very long row stays cheap.
const MaxColumns = 1 << 10

func matchKeyNames(header []string) []keyNames {
	names := canonicalNames(header)
	return slices.DeleteFunc(slices.Clone(knownKeyNames), func(k keyNames) bool {
		return !slices.Contains(names, k.first) || !slices.Contains(names, k.second)
	})
}

// HasKeyNames reports whether a header holds a known pair of names, such as source and target.
func HasKeyNames(header []string) bool { return len(matchKeyNames(header)) > 0 }

// ByName reports whether --columns gives names, and not positions.
func ByName(columns []string) bool {
	return slices.ContainsFunc(columns, func(c string) bool { return !scan.IsWhole(strings.TrimSpace(c)) })
}

// HoldsColumns reports whether a header holds every name in columns.
func HoldsColumns(header, columns []string) bool {
	return !slices.ContainsFunc(columns, func(c string) bool { return len(PositionsOf(header, c)) == 0 })
}

// PositionsOf finds a name in a header, ignoring case unless that matters.
func PositionsOf(header []string, name string) []int {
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

// ChosenColumns resolves --columns against a header, or a row of the same width.
func ChosenColumns(header, columns []string, width int) ([]int, error) {
	var chosen []int
	for _, c := range columns {
		found := PositionsOf(header, c)
		if !ByName(columns) {
			n, err := strconv.Atoi(strings.TrimSpace(c))
			if err != nil || n < 1 || n > width {
				return nil, source.ColumnsError(fmt.Sprintf("names column %s, but the columns are 1 to %d", c, width))
			}
			found = []int{n - 1}
		}
		switch {
		case len(header) == 0 && len(found) == 0:
			return nil, source.ColumnsError(fmt.Sprintf("names %q, but no header was found; give positions, as in --columns 1,2", c))
		case len(found) == 0:
			return nil, source.ColumnsError(fmt.Sprintf("names %q, which is not in the header; %s", c, suggest.Hint(c, header)))
		case len(found) > 1:
			return nil, source.ColumnsError(fmt.Sprintf("names %q, which the header holds twice; give positions, as in --columns 1,2", c))
		case slices.Contains(chosen, found[0]):
			return nil, source.ColumnsError(fmt.Sprintf("names %q twice", c))
		}
		chosen = append(chosen, found[0])
	}
	return chosen, nil
}

// KnownColumns picks the columns by their names. It returns none if the names
// leave a doubt.
func KnownColumns(header []string) (shape string, columns []int) {
	names, known := canonicalNames(header), matchKeyNames(header)
	if len(known) != 1 {
		return "", nil
	}
	wanted := []string{known[0].first, known[0].second}
	if at := slices.IndexFunc(weightNames, func(w string) bool { return slices.Contains(names, w) }); at >= 0 {
		wanted = append(wanted, weightNames[at])
	}
	for _, name := range wanted {
		found := PositionsOf(names, name)
		if len(found) > 1 {
			return "", nil
		}
		columns = append(columns, found[0])
	}
	return known[0].shape, columns
}

// IDSpace returns the group that a column of Neo4j's bulk importer names, or "".
// In different groups the same key means different nodes.
func IDSpace(name string) string {
	if m := adminColumn.FindStringSubmatch(name); m != nil {
		return strings.Trim(m[2], "()")
	}
	return ""
}

// PairColumns says where a table holds its pairs, and what they mean.
type PairColumns struct {
	Pairing
	First, Second int
	Weight        int // -1 if there is none
	Notes         []string
}

// NewPairColumns takes the positions of two keys and, optionally, of a weight. If shape
// is "", the pairs are assumed to be edges.
func NewPairColumns(h Heading, shape string, columns []int) PairColumns {
	c := PairColumns{First: columns[0], Second: columns[1], Weight: -1}
	c.Pairing = Pairing{Shape: cmp.Or(shape, source.Edges), Assumed: shape == "", Headings: [2]string{h.Name(c.First), h.Name(c.Second)}}
	if len(columns) == 3 {
		c.Weight = columns[2]
	}
	return c
}

// ChoosePair picks the columns of two keys and a weight. It follows --columns, or else the header.
func ChoosePair(h Heading, src source.Source) (PairColumns, error) {
	knownShape, known := KnownColumns(h.Names)
	if len(src.Columns) == 1 {
		return PairColumns{}, source.ErrColumnCount
	}
	if len(src.Columns) > 0 {
		columns, err := ChosenColumns(h.Names, src.Columns, h.Width)
		if err != nil {
			return PairColumns{}, err
		}
		if known == nil || !slices.Equal(known[:2], columns[:2]) {
			knownShape = ""
		}
		c := NewPairColumns(h, cmp.Or(src.Format, knownShape), columns)
		c.Chosen = true
		c.Assumed = c.Assumed || src.Format == "" && IDSpace(c.Headings[0]) != IDSpace(c.Headings[1])
		return c, nil
	}
	if known == nil && src.Format != "" {
		known = onlyColumns(h)
	}
	if known == nil {
		return PairColumns{}, fmt.Errorf("the header %.200q does not say which columns to use; give --columns SOURCE,TARGET[,WEIGHT] "+
			"if a row is an edge, with --format bipartite if its ends are two kinds of node, "+
			"or --format pins --columns HYPEREDGE,NODE[,WEIGHT] if it puts a node in a group, "+
			"or --format baskets --columns MEMBER,MEMBER,... if it is a whole group", strings.Join(h.Names, ","))
	}
	c := NewPairColumns(h, cmp.Or(src.Format, knownShape), known)
	c.TwoKinds = src.Format == "" && adminColumn.MatchString(c.Headings[0]) && adminColumn.MatchString(c.Headings[1]) &&
		IDSpace(c.Headings[0]) != IDSpace(c.Headings[1])
	if unused := unusedColumns(h, known); unused != nil {
		c.Taken = fmt.Sprintf("the columns %s were read, and not %s; --columns picks others", h.List(known), h.List(unused))
		c.Notes = []string{periodWarning(h, c, known), weightWarning(h, c, unused)}
	}
	return c, nil
}

// onlyColumns returns the columns of a table that has nothing but two keys,
// perhaps with a weight after them and row names before them.
func onlyColumns(h Heading) []int {
	first := 0
	if h.Width > 2 && h.Name(0) == "" {
		first = 1
	}
	if n := h.Width - first; n == 2 || n == 3 && IsWeightName(h.Name(first+2)) {
		return []int{first, first + 1, first + 2}[:n]
	}
	return nil
}

// IsWeightName reports whether a heading is a known name for a column of weights.
func IsWeightName(name string) bool { return slices.Contains(weightNames, canonical(name)) }

// IsKeyName reports whether a heading is a known name for a column of keys, such as source or node.
func IsKeyName(name string) bool {
	name = canonical(name)
	return slices.ContainsFunc(knownKeyNames, func(k keyNames) bool { return name == k.first || name == k.second })
}

// Pairing says what the pairs of a file mean.
type Pairing struct {
	Shape    string    // edges, bipartite or pins
	Headings [2]string // of the two columns; empty if they have none
	Assumed  bool      // nothing but convention says that the pairs are edges
	Chosen   bool      // --columns picked the columns
	TwoKinds bool      // the file says that the columns name different kinds of node
	Taken    string    // tells the user which columns were read, if there were others
}

// Sides names the two kinds of node of a bipartite graph after their columns.
func (p Pairing) Sides() []string {
	sides := make([]string, 2)
	for i, heading := range p.Headings {
		sides[i] = strings.ReplaceAll(cmp.Or(IDSpace(heading), heading), ":", "_")
	}
	if sides[0] == sides[1] || slices.Contains(sides, "") {
		return []string{"column1", "column2"}
	}
	return sides
}
