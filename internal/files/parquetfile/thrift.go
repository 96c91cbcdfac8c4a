package parquetfile

// The footer and the page headers are in Thrift's compact protocol. A caller reads the
// fields that it needs as they pass, so a count in the file never sizes an allocation.

// The types of Thrift's compact protocol.
const (
	thriftTrue = 1 + iota
	thriftFalse
	thriftByte
	thriftI16
	thriftI32
	thriftI64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	thriftMap
	thriftStruct
)

var errThrift = damaged("its metadata is malformed")

// A field is a value of a Thrift struct or list that is next to be read. It is
// skipped if none of its methods is called.
type field struct {
	*reader
	id    int64
	kind  byte
	depth int
	used  bool
}

// thriftRoot returns the struct at the front of r.
func thriftRoot(r *reader) *field { return &field{reader: r, kind: thriftStruct} }

// is marks the field as used, and reports whether its type is from least to most.
func (f *field) is(least, most byte) bool {
	if f.used = true; f.kind < least || f.kind > most || f.depth > maxDepth {
		f.fail(errThrift)
	}
	return f.err == nil
}

func (f *field) flag() bool { return f.is(thriftTrue, thriftFalse) && f.kind == thriftTrue }

func (f *field) number() int64 {
	if !f.is(thriftI16, thriftI64) {
		return 0
	}
	return f.zigzag()
}

// count reads a number that cannot be negative.
func (f *field) count() int64 {
	n := f.number()
	if n < 0 {
		f.fail(errThrift)
	}
	return max(n, 0)
}

func (f *field) bytes() []byte {
	if !f.is(thriftBinary, thriftBinary) {
		return nil
	}
	return f.take(f.varint())
}

// fields visits each field of a struct.
func (f *field) fields(visit func(*field)) {
	for inner := new(field); f.is(thriftStruct, thriftStruct); {
		header := byte(f.fixed(1))
		if header == 0 {
			return
		}
		*inner = field{reader: f.reader, id: inner.id + int64(header>>4), kind: header & 15, depth: f.depth + 1}
		if header>>4 == 0 {
			inner.id = f.zigzag()
		}
		visit(inner)
		inner.skip()
	}
}

// items visits each item of a list. An item's id is its position.
func (f *field) items(visit func(*field)) {
	if !f.is(thriftList, thriftSet) {
		return
	}
	header := f.fixed(1)
	count := header >> 4
	if count == 15 {
		count = f.varint()
	}
	f.repeat(count, visit, byte(header&15))
}

// repeat visits count times a value of each type in turn. Each takes a byte at least.
func (f *field) repeat(count uint64, visit func(*field), kinds ...byte) {
	item := new(field)
	for i := int64(0); uint64(i) < count && f.err == nil; i++ {
		for _, kind := range kinds {
			if kind == thriftTrue || kind == thriftFalse { // outside a struct it has a byte of its own
				kind = thriftByte
			}
			*item = field{reader: f.reader, id: i, kind: kind, depth: f.depth + 1}
			visit(item)
			item.skip()
		}
	}
}

func (f *field) skip() {
	if f.used {
		return
	}
	ignore := func(*field) {}
	switch f.kind {
	case thriftTrue, thriftFalse:
	case thriftByte:
		f.take(1)
	case thriftDouble:
		f.take(8)
	case thriftBinary:
		f.bytes()
	case thriftList, thriftSet:
		f.items(ignore)
	case thriftMap:
		if count := f.varint(); count > 0 && f.is(thriftMap, thriftMap) {
			kinds := byte(f.fixed(1))
			f.repeat(count, ignore, kinds>>4, kinds&15)
		}
	case thriftStruct:
		f.fields(ignore)
	default:
		f.number()
	}
}
