package parquetfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

const uncompressed, lzo = 0, 3

// codecs maps each codec to a function that reports whether the packed bytes fill the
// page exactly. None writes beyond the page, whatever the packed bytes claim.
var codecs = map[int64]func(page, packed []byte) bool{
	1: func(page, packed []byte) bool {
		if size, err := snappy.DecodedLen(packed); err != nil || size != len(page) {
			return false
		}
		_, err := snappy.Decode(page, packed)
		return err == nil
	},
	2: func(page, packed []byte) bool {
		r, err := gzip.NewReader(bytes.NewReader(packed))
		return err == nil && fills(page, r)
	},
	4: func(page, packed []byte) bool { return fills(page, brotli.NewReader(bytes.NewReader(packed))) },
	// Writers disagree on what the first LZ4 codec is.
	5: func(page, packed []byte) bool { return hadoopLZ4(page, packed) || rawLZ4(page, packed) },
	6: func(page, packed []byte) bool {
		unpacked, err := zstdDecoder().DecodeAll(packed, page[:0:len(page)])
		return err == nil && len(unpacked) == len(page)
	},
	7: rawLZ4,
}

var zstdDecoder = sync.OnceValue(func() *zstd.Decoder {
	d, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true), zstd.WithDecoderConcurrency(1)) // the options are valid
	return d
})

// decompress fills a page, which has the length that its header gives.
func decompress(codec int64, page, packed []byte) error {
	switch unpack := codecs[codec]; {
	case codec == lzo:
		return unsupported("the codec LZO")
	case unpack == nil:
		return unsupported(fmt.Sprint("codec number ", codec))
	case len(page) > 0 && !unpack(page, packed):
		return damaged("a page does not unpack to the size that it states")
	}
	return nil
}

func fills(page []byte, r io.Reader) bool {
	if _, err := io.ReadFull(r, page); err != nil {
		return false
	}
	_, err := io.ReadFull(r, make([]byte, 1))
	return err == io.EOF
}

func rawLZ4(page, packed []byte) bool {
	size, err := lz4.UncompressBlock(packed, page)
	return err == nil && size == len(page)
}

// hadoopLZ4 reads blocks that each start with their unpacked and their packed size.
func hadoopLZ4(page, packed []byte) bool {
	to, from := reader{rest: page}, reader{rest: packed}
	for len(from.rest) >= 8 {
		sizes := from.take(8)
		if !rawLZ4(to.take(uint64(binary.BigEndian.Uint32(sizes))), from.take(uint64(binary.BigEndian.Uint32(sizes[4:])))) {
			return false
		}
	}
	return to.err == nil && from.err == nil && len(to.rest)+len(from.rest) == 0
}
