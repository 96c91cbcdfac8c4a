package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/files/unpack"
)

// headBytes is how much text the tests of the formats see before it is cut into lines.
const headBytes = 1 << 12

// input is an open file, and the views of it that the formats share. Each view is
// made when it is first asked for. If that fails, the view is empty and err is set.
type input struct {
	source.Source
	ctx       context.Context
	out       Sink
	file      *unpack.File // of a folder, the first part
	parts     []part       // of a folder
	partsRead atomic.Int64 // the bytes of the parts that are done
	progress  func(done, total int64)
	release   func() // closes the file
	abandoned bool   // the file is closed, or left to a goroutine that closes it
	err       error

	stream      *stream
	lineReader  *scan.LineReader
	firstText   []byte
	firstLines  *scan.Sample
	firstFields *table.Table
}

func openInput(ctx context.Context, src source.Source, out Sink, progress func(done, total int64)) (*input, error) {
	in := &input{Source: src, ctx: ctx, out: out, progress: progress, release: func() {}}
	if err := in.await(in.open); err != nil {
		return nil, err
	}
	return in, nil
}

func (in *input) open() (err error) {
	raw, path := in.Stdin, in.Path
	if path != "-" {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			if in.parts, err = listParts(path); err != nil {
				return err
			}
			path = in.parts[0].path
		}
		f, err := os.Open(path)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return fault.Mark(fault.ErrSettings, fmt.Errorf("%w; check the path given as --input", pathErr.Err))
		}
		raw, in.release = f, func() { _ = f.Close() } // only read from
	} else if raw == nil {
		raw = os.Stdin
	}
	if in.file, err = unpack.Open(raw, path); err == nil {
		closeRaw := in.release
		in.release = func() { in.file.Close(); closeRaw() }
	}
	return err
}

// await runs a step that may block on a pipe that never delivers, and returns at
// once on cancellation. If it fails, the file is closed as soon as the step ends.
func (in *input) await(step func() error) error {
	var err error
	done := make(chan struct{})
	go func() { err = step(); close(done) }()
	select {
	case <-done:
		if err != nil {
			in.close()
		}
		return err
	case <-in.ctx.Done():
		in.abandoned = true
		go func() {
			<-done
			in.release()
		}()
		return context.Cause(in.ctx)
	}
}

func (in *input) close() {
	switch {
	case in.stream != nil:
		in.stream.close() // its goroutine closes the file
	case !in.abandoned:
		in.release()
	}
	in.abandoned = true
}

func (in *input) reportProgress() {
	if in.progress == nil {
		return
	}
	done, total := in.file.Progress()
	if len(in.parts) > 1 {
		done, total = in.partsRead.Load(), 0
		for _, p := range in.parts {
			total += p.size
		}
	}
	in.progress(done, total)
}

// namedAs reports whether the file, once unpacked, has one of these extensions and
// --format does not overrule that.
func (in *input) namedAs(extensions ...string) bool {
	return in.Format == "" && slices.Contains(extensions, filepath.Ext(strings.ToLower(in.file.Name)))
}

// lines returns the decoded text, line by line.
func (in *input) lines() *scan.LineReader {
	if in.lineReader == nil {
		in.stream = openStream(in)
		in.lineReader = &scan.LineReader{Text: bufio.NewReaderSize(in.stream, ChunkBytes)}
		head, err := in.lineReader.Text.Peek(headBytes)
		if in.firstText = bytes.Clone(bytes.TrimSpace(head)); err != nil && !errors.Is(err, io.EOF) {
			in.err = err
		}
	}
	return in.lineReader
}

// head returns the start of the decoded text, trimmed.
func (in *input) head() []byte {
	in.lines()
	return in.firstText
}

// sample returns the first lines.
func (in *input) sample() *scan.Sample {
	if in.firstLines == nil {
		var err error
		if in.firstLines, err = scan.FirstSample(in.lines()); err != nil {
			in.firstLines, in.err = &scan.Sample{}, err
		}
	}
	return in.firstLines
}

// table returns the text as a delimited table whose header has yet to be taken.
// Each caller gets its own.
func (in *input) table() *table.Table {
	if in.firstFields == nil {
		s := in.sample()
		separator := in.givenSeparator()
		if separator == 0 {
			separator = table.FindSeparator(s, in.Columns)
		}
		in.firstFields = table.New(in.lines(), s, scan.Splitter{Separator: separator})
	}
	t := *in.firstFields
	return &t
}

// givenSeparator returns the one that --separator or the file itself names, or 0.
func (in *input) givenSeparator() byte {
	return cmp.Or(source.Separators[in.Separator], in.sample().Declared)
}
