package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/files/unpack"
)

// eachPart calls read with the first part, which is open, and then with each further one.
func (in *input) eachPart(read func(*unpack.File) error) error {
	err := read(in.file)
	at := 0
	for err == nil && at+1 < len(in.parts) {
		in.partsRead.Add(in.parts[at].size)
		at++
		err = readPart(in.parts[at].path, read)
	}
	if err != nil && len(in.parts) > 1 {
		return fmt.Errorf("%s: %w", in.partName(at), err)
	} else if len(in.parts) > 1 {
		in.partsRead.Add(in.parts[at].size)
	}
	return err
}

func (in *input) partName(i int) string {
	name, err := filepath.Rel(in.Path, in.parts[i].path)
	if err != nil {
		return in.parts[i].path
	}
	return name
}

func readPart(path string, read func(*unpack.File) error) error {
	raw, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = raw.Close() }() // only read from
	file, err := unpack.Open(raw, path)
	if err != nil {
		return err
	}
	defer file.Close()
	return read(file)
}

// A textPart is what the stream has noted of one part.
type textPart struct {
	linesBefore int
	firstLine   string
}

// A lineCounter passes on the text of the parts, and notes where each starts.
type lineCounter struct {
	*bufio.Writer
	stream *stream
	lines  int
}

// copyPart ends the part with a line break, if it lacks one.
func (c *lineCounter) copyPart(text io.Reader) error {
	r, ended := bufio.NewReaderSize(text, ChunkBytes), true
	for first := true; ; first = false {
		chunk, err := r.Peek(ChunkBytes)
		if first {
			line, _, _ := bytes.Cut(chunk[:min(len(chunk), headBytes)], []byte("\n"))
			c.stream.note(textPart{c.lines, string(line)})
			if parts := c.stream.noted(); len(parts) > 1 && parts[0].firstLine == string(line) && onlyNumbersColumns(string(line)) {
				_, _ = r.Discard(len(line)) // it is buffered
				chunk = chunk[len(line):]
			}
		}
		if len(chunk) > 0 {
			c.lines, ended = c.lines+bytes.Count(chunk, []byte("\n")), chunk[len(chunk)-1] == '\n'
		}
		_, writeErr := c.Write(chunk)
		if errors.Is(err, io.EOF) && !ended {
			c.lines++
			return c.WriteByte('\n')
		} else if errors.Is(err, io.EOF) {
			return writeErr
		} else if err != nil || writeErr != nil {
			return cmp.Or(err, writeErr)
		}
		_, _ = r.Discard(len(chunk)) // they are buffered
	}
}

// onlyNumbersColumns reports whether a line is a header such as V1,V2. A table takes
// that for data if it comes again.
func onlyNumbersColumns(line string) bool {
	names := strings.FieldsFunc(line, func(c rune) bool { return strings.ContainsRune(scan.Delimiters+` "`, c) })
	if len(names) == 0 {
		return false
	}
	prefix := strings.TrimRight(names[0], "01")
	return table.NumbersColumns(names, prefix, 0) || prefix != "" && table.NumbersColumns(names, prefix, 1)
}

// checkParts takes the error, if any, with which the reading of text ended. It refuses
// parts whose headers differ, and else makes a line's number count within its part.
func (in *input) checkParts(err error) error {
	if len(in.parts) < 2 || in.stream == nil {
		return err
	}
	parts := in.stream.noted()
	placed, hasLine := errors.AsType[scan.LineError](err)
	for i, p := range parts {
		if in.lines().Headed && p.firstLine != "" && p.firstLine != parts[0].firstLine {
			return fmt.Errorf("%s starts with %.60q, but %s with %.60q; the parts of a table must all have the same header",
				in.partName(0), parts[0].firstLine, in.partName(i), p.firstLine)
		}
	}
	for i, p := range slices.Backward(parts) {
		if hasLine && placed.Number > p.linesBefore {
			return fmt.Errorf("%s: %w", in.partName(i), scan.LineError{Number: placed.Number - p.linesBefore, Err: placed.Err})
		}
	}
	return err
}
