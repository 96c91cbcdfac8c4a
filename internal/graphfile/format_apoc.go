package graphfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// apoc.export.csv.all, .graph and .data write one table. Its columns are _id,
// _labels and the nodes' properties, then _start, _end, _type and the relationships'
// properties. A row for each node comes first, and then one for each relationship.

// apocNames strips the types that the option useTypes adds, as in amount:long.
func apocNames(header []string) []string {
	names := slices.Clone(header)
	if names[0] == "_id:id" {
		for i, name := range names {
			if at := strings.LastIndexByte(name, ':'); at >= 0 {
				names[i] = name[:at]
			}
		}
	}
	return names
}

// findAPOCHeader returns the position of the header among the rows, or -1.
func findAPOCHeader(rows []row) int {
	return slices.IndexFunc(rows[:min(len(rows), maxTitleRows+1)], func(r row) bool {
		names := apocNames(r.fields)
		start := slices.Index(names, "_start")
		return start >= 2 && names[0] == "_id" && names[1] == "_labels" && (row{fields: names}).field(start+1) == "_end"
	})
}

func isAPOC(in *input) bool { return in.allowsPairs() && findAPOCHeader(in.table().rows) >= 0 }

// apocReader turns the rows of nodes into names for the ends of the relationships.
type apocReader struct {
	out   sink
	start int // the column _start; _end and _type follow it

	nameColumns []int             // the node properties that can name a node, the best first
	names       map[string][]byte // by _id; nil if the nodes go by their _id
	taken       map[string]bool
	whyUnnamed  string
	stranger    string // the key of an end that has no row

	relationships int
	types         []string // the first two
}

func readAPOC(in *input) error {
	t := in.table()
	t.dropTitles(findAPOCHeader(t.rows))
	t.takeFirstRow()
	t.width = len(t.header)
	names := apocNames(t.header)
	a := &apocReader{out: in.out, start: slices.Index(names, "_start"), names: map[string][]byte{}, taken: map[string]bool{}}
	a.nameColumns = nameProperties(names[:a.start])
	columns, err := a.chooseColumns(t, in.Source)
	if err != nil {
		return err
	}
	if err := t.readPairs(in, columns, a.prepare); err != nil {
		return err
	}
	if a.whyUnnamed != "" && a.start > 2 {
		in.out.warn("the nodes go by their _id, because " + a.whyUnnamed)
	}
	if a.stranger != "" {
		in.out.warn(fmt.Sprintf("some ends of relationships, such as %.60q, have no row of their own and so no name", a.stranger))
	}
	if len(a.types) > 1 {
		in.out.warn(fmt.Sprintf("relationships of every type were read alike, among them %.60q and %.60q; "+
			"to use only some, export those with apoc.export.csv.data", a.types[0], a.types[1]))
	}
	return nil
}

// chooseColumns picks the two ends and the weight among the relationships' columns.
func (a *apocReader) chooseColumns(t *table, src Source) (pairColumns, error) {
	h, firstProperty := t.heading(), a.start+3
	if h.names = apocNames(t.header); byName(src.Columns) && holdsColumns(t.header, src.Columns) {
		h.names = slices.Clone(t.header) // they were given with their types
	}
	for i, name := range h.names {
		// A node's property is no weight, and a relationship's "from" or "to" is not its end.
		if i < a.start || i >= firstProperty && len(src.Columns) == 0 && isKeyName(name) {
			h.names[i] = ""
		}
	}
	c, err := choosePair(h, src)
	if err != nil {
		return c, err
	}
	if min(c.first, c.second) != a.start || max(c.first, c.second) != a.start+1 {
		return c, columnsError("must start with _start,_end or _end,_start for an export of APOC")
	}
	c.assumed = false
	onlyNodesSeen := all(t.rows, func(r row) bool { return r.field(a.start) == "" })
	if onlyNodesSeen && c.weight < 0 && len(src.Columns) == 0 && h.width > firstProperty {
		c.note = fmt.Sprintf("every weight is 1; if a property such as %.60q is the weight, give --columns _start,_end,PROPERTY",
			h.name(firstProperty))
	}
	return c, nil
}

// nameProperties returns the columns id, key, name and title, and then those whose
// name ends in "id".
func nameProperties(names []string) []int {
	var columns []int
	for _, name := range []string{"id", "key", "name", "title"} {
		columns = append(columns, positionsOf(names, name)...)
	}
	for i, name := range names {
		if i > 0 && !slices.Contains(columns, i) && (strings.HasSuffix(name, "Id") || strings.HasSuffix(name, "ID") || strings.HasSuffix(name, "_id")) {
			columns = append(columns, i)
		}
	}
	return columns
}

// prepare keeps a node's name, or puts the names into the row of a relationship.
func (a *apocReader) prepare(fields [][]byte) (isPair bool, err error) {
	if len(fields[0]) > 0 {
		return false, a.readNode(fields)
	}
	if a.relationships++; a.relationships == 1 {
		if a.taken = nil; len(a.names) == 0 {
			a.names = nil
		}
	}
	if kind := field(fields, a.start+2); len(a.types) == 0 || len(a.types) == 1 && a.types[0] != string(kind) {
		a.types = append(a.types, string(kind))
	}
	for i := a.start; a.names != nil && i < min(a.start+2, len(fields)); i++ {
		if name, known := a.names[string(fields[i])]; known {
			fields[i] = name
		} else if len(fields[i]) > 0 { // the export left this node out
			fields[i] = append([]byte("_id:"), fields[i]...)
			a.stranger = cmp.Or(a.stranger, string(fields[i]))
		}
	}
	return true, nil
}

func (a *apocReader) readNode(fields [][]byte) error {
	if a.names == nil {
		return nil
	}
	at := slices.IndexFunc(a.nameColumns, func(i int) bool { return len(field(fields, i)) > 0 })
	if at < 0 && a.relationships == 0 {
		a.names, a.taken, a.whyUnnamed = nil, nil, "not all have an id, a key, a name or a title"
		return nil
	}
	known, repeated := a.names[string(fields[0])]
	switch {
	case at >= 0 && repeated && bytes.Equal(known, fields[a.nameColumns[at]]):
		return nil
	case a.relationships > 0:
		return errors.New("a node follows the relationships; put the rows of all nodes first, as APOC does")
	}
	name := fields[a.nameColumns[at]]
	if a.taken[string(name)] {
		a.names, a.taken, a.whyUnnamed = nil, nil, fmt.Sprintf("two of them are called %.60q", name)
		return nil
	}
	a.names[string(fields[0])], a.taken[string(name)] = bytes.Clone(name), true
	const perNode = 100 // in the two maps
	return a.out.hold(perNode + len(name))
}
