package parquetfile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"flag"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/stretchr/testify/require"
)

var written = flag.String("written", "testdata", "the folder that generate.py has filled")

// readAll returns the cells of each readable column, with the items of a list joined by spaces.
func readAll(file []byte) (map[string][]string, error) {
	f, err := Open(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	if err != nil {
		return nil, err
	}
	f.FindJSONLists(false)
	columns := map[string][]string{}
	for i, c := range f.Columns {
		if err := f.Each([]int{i}, func(cells []Cell) error {
			if len(columns[c.Name]) == 1<<20 {
				return io.ErrShortBuffer
			}
			columns[c.Name] = append(columns[c.Name], string(bytes.Join(cells[0], []byte(" "))))
			return nil
		}); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

func fixtures(t testing.TB) map[string][]byte {
	names, err := filepath.Glob(filepath.Join(*written, "*.parquet"))
	require.NoError(t, err)
	require.Greater(t, len(names), 20)
	files := map[string][]byte{}
	for _, name := range names {
		files[filepath.Base(name)], err = os.ReadFile(name)
		require.NoError(t, err)
	}
	return files
}

func TestWritersInEveryEncodingAndCodec(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(*written, "expected.json"))
	require.NoError(t, err)
	var want map[string][]string
	require.NoError(t, json.Unmarshal(text, &want))
	for name, file := range fixtures(t) {
		got, err := readAll(file)
		require.NoError(t, err, name)
		require.NotEmpty(t, got, name)
		for column, cells := range got {
			require.Equal(t, want[column], cells, "%s, column %s", name, column)
		}
	}
}

// Thrift's compact protocol, for files that no writer would make.
func num(id byte, n int64) []byte  { return binary.AppendVarint([]byte{thriftI64, 2 * id}, n) }
func body(fields ...[]byte) []byte { return append(slices.Concat(fields...), 0) }
func part(id byte, fields ...[]byte) []byte {
	return append([]byte{thriftStruct, 2 * id}, body(fields...)...)
}
func list(id byte, count uint64, items ...[]byte) []byte {
	return append(binary.AppendUvarint([]byte{thriftList, 2 * id, 0xf0 | thriftStruct}, count), slices.Concat(items...)...)
}

func withFooter(pages []byte, fields ...[]byte) []byte {
	footer := body(fields...)
	return slices.Concat([]byte(Magic), pages, footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte(Magic))
}

// oneColumn makes a file with a required column of 32-bit integers.
func oneColumn(codec, rows int64, pages ...[]byte) []byte {
	chunk := body(part(3, num(4, codec), num(5, rows), num(9, 4)))
	return withFooter(slices.Concat(pages...),
		list(2, 2, body(num(5, 1)), body(num(1, typeInt32))), list(4, 1, body(list(1, 1, chunk), num(3, rows))))
}

func page(size, values, encoding int64, packed []byte, more ...[]byte) []byte {
	return append(body(num(2, size), num(3, int64(len(packed))), slices.Concat(more...), part(5, num(1, values), num(2, encoding))), packed...)
}

var seven = []byte{7, 0, 0, 0}

func TestEmptyPagesAndHadoopsLZ4(t *testing.T) {
	block := make([]byte, 32)
	n, err := lz4.CompressBlock(seven, block, nil)
	require.NoError(t, err)
	framed := append([]byte{0, 0, 0, 4, 0, 0, 0, byte(n)}, block[:n]...)
	got, err := readAll(oneColumn(5, 2, page(0, 0, encodingPlain, nil), page(8, 2, encodingPlain, slices.Repeat(framed, 2))))
	require.NoError(t, err)
	require.Equal(t, []string{"7", "7"}, got[""])
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestNoClaimIsBelieved(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	zeros := slices.Repeat(encoder.EncodeAll(make([]byte, 1<<20), nil), 4096)
	huge := binary.AppendUvarint(nil, 1<<32-1)
	nested := slices.Repeat([][]byte{body(num(5, 1))}, 200_000)
	for want, file := range map[string][]byte{
		"middle of a value":     withFooter(nil, list(2, 1<<31-1)),
		"metadata is malformed": withFooter(nil, bytes.Repeat([]byte{0x90 | thriftStruct}, 200_000)),
		"limit of 100 levels":   withFooter(nil, list(2, 200, nested[:200]...)),
		"limit of 100000":       withFooter(nil, list(2, 200_000, nested...)),
		"limit of 256 MiB":      oneColumn(1, 1, page(1<<31-1, 1, encodingPlain, seven)),
		"200 times its size":    oneColumn(0, 3e9, page(4, 1, encodingPlain, seven)),
		"drop its empty rows":   oneColumn(6, 1, page(200<<20, 1, encodingPlain, seven)),
		"does not unpack":       oneColumn(1, 1, page(4, 1, encodingPlain, huge)),
		"size that it states":   oneColumn(6, 1, page(4, 1, encodingPlain, zeros)),
		"counts contradict":     oneColumn(0, 1, page(9, 1, encodingDeltas, slices.Concat([]byte{128, 1, 4}, huge, []byte{0}))),
		"not in its dictionary": oneColumn(0, 1, page(3, 1, encodingDictionary, []byte{1, 2, 1})),
		"fails its checksum":    oneColumn(0, 1, page(4, 1, encodingPlain, seven, num(4, 1))),
		"than its column":       oneColumn(0, 1, page(8, 2, encodingPlain, slices.Repeat(seven, 2))),
		"the codec LZO":         oneColumn(lzo, 1, page(4, 1, encodingPlain, seven)),
		"encoding number 77":    oneColumn(0, 1, page(4, 1, 77, seven)),
	} {
		require.Less(t, allocatedBy(func() { _, err = readAll(file) }), uint64(64<<20), want)
		require.ErrorContains(t, err, want)
	}
}

// FuzzRead fails on a panic, and on more memory than a small file may unpack to.
func FuzzRead(f *testing.F) {
	for _, file := range fixtures(f) {
		for at := 4; at < len(file); at += len(file) / 5 {
			f.Add(file, uint16(at), byte(0xff))
		}
	}
	f.Fuzz(func(t *testing.T, file []byte, at uint16, b byte) {
		if file = bytes.Clone(file); int(at) < len(file) {
			file[at] = b
		}
		require.Less(t, allocatedBy(func() { _, _ = readAll(file) }), uint64(maxPageBytes))
	})
}
