package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
)

// apoc.export.csv.all, .graph and .data write one table. Its columns are _id,
// _labels and the nodes' properties, then _start, _end, _type and the relationships'
// properties. A row for each node comes first, and then one for each relationship.
// A spreadsheet or a script may since have changed the columns' order or case.

var apocOwnNames = []string{"_id", "_labels", "_start", "_end", "_type"}

// apocNames strips the types that the option useTypes adds, as in amount:long, and
// puts APOC's own names in lower case.
func apocNames(header []string) []string {
	names, typed := slices.Clone(header), len(table.PositionsOf(header, "_id:id")) > 0
	for i, name := range names {
		if at := strings.LastIndexByte(name, ':'); typed && at >= 0 {
			names[i] = name[:at]
		}
	}
	for _, own := range apocOwnNames {
		if at := table.PositionsOf(names, own); len(at) > 0 {
			names[at[0]] = own
		}
	}
	return names
}

// inAPOCOrder reports whether the columns stand as APOC writes them.
func inAPOCOrder(names []string) bool {
	start := slices.Index(names, "_start")
	return start >= 2 && names[0] == "_id" && names[1] == "_labels" && (table.Row{Fields: names}).Field(start+1) == "_end"
}

// findAPOCHeader returns the position of the header among the rows, or -1. With
// the columns in another order it takes a node's row to tell it from a list of edges.
func findAPOCHeader(rows []table.Row) int {
	for at, r := range rows[:min(len(rows), table.MaxTitleRows+1)] {
		names := apocNames(r.Fields)
		id, start := slices.Index(names, "_id"), slices.Index(names, "_start")
		if id < 0 || start < 0 || !slices.Contains(names, "_labels") || !slices.Contains(names, "_end") {
			continue
		}
		isNode := func(r table.Row) bool { return r.Field(id) != "" && r.Field(start) == "" }
		if inAPOCOrder(names) || slices.ContainsFunc(rows[at+1:], isNode) {
			return at
		}
	}
	return -1
}

func isAPOC(in *input) bool { return in.AllowsPairs() && findAPOCHeader(in.table().Rows) >= 0 }

// apocReader turns the rows of nodes into names for the ends of the relationships.
type apocReader struct {
	out                      Sink
	id, start, end, kind     int   // the columns _id, _start, _end and _type; the last may be -1
	ofNodes, ofRelationships []int // the columns of their properties

	nameColumns []int             // the node properties that can name a node, the best first
	names       map[string][]byte // by _id; nil if the nodes go by their _id
	taken       map[string]bool
	whyUnnamed  string
	stranger    string // the key of an end that has no row

	ids []string // of the rows of nodes; only if the sink wants nodes

	relationships int
	types         []string // the first two
}

func readAPOC(in *input) error {
	t := in.table()
	t.DropTitles(findAPOCHeader(t.Rows))
	t.TakeFirstRow()
	t.Width = len(t.Header)
	names := apocNames(t.Header)
	a := &apocReader{
		out: in.out, names: map[string][]byte{}, taken: map[string]bool{},
		id: slices.Index(names, "_id"), start: slices.Index(names, "_start"), end: slices.Index(names, "_end"), kind: slices.Index(names, "_type"),
	}
	a.sortProperties(names, t.Rows)
	a.nameColumns = nameProperties(names, a.ofNodes)
	columns, err := a.chooseColumns(t, in.Source)
	if err != nil {
		return err
	}
	if err := readPairRows(in, t, columns, a.prepare); err != nil {
		return err
	}
	if columns.Shape == source.Edges {
		if err := a.listNodes(); err != nil {
			return err
		}
	}
	if a.whyUnnamed != "" && len(a.ofNodes) > 0 {
		in.out.Warn("the nodes go by their _id, because " + a.whyUnnamed)
	}
	if a.stranger != "" {
		in.out.Warn(fmt.Sprintf("some ends of relationships, such as %.60q, have no row of their own and so no name", a.stranger))
	}
	if len(a.types) > 1 {
		in.out.Warn(fmt.Sprintf("relationships of every type were read alike, among them %.60q and %.60q; "+
			"to use only some, export those with apoc.export.csv.data", a.types[0], a.types[1]))
	}
	return nil
}

// sortProperties tells the nodes' properties from the relationships' by the rows
// that fill them, or else by their place.
func (a *apocReader) sortProperties(names []string, rows []table.Row) {
	ordered := inAPOCOrder(names)
	for i, name := range names {
		filledBy := func(owner int) bool {
			return slices.ContainsFunc(rows, func(r table.Row) bool { return r.Field(owner) != "" && r.Field(i) != "" })
		}
		switch {
		case slices.Contains(apocOwnNames, name):
		case !filledBy(a.start) && (ordered && i < a.start || filledBy(a.id)):
			a.ofNodes = append(a.ofNodes, i)
		default:
			a.ofRelationships = append(a.ofRelationships, i)
		}
	}
}

// chooseColumns picks the two ends and the weight among the relationships' columns.
func (a *apocReader) chooseColumns(t *table.Table, src source.Source) (table.PairColumns, error) {
	h := t.Heading()
	if h.Names = apocNames(t.Header); table.ByName(src.Columns) && table.HoldsColumns(t.Header, src.Columns) {
		h.Names = slices.Clone(t.Header) // they were given with their types
	}
	for i, name := range h.Names {
		// A node's property is no weight, and a relationship's "from" or "to" is not its end.
		if i != a.start && i != a.end && (!slices.Contains(a.ofRelationships, i) || len(src.Columns) == 0 && table.IsKeyName(name)) {
			h.Names[i] = ""
		}
	}
	c, err := table.ChoosePair(h, src)
	if err != nil {
		return c, err
	}
	if min(c.First, c.Second) != min(a.start, a.end) || max(c.First, c.Second) != max(a.start, a.end) {
		return c, source.ColumnsError("must start with _start,_end or _end,_start for an export of APOC")
	}
	c.Assumed = false
	onlyNodesSeen := table.All(t.Rows, func(r table.Row) bool { return r.Field(a.start) == "" })
	if onlyNodesSeen && c.Weight < 0 && len(src.Columns) == 0 && len(a.ofRelationships) > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("every weight is 1; if a property such as %.60q is the weight, give --columns _start,_end,PROPERTY",
			h.Name(a.ofRelationships[0])))
	}
	return c, nil
}

// nameProperties returns, of the given columns, id, key, name and title, and then those whose
// name ends in "id".
func nameProperties(header []string, among []int) []int {
	names := make([]string, len(header))
	for _, i := range among {
		names[i] = header[i]
	}
	var columns []int
	for _, name := range []string{"id", "key", "name", "title"} {
		columns = append(columns, table.PositionsOf(names, name)...)
	}
	for i, name := range names {
		if !slices.Contains(columns, i) && (strings.HasSuffix(name, "Id") || strings.HasSuffix(name, "ID") || strings.HasSuffix(name, "_id")) {
			columns = append(columns, i)
		}
	}
	return columns
}

// prepare keeps a node's name, or puts the names into the row of a relationship.
func (a *apocReader) prepare(fields [][]byte) (isPair bool, err error) {
	if len(scan.Field(fields, a.id)) > 0 {
		return false, cmp.Or(a.readNode(fields), a.keepID(fields[a.id]))
	}
	if a.relationships++; a.relationships == 1 {
		if a.taken = nil; len(a.names) == 0 {
			a.names = nil
		}
	}
	if a.kind >= 0 && (len(a.types) == 0 || len(a.types) == 1 && a.types[0] != string(scan.Field(fields, a.kind))) {
		a.types = append(a.types, string(scan.Field(fields, a.kind)))
	}
	for _, i := range [2]int{a.start, a.end} {
		if a.names == nil || i >= len(fields) {
			continue
		}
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
	at := slices.IndexFunc(a.nameColumns, func(i int) bool { return len(scan.Field(fields, i)) > 0 })
	if at < 0 && a.relationships == 0 {
		a.names, a.taken, a.whyUnnamed = nil, nil, "not all have an id, a key, a name or a title"
		return nil
	}
	known, repeated := a.names[string(fields[a.id])]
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
	a.names[string(fields[a.id])], a.taken[string(name)] = bytes.Clone(name), true
	const perNode = 100 // in the two maps
	return a.out.Hold(perNode + len(name))
}

// keepID notes a node for listNodes. Its key is not settled until all nodes are read.
func (a *apocReader) keepID(id []byte) error {
	if !a.out.WantsNodes() {
		return nil
	}
	a.ids = append(a.ids, string(id))
	const perID = 32
	return a.out.Hold(perID + len(id))
}

// listNodes gives the sink every node that has a row, under the key that its relationships use.
func (a *apocReader) listNodes() error {
	for _, id := range a.ids {
		key := []byte(id)
		if a.names != nil {
			key = a.names[id]
		}
		if err := a.out.Node(key); err != nil {
			return err
		}
	}
	return nil
}
