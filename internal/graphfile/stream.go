package graphfile

import (
	"bufio"
	"context"
	"io"

	"densejob/internal/textfile"
)

const chunkBytes = 1 << 18

// stream is the decoded text of a file. A goroutine reads, decompresses and
// decodes one chunk ahead of the parser, so cancellation reaches the parser even
// while the source is a pipe that never delivers.
type stream struct {
	pipe        *io.PipeReader
	unwatch     func() bool
	progress    func()
	windows1252 bool // valid once Read has returned io.EOF
}

// openStream calls progress after each chunk, and release when it is done with plain.
func openStream(ctx context.Context, plain io.Reader, progress, release func()) *stream {
	r, w := io.Pipe()
	s := &stream{pipe: r, progress: progress}
	s.unwatch = context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
	go func() {
		err := s.decode(w, plain)
		release()
		w.CloseWithError(err)
	}()
	return s
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.pipe.Read(p)
	if n > 0 {
		s.progress()
	}
	return n, err
}

func (s *stream) close() {
	s.unwatch()
	s.pipe.CloseWithError(nil)
}

func (s *stream) decode(w io.Writer, plain io.Reader) error {
	text, err := textfile.NewReader(plain)
	if err != nil {
		return err
	}
	chunks := bufio.NewWriterSize(w, chunkBytes)
	if _, err := chunks.ReadFrom(text); err != nil {
		return err
	}
	s.windows1252 = text.Windows1252()
	return chunks.Flush()
}
