package graphfile

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"

	"densejob/internal/fault"
	"densejob/internal/textfile"
)

const chunkBytes = 1 << 18

// stream is the decoded text of a source. A goroutine reads, decompresses and
// decodes one chunk ahead of the parser, so cancellation reaches the parser even
// while the source is a pipe that never delivers.
type stream struct {
	pipe        *io.PipeReader
	unwatch     func() bool
	progress    func(done, total int64)
	done, total atomic.Int64
	windows1252 bool // valid once Read has returned io.EOF
}

func openStream(ctx context.Context, src Source, progress func(done, total int64)) *stream {
	r, w := io.Pipe()
	s := &stream{pipe: r, progress: progress}
	s.unwatch = context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
	go func() { w.CloseWithError(s.produce(w, src)) }()
	return s
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.pipe.Read(p)
	if s.progress != nil && n > 0 {
		s.progress(s.done.Load(), s.total.Load())
	}
	return n, err
}

func (s *stream) close() {
	s.unwatch()
	s.pipe.CloseWithError(nil)
}

func (s *stream) produce(w io.Writer, src Source) error {
	if src.Path == "-" && src.Stdin != nil {
		return s.decode(w, src.Stdin)
	}
	if src.Path == "-" {
		return s.decode(w, os.Stdin)
	}
	f, err := os.Open(src.Path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fault.Mark(fault.ErrSettings, fmt.Errorf("%w; check the path given as --input", pathErr.Err))
	}
	defer func() { _ = f.Close() }() // only read from
	info, err := f.Stat()
	if err != nil {
		return err
	}
	if info.IsDir() {
		return fault.New(fault.ErrSettings, "this is a directory; give one file as --input")
	}
	s.total.Store(info.Size())
	return s.decode(w, f)
}

func (s *stream) decode(w io.Writer, raw io.Reader) error {
	plain, err := unpack(countingReader{raw, &s.done})
	if err != nil {
		return explainGzip(err)
	}
	text, err := textfile.NewReader(plain)
	if err != nil {
		return explainGzip(err)
	}
	chunks := bufio.NewWriterSize(w, chunkBytes)
	if _, err := chunks.ReadFrom(text); err != nil {
		return explainGzip(err)
	}
	s.windows1252 = text.Windows1252()
	return chunks.Flush()
}

// unpack undoes gzip, whatever the file's name, and refuses other binary formats.
func unpack(raw io.Reader) (io.Reader, error) {
	r, head, err := peek(raw)
	if err == nil && len(head) > 1 && head[0] == 0x1f && head[1] == 0x8b {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(r); err == nil {
			r, head, err = peek(unzipped)
		}
	}
	if err != nil {
		return nil, err
	}
	return r, refuseBinary(head)
}

func peek(raw io.Reader) (*bufio.Reader, []byte, error) {
	r := bufio.NewReaderSize(raw, 1<<16)
	head, err := r.Peek(512)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return r, head, err
}

func explainGzip(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return fmt.Errorf("the compressed file is cut short or damaged (%w); copy it again", err)
	}
	return err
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
