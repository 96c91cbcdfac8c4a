package parquetfile

import "encoding/binary"

// A reader takes bytes and numbers from the front of a slice. After its first error
// it returns zeros, so that a caller may check once for many reads.
type reader struct {
	rest []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.rest = nil; r.err == nil {
		r.err = err
	}
}

// take returns the next n bytes, or nil if there are fewer.
func (r *reader) take(n uint64) []byte {
	if n > uint64(len(r.rest)) {
		r.fail(errShort)
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

// fixed reads a little-endian number of up to eight bytes.
func (r *reader) fixed(bytes uint64) uint64 { return littleEndian(r.take(bytes)) }

func littleEndian(b []byte) uint64 {
	if len(b) >= 8 {
		return binary.LittleEndian.Uint64(b)
	}
	var n uint64
	for i, c := range b {
		n |= uint64(c) << (8 * i)
	}
	return n
}

func (r *reader) varint() uint64 {
	n, length := binary.Uvarint(r.rest)
	if length <= 0 {
		r.fail(errShort)
		return 0
	}
	r.rest = r.rest[length:]
	return n
}

// zigzag reads a varint whose lowest bit is its sign.
func (r *reader) zigzag() int64 {
	n := r.varint()
	return int64(n>>1) ^ -int64(n&1)
}

// bitsAt returns the i-th of the numbers that are packed, the lowest bit first, with
// width bits each. The width is at most 64.
func (r *reader) bitsAt(packed []byte, i, width uint64) uint64 {
	if (i+1)*width > 8*uint64(len(packed)) {
		r.fail(errShort)
		return 0
	}
	packed, shift := packed[i*width/8:], i*width%8
	n := littleEndian(packed) >> shift
	if shift+width > 64 {
		n |= uint64(packed[8]) << (64 - shift)
	}
	return n & (1<<width - 1)
}
