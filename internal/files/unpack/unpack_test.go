package unpack

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
)

const table = "source,target\na,b\n"

// bzipped returns table as the bzip2 program compresses it. Go has no encoder.
func bzipped(t *testing.T) string {
	t.Helper()
	packed, err := hex.DecodeString("425a6839314159265359393650550000075180001000043a809e00200031" +
		"0340d0298d0c8601404ab2f9a8a3bc2ee48a70a120726ca0aa")
	require.NoError(t, err)
	return string(packed)
}

func gzipped(t *testing.T, text string) string {
	t.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := io.WriteString(w, text)
	require.NoError(t, errors.Join(err, w.Close()))
	return b.String()
}

func zstded(t *testing.T, text string) string {
	t.Helper()
	w, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest))
	require.NoError(t, err)
	return string(w.EncodeAll([]byte(text), nil))
}

// zipped takes a name and the contents for each entry.
func zipped(t *testing.T, entries ...string) string {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(entries); i += 2 {
		entry, err := w.Create(entries[i])
		require.NoError(t, err)
		_, err = io.WriteString(entry, entries[i+1])
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return b.String()
}

// claimed returns an archive whose one entry has this header and a few bytes.
func claimed(t *testing.T, header zip.FileHeader) string {
	t.Helper()
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	header.Name, header.CompressedSize64 = "e.csv", uint64(len(table))
	entry, err := w.CreateRaw(&header)
	require.NoError(t, err)
	_, err = io.WriteString(entry, table)
	require.NoError(t, errors.Join(err, w.Close()))
	return b.String()
}

func unpackAll(r io.Reader, name string) (contents, innerName string, err error) {
	f, err := Open(r, name)
	if err != nil {
		return "", "", err
	}
	defer f.Close()
	all, err := io.ReadAll(f)
	return string(all), f.Name, err
}

func TestFilesAndStreamsUnpackAlike(t *testing.T) {
	temp := t.TempDir()
	files := t.TempDir()
	t.Setenv("TMPDIR", temp)
	for name, packed := range map[string]string{
		"e.csv":      table,
		"e.csv.GZ":   gzipped(t, table),
		"e.csv.zst":  zstded(t, table[:5]) + zstded(t, table[5:]),
		"e.csv.zstd": "\x50\x2a\x4d\x18\x01\x00\x00\x00x" + zstded(t, table),
		"e.csv.bz2":  bzipped(t),
		"plain.zip":  zipped(t, "../e.csv", table),
		"macOS.zip":  zipped(t, "d/", "", "d/.DS_Store", "x", "__MACOSX/", "", "__MACOSX/d/._e.csv", "x", "d/e.csv", table),
		"public.zip": zipped(t, "README.txt", "x", "e.csv", table, "LICENSE", "x"),
		"nested.zip": zipped(t, "e.csv.gz", gzipped(t, table)),
	} {
		path := filepath.Join(files, name)
		require.NoError(t, os.WriteFile(path, []byte(packed), 0o600))
		file, err := os.Open(path)
		require.NoError(t, err)
		for _, r := range []io.Reader{file, strings.NewReader(packed)} {
			contents, innerName, err := unpackAll(r, name)
			require.NoError(t, err, name)
			require.Equal(t, []string{table, "e.csv"}, []string{contents, innerName}, name)
		}
		require.NoError(t, file.Close())
	}
	left, err := os.ReadDir(temp)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestRefusals(t *testing.T) {
	for _, tc := range []struct{ packed, want string }{
		{zipped(t, "nodes.csv", "x", "edges.csv", table), `2 files, such as "nodes.csv" and "edges.csv"`},
		{zipped(t), "holds no file"},
		{zipped(t, "[Content_Types].xml", "x"), "save the sheet as CSV"},
		{claimed(t, zip.FileHeader{Flags: 1}), "encrypted"},
		{claimed(t, zip.FileHeader{Method: 14}), "another method"},
		{claimed(t, zip.FileHeader{UncompressedSize64: 2}), "damaged"},
		{gzipped(t, gzipped(t, gzipped(t, table))), "more than 2 times"},
		{"\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", "--long=31"},
	} {
		_, _, err := unpackAll(strings.NewReader(tc.packed), "x")
		require.ErrorContains(t, err, tc.want)
	}
}

func TestACutFileIsNeverTakenForWhole(t *testing.T) {
	for _, packed := range []string{gzipped(t, table), zstded(t, table), bzipped(t), zipped(t, "e.csv", table)} {
		for size := 10; size < len(packed); size++ {
			_, _, err := unpackAll(strings.NewReader(packed[:size]), "x")
			require.ErrorContains(t, err, "cut short", "%q", packed[:size])
		}
	}
}

func TestWhatUnpacksTooFarIsRefusedEarly(t *testing.T) {
	blank := strings.Repeat("\n", 1<<20)
	for _, packed := range []string{
		strings.Repeat(gzipped(t, blank), 1000), strings.Repeat(zstded(t, blank), 1000),
		claimed(t, zip.FileHeader{UncompressedSize64: 1 << 40}),
	} {
		var read int64
		f, err := Open(strings.NewReader(packed), "x")
		if err == nil {
			read, err = io.Copy(io.Discard, f)
			f.Close()
		}
		require.ErrorIs(t, err, fault.ErrTooLarge)
		require.Less(t, read, int64(2*freeBytes))
	}
	require.NoError(t, checkRatio(100<<30, 1<<30), "a large file that compresses well")
}
