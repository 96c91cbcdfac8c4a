package parquetfile

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/bits"

	"densejob/internal/fault"
)

// The types of page. Others hold no values, and are passed over.
const (
	dataPage       = 0
	dictionaryPage = 2
	dataPageV2     = 3
)

type pageHeader struct {
	kind, size, packedSize, values, encoding int64
	checksum                                 *uint32
	// The encodings of the levels in a page of the first version.
	repetitionEncoding, definitionEncoding int64
	// In a page of the second version the levels come first, and are never compressed.
	repetitionBytes, definitionBytes int64
	stored                           bool // nor are its values
}

func (h *pageHeader) readField(f *field) {
	const v1, dictionary, v2 = 5, 7, 8
	switch part := f.id; part {
	case 1:
		h.kind = f.number()
	case 2:
		h.size = f.count()
	case 3:
		h.packedSize = f.count()
	case 4:
		h.checksum = new(uint32(f.number()))
	case v1, dictionary, v2:
		f.fields(func(f *field) {
			switch {
			case f.id == 1:
				h.values = f.count()
			case part != v2 && f.id == 2, part == v2 && f.id == 4:
				h.encoding = f.number()
			case part == v1 && f.id == 3:
				h.definitionEncoding = f.number()
			case part == v1 && f.id == 4:
				h.repetitionEncoding = f.number()
			case part == v2 && f.id == 5:
				h.definitionBytes = f.count()
			case part == v2 && f.id == 6:
				h.repetitionBytes = f.count()
			case part == v2 && f.id == 7:
				h.stored = !f.flag()
			}
		})
	}
}

// pages reads a chunk, one page at a time.
type pages struct {
	chunk // what is left of it
	file  *File
	leaf  leaf

	packed, unpacked []byte
	dictionary       dictionary

	// The current page.
	left                     int64 // values, nulls included
	repetitions, definitions hybrid
	body                     reader
	encoding                 int64
	decode                   decoder // made for the first value, since a page of nulls may have no body
}

// next moves to the next page that has values.
func (p *pages) next() error {
	for p.left == 0 {
		h, err := p.readHeader()
		if err != nil {
			return err
		}
		if p.packed, err = readAt(p.file.raw, p.start, h.packedSize, p.packed); err != nil {
			return err
		}
		p.start += h.packedSize
		switch {
		case h.checksum != nil && *h.checksum != crc32.ChecksumIEEE(p.packed):
			err = damaged("a page fails its checksum")
		case h.kind == dictionaryPage:
			err = p.readDictionary(h)
		case h.values > p.values:
			err = damaged("a page has more values than its column")
		case h.values > 0 && (h.kind == dataPage || h.kind == dataPageV2):
			err = p.readData(h)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readHeader tries ever more bytes, since a header does not state its length.
func (p *pages) readHeader() (h pageHeader, err error) {
	for window := int64(256); ; window *= 16 {
		if p.packed, err = readAt(p.file.raw, p.start, min(window, p.file.raw.Size()-p.start), p.packed); err != nil {
			return h, err
		}
		r := &reader{rest: p.packed}
		if thriftRoot(r).fields(h.readField); errors.Is(r.err, errShort) && window < maxCellBytes {
			continue
		}
		p.start += int64(len(p.packed) - len(r.rest))
		if r.err == nil && (max(h.size, h.packedSize) > maxPageBytes || h.values > maxPageValues) {
			r.fail(fault.New(fault.ErrTooLarge, fmt.Sprintf("a page of the Parquet file unpacks to more than the limit of "+
				"%d MiB or %d values; write the file with smaller row groups", maxPageBytes>>20, maxPageValues)))
		}
		return h, r.err
	}
}

// unpack returns the contents of a page, which are valid until the next is read.
func (p *pages) unpack(packed []byte, size int64, stored bool) ([]byte, error) {
	if stored || p.codec == uncompressed {
		return packed, nil
	}
	if size < 0 {
		return nil, errShort
	}
	if err := p.file.spend(size); err != nil {
		return nil, err
	}
	p.unpacked = resized(p.unpacked, size)
	return p.unpacked, decompress(p.codec, p.unpacked, packed)
}

func (p *pages) readDictionary(h pageHeader) error {
	if h.encoding != encodingPlain && h.encoding != encodingPlainDictionary {
		return unsupported(fmt.Sprint("a dictionary with encoding number ", h.encoding))
	}
	page, err := p.unpack(p.packed, h.size, false)
	if err != nil {
		return err
	}
	p.packed, p.unpacked = nil, nil // the dictionary keeps one of them
	p.dictionary, err = newDictionary(page, h.values, p.leaf.width())
	return err
}

func (p *pages) readData(h pageHeader) (err error) {
	p.left, p.values, p.encoding, p.decode = h.values, p.values-h.values, h.encoding, nil
	packed := reader{rest: p.packed}
	repetitions, definitions := packed.take(uint64(h.repetitionBytes)), packed.take(uint64(h.definitionBytes))
	if packed.err != nil {
		return packed.err
	}
	p.body = reader{}
	if p.body.rest, err = p.unpack(packed.rest, h.size-h.repetitionBytes-h.definitionBytes, h.stored); err != nil {
		return err
	}
	if h.kind == dataPage {
		repetitions = leadingLevels(&p.body, p.leaf.repetition, h.repetitionEncoding)
		definitions = leadingLevels(&p.body, p.leaf.definition, h.definitionEncoding)
	}
	p.repetitions = hybrid{reader: reader{rest: repetitions}, width: uint64(bits.Len64(p.leaf.repetition))}
	p.definitions = hybrid{reader: reader{rest: definitions}, width: uint64(bits.Len64(p.leaf.definition))}
	return p.body.err
}

// leadingLevels takes levels from the body of a page of the first version.
func leadingLevels(body *reader, highest uint64, encoding int64) []byte {
	if highest == 0 {
		return nil
	}
	if encoding != encodingRLE {
		body.fail(unsupported("the old encoding BIT_PACKED"))
	}
	return body.take(body.fixed(4))
}
