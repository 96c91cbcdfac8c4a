package formats

import (
	"bufio"
	"context"
	"io"
	"sync"

	"densejob/internal/files/textfile"
	"densejob/internal/files/unpack"
)

// ChunkBytes is how much text is decoded and buffered at a time.
const ChunkBytes = 1 << 18

// stream is the decoded text of a file. A goroutine reads, decompresses and
// decodes one chunk ahead of the parser, so cancellation reaches the parser even
// while the source is a pipe that never delivers.
type stream struct {
	pipe        *io.PipeReader
	unwatch     func() bool
	progress    func()
	windows1252 bool // valid once Read has returned io.EOF

	mutex sync.Mutex
	parts []textPart // those begun, if there are several
}

func (s *stream) note(p textPart) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.parts = append(s.parts, p)
}

func (s *stream) noted() []textPart {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.parts
}

// openStream reports progress after each chunk, and releases the file when it is done with it.
func openStream(in *input) *stream {
	ctx := in.ctx
	r, w := io.Pipe()
	s := &stream{pipe: r, progress: in.reportProgress}
	s.unwatch = context.AfterFunc(ctx, func() { w.CloseWithError(context.Cause(ctx)) })
	go func() {
		err := s.decode(w, in)
		in.release()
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

func (s *stream) decode(w io.Writer, in *input) error {
	chunks := &lineCounter{Writer: bufio.NewWriterSize(w, ChunkBytes), stream: s}
	err := in.eachPart(func(plain *unpack.File) error {
		text, err := textfile.NewReader(plain)
		if err != nil {
			return err
		}
		if len(in.parts) > 1 {
			err = chunks.copyPart(text)
		} else {
			_, err = chunks.ReadFrom(text)
		}
		s.windows1252 = s.windows1252 || text.Windows1252()
		return err
	})
	if err != nil {
		return err
	}
	return chunks.Flush()
}
