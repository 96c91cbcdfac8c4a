package parquetfile

import (
	"cmp"
	"encoding/binary"
	"fmt"
)

// The encodings.
const (
	encodingPlain           = 0
	encodingPlainDictionary = 2
	encodingRLE             = 3
	encodingDeltas          = 5
	encodingDeltaLengths    = 6
	encodingDeltaBytes      = 7
	encodingDictionary      = 8
	encodingByteStreams     = 9
)

// A decoder returns a page's next value that is not null, as the plain encoding would
// hold it but without a length. The value is valid until the next call.
type decoder func() []byte

// newDecoder reads at most count values from r, to which it also reports its errors.
func newDecoder(encoding int64, r *reader, l leaf, count int64, d *dictionary) decoder {
	width, isInteger := l.width(), l.physical == typeInt32 || l.physical == typeInt64
	switch {
	case encoding == encodingPlain:
		return plainDecoder(r, width)
	case encoding == encodingDictionary || encoding == encodingPlainDictionary:
		return d.decoder(r)
	case encoding == encodingDeltas && isInteger:
		integers, value := newDeltas(r, count), make([]byte, 8)
		return func() []byte { return binary.LittleEndian.AppendUint64(value[:0], integers.next())[:width] }
	case encoding == encodingDeltaLengths && l.physical == typeBytes:
		return lengthsDecoder(r, count)
	case encoding == encodingDeltaBytes && l.physical >= typeBytes:
		return prefixDecoder(r, count, width)
	case encoding == encodingByteStreams && width > 0:
		return streamsDecoder(r, width)
	}
	r.fail(unsupported(fmt.Sprintf("encoding number %d for type number %d", encoding, l.physical)))
	return func() []byte { return nil }
}

func plainDecoder(r *reader, width uint64) decoder {
	if width > 0 {
		return func() []byte { return r.take(width) }
	}
	return func() []byte { return r.take(r.fixed(4)) }
}

// lengthsDecoder reads all lengths, followed by all values.
func lengthsDecoder(r *reader, count int64) decoder {
	lengths := leadingDeltas(r, count)
	return func() []byte {
		length := uint32(lengths.next())
		if lengths.err != nil {
			r.fail(lengths.err)
		}
		return r.take(uint64(length))
	}
}

// prefixDecoder reads values that each start with a part of the one before.
func prefixDecoder(r *reader, count int64, width uint64) decoder {
	var value []byte
	prefixes := leadingDeltas(r, count)
	suffix := lengthsDecoder(r, count)
	return func() []byte {
		kept := uint64(uint32(prefixes.next()))
		wrong := kept > uint64(len(value))
		if !wrong {
			value = append(value[:kept], suffix()...)
		}
		if wrong || prefixes.err != nil || width > 0 && uint64(len(value)) != width {
			r.fail(damaged("a value has the wrong length"))
		}
		return value
	}
}

// streamsDecoder reads all first bytes, followed by all second bytes, and so on.
func streamsDecoder(r *reader, width uint64) decoder {
	var value []byte
	count, used := uint64(len(r.rest))/width, uint64(0)
	return func() []byte {
		if used == count || count*width != uint64(len(r.rest)) {
			r.fail(errShort)
			return nil
		}
		value = value[:0]
		for i := range width {
			value = append(value, r.rest[i*count+used])
		}
		used++
		return value
	}
}

// A dictionary holds the values that the pages of a chunk refer to by their index.
type dictionary struct {
	page         []byte
	count, width uint64
	starts       []uint32 // of the values, if their width varies
}

func newDictionary(page []byte, count int64, width uint64) (dictionary, error) {
	d, r := dictionary{page: page, count: uint64(count), width: width}, &reader{rest: page}
	for value := plainDecoder(r, width); count > 0 && r.err == nil; count-- {
		if width == 0 {
			d.starts = append(d.starts, uint32(len(page)-len(r.rest)))
		}
		value()
	}
	return d, r.err
}

func (d *dictionary) decoder(r *reader) decoder {
	width := r.fixed(1)
	indices := hybrid{reader: *r, width: min(width, 32)}
	return func() []byte {
		i := indices.next()
		switch {
		case indices.err != nil || i >= d.count || width > 32:
			r.fail(cmp.Or(indices.err, damaged("a value is not in its dictionary")))
			return nil
		case d.width > 0:
			return d.page[i*d.width:][:d.width]
		}
		value := d.page[d.starts[i]:]
		return value[4:][:binary.LittleEndian.Uint32(value)]
	}
}
