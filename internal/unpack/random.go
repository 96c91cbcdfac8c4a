package unpack

import (
	"io"
	"os"
	"sync/atomic"
)

// RandomAccess returns the contents for a format that keeps its directory at the
// end. Those of a stream or a compressed file are first copied to a temporary
// file. It takes the place of Read.
func (f *File) RandomAccess() (*io.SectionReader, error) {
	if f.regular != nil {
		return io.NewSectionReader(countingReaderAt{f.regular, &f.packedBytes}, 0, f.size), nil
	}
	temp, err := os.CreateTemp("", "densejob-*")
	if err != nil {
		return nil, refuse("this format needs a temporary copy when it is piped or compressed (%w); "+
			"give the plain file's path, or set TMPDIR to a writable directory", err)
	}
	// Where an open file can be removed, even a killed job leaves nothing behind.
	removed := os.Remove(temp.Name()) == nil
	f.closers = append(f.closers, func() {
		_ = temp.Close() // only a copy
		if !removed {
			_ = os.Remove(temp.Name())
		}
	})
	size, err := io.Copy(temp, f.Reader)
	return io.NewSectionReader(temp, 0, size), err
}

type countingReaderAt struct {
	r     io.ReaderAt
	count *atomic.Int64
}

func (c countingReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.r.ReadAt(p, offset)
	c.count.Add(int64(n))
	return n, err
}
