// Package unpack opens a file or a stream and undoes its compression: gzip, zstd,
// bzip2, or a zip archive that holds one file. The first bytes say which it is,
// whatever the name.
package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"
)

const (
	// maxLayers allows a compressed file inside an archive.
	maxLayers = 2
	// maxWindow is the most history that a zstd stream may ask for. It is also the
	// default limit of the zstd program.
	maxWindow = 128 << 20
	// headBytes is enough to see the mark of any known format. That of tar comes last.
	headBytes = 512
)

// File is the unpacked contents of a file or a stream.
type File struct {
	io.Reader
	// Name is what the contents would be called if they were unpacked.
	Name string
	// Head is the start of the contents.
	Head []byte

	regular     *os.File // set while the contents are those of a regular file, unchanged
	size        int64    // of the packed input, or 0 for a stream
	packedBytes atomic.Int64
	closers     []func()
}

// Open unpacks r, which has that name. It reads the first bytes at once, and the
// whole of a zip archive that is not a regular file. Closing r is left to the caller.
func Open(r io.Reader, name string) (*File, error) {
	f := &File{Name: name}
	if file, ok := r.(*os.File); ok {
		info, err := file.Stat()
		if at, seekErr := file.Seek(0, io.SeekCurrent); err == nil && seekErr == nil && at == 0 && info.Mode().IsRegular() {
			f.regular, f.size = file, info.Size()
		}
	}
	if err := f.unwrap(countingReader{r, &f.packedBytes}); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Progress returns how many of the input's bytes have been read, and how many it
// has, or 0 for a stream. It may be called while another goroutine reads.
func (f *File) Progress() (done, total int64) {
	if done = f.packedBytes.Load(); f.size > 0 {
		done = min(done, f.size)
	}
	return done, f.size
}

// Close frees the decoders and removes any temporary file.
func (f *File) Close() {
	for _, closer := range slices.Backward(f.closers) {
		closer()
	}
}

// A packing is one way to compress a file.
type packing struct {
	suffixes []string
	mine     func(head []byte) bool
	open     func(f *File) (io.Reader, error)
}

var packings = []packing{
	{[]string{".gz"}, startsWith("\x1f\x8b"), func(f *File) (io.Reader, error) { return gzip.NewReader(f.Reader) }},
	{[]string{".zst", ".zstd"}, isZstd, openZstd},
	{[]string{".bz2"}, isBzip2, func(f *File) (io.Reader, error) { return bzip2.NewReader(f.Reader), nil }},
	{nil, startsWith("PK\x03\x04", "PK\x05\x06"), openZip},
}

func (f *File) unwrap(r io.Reader) error {
	for layers := 0; ; layers++ {
		buffered := bufio.NewReaderSize(r, 1<<16)
		head, err := buffered.Peek(headBytes)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		f.Reader, f.Head = buffered, bytes.Clone(head)
		at := slices.IndexFunc(packings, func(p packing) bool { return p.mine(head) })
		if at < 0 {
			return nil
		}
		if layers == maxLayers {
			return fmt.Errorf("the file is compressed more than %d times over; unpack it first", maxLayers)
		}
		if suffix := path.Ext(f.Name); slices.Contains(packings[at].suffixes, strings.ToLower(suffix)) {
			f.Name = strings.TrimSuffix(f.Name, suffix)
		}
		if r, err = packings[at].open(f); err != nil {
			return explain(err)
		}
		r, f.regular = &guard{r: r, packed: &f.packedBytes}, nil
	}
}

func startsWith(marks ...string) func(head []byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) })
	}
}

// isZstd also knows the skippable frame with which pzstd starts a file.
var isZstd = startsWith("\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18")

// isBzip2 looks past "BZh", which could start a key, to the mark of the first
// block or of an empty stream.
func isBzip2(head []byte) bool {
	return len(head) > 4 && startsWith("BZh")(head) && startsWith("1AY&SY", "\x17\x72\x45\x38\x50\x90")(head[4:])
}

func openZstd(f *File) (io.Reader, error) {
	d, err := zstd.NewReader(f.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxWindow))
	if err != nil {
		return nil, err
	}
	f.closers = append(f.closers, d.Close)
	return d, nil
}

type countingReader struct {
	r     io.Reader
	count *atomic.Int64
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count.Add(int64(n))
	return n, err
}
