package parquetfile

// The numbers of fields and of enumerated values in this package are those of
// parquet.thrift in the format's specification.

// The physical types that can be read.
const (
	typeInt32      = 1
	typeInt64      = 2
	typeFloat      = 4
	typeDouble     = 5
	typeBytes      = 6
	typeFixedBytes = 7
)

// A meaning says what the values of a physical type stand for.
type meaning int

const (
	plainValue meaning = iota
	textValue
	unsignedValue
	decimalValue
	dateValue
	timeValue
	jsonValue
	uuidValue
	halfValue
)

// A file gives the meaning as a logical type, or in the older way as a converted type.
var (
	logicalTypes = map[int64]meaning{
		1: textValue, 4: textValue, 5: decimalValue, 6: dateValue, 7: timeValue, 8: timeValue, 12: jsonValue, 14: uuidValue, 15: halfValue,
	}
	convertedTypes = map[int64]meaning{
		0: textValue, 4: textValue, 5: decimalValue, 6: dateValue, 7: timeValue, 8: timeValue, 9: timeValue, 10: timeValue,
		11: unsignedValue, 12: unsignedValue, 13: unsignedValue, 14: unsignedValue, 19: jsonValue,
	}
)

// An element is a node of the schema's tree, which the footer lists depth first.
type element struct {
	name                    []byte
	children                int64
	optional, repeated      bool
	physical, length, scale int64
	meaning                 meaning
}

func readElement(f *field) (e element) {
	f.fields(func(f *field) {
		switch f.id {
		case 1:
			e.physical = f.number()
		case 2:
			e.length = f.number()
		case 3:
			repetition := f.number()
			e.optional, e.repeated = repetition == 1, repetition == 2
		case 4:
			e.name = f.bytes()
		case 5:
			e.children = f.count()
		case 6:
			e.meaning = convertedTypes[f.number()]
		case 7:
			e.scale = f.number()
		case 10:
			f.fields(e.readLogicalType)
		}
	})
	return e
}

func (e *element) readLogicalType(logical *field) {
	const decimal, integer = 5, 10
	e.meaning = logicalTypes[logical.id]
	logical.fields(func(f *field) {
		if logical.id == decimal && f.id == 1 {
			e.scale = f.number()
		} else if logical.id == integer && f.id == 2 && !f.flag() {
			e.meaning = unsignedValue
		}
	})
}

// width returns the bytes of one value, or 0 if that varies.
func (e element) width() uint64 {
	switch e.physical {
	case typeInt32, typeFloat:
		return 4
	case typeInt64, typeDouble:
		return 8
	case typeFixedBytes:
		return uint64(max(e.length, 0))
	}
	return 0
}

// A leaf is an element that has values.
type leaf struct {
	element
	position int64 // among the leaves, and so among the chunks of a row group
	// A value that is not null has this definition level. Repetition counts the lists around it.
	definition, repetition uint64
}

// A schemaWalk turns the schema's elements into columns.
type schemaWalk struct {
	reader // for its error alone
	next   []element
	leaves int64

	columns   []Column
	nameBytes int
}

// columnsOf makes a column of each field of the root or of a struct in it.
func columnsOf(schema []element) ([]Column, error) {
	w := schemaWalk{next: schema}
	w.addFields(w.pop(0), leaf{}, "", 0)
	return w.columns, w.err
}

func (w *schemaWalk) pop(depth int) (e element) {
	switch {
	case depth > maxDepth:
		w.fail(tooLarge("the Parquet file's columns are nested deeper than the limit of %d levels; export only those that are needed", maxDepth))
	case len(w.next) == 0:
		w.fail(damaged("its schema is incomplete"))
	default:
		e, w.next = w.next[0], w.next[1:]
	}
	return e
}

func (w *schemaWalk) addFields(parent element, above leaf, prefix string, depth int) {
	for i := int64(0); i < parent.children && w.err == nil; i++ {
		e := w.pop(depth)
		name := prefix + string(e.name)
		if w.nameBytes += len(name); w.nameBytes > maxCellBytes {
			w.fail(tooLarge("the names of the Parquet file's columns exceed the limit of %d MiB; export only those that are needed", maxCellBytes>>20))
		}
		if isStruct := e.children > 0 && !e.repeated && len(w.next) > 0 && !w.next[0].repeated; isStruct {
			w.addFields(e, above.within(e), name+".", depth+1)
			continue
		}
		first, column := w.leaves, Column{Name: name}
		if l := w.lastLeaf(e, above, depth); w.leaves == first+1 && l.repetition <= 1 {
			column.leaf, column.List = l, l.repetition == 1
			column.text, column.Numeric = textWriterFor(l.element)
			column.PlainBytes = l.meaning == plainValue && (l.physical == typeBytes || l.physical == typeFixedBytes)
		}
		w.columns = append(w.columns, column)
	}
}

// lastLeaf passes over all below an element, and returns the last leaf there.
func (w *schemaWalk) lastLeaf(e element, above leaf, depth int) leaf {
	own := above.within(e)
	if e.children == 0 {
		own.position = w.leaves
		w.leaves++
	}
	last := own
	for i := int64(0); i < e.children && w.err == nil; i++ {
		last = w.lastLeaf(w.pop(depth+1), own, depth+1)
	}
	return last
}

// within returns the levels of a child.
func (l leaf) within(child element) leaf {
	if l.element = child; child.optional || child.repeated {
		l.definition++
	}
	if child.repeated {
		l.repetition++
	}
	return l
}
