package unpack

import (
	"errors"
	"io"
	"os"
	"sync/atomic"
)

// ErrTemporaryFile marks a fault of the machine, and not of the input.
var ErrTemporaryFile = errors.New("cannot write the temporary copy that this format needs when it is piped or compressed")

func temporaryFileError(err error) error {
	return refuse("%w (%w); give the plain file's path, or set TMPDIR to a writable directory with room", ErrTemporaryFile, err)
}

// temporaryWriter tells a full disk from a fault in what is being copied.
type temporaryWriter struct{ file io.Writer }

func (w temporaryWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	if err != nil {
		err = temporaryFileError(err)
	}
	return n, err
}

// RandomAccess returns the contents for a format that keeps its directory at the
// end. Those of a stream or a compressed file are first copied to a temporary
// file. It takes the place of Read.
func (f *File) RandomAccess() (*io.SectionReader, error) {
	if f.regular != nil {
		return io.NewSectionReader(countingReaderAt{f.regular, &f.packedBytes}, 0, f.size), nil
	}
	temp, err := os.CreateTemp("", "densejob-*")
	if err != nil {
		return nil, temporaryFileError(err)
	}
	// Where an open file can be removed, even a killed job leaves nothing behind.
	removed := os.Remove(temp.Name()) == nil
	f.closers = append(f.closers, func() {
		_ = temp.Close() // only a copy
		if !removed {
			_ = os.Remove(temp.Name())
		}
	})
	size, err := io.Copy(temporaryWriter{temp}, f.Reader)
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
