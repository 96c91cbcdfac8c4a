// Package scan cuts text into lines, a line into fields, and a field into a number
// or the items of a list.
//
// A [Sample] is the first lines of a file, read ahead so that its layout can be
// worked out before any row is used. The readers reuse their buffers, so the bytes
// that they return are valid only until the next call.
//
// The package opens no file and knows nothing of headers or columns.
package scan

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// MaxLineBytes limits a line, a row of several lines, and a JSON value.
const MaxLineBytes = 16 << 20

// LineReader reads lines without allocating, and can look ahead.
type LineReader struct {
	Text   *bufio.Reader
	Number int  // of the line that Next returned last
	Headed bool // the lines are a table with a header
	ahead  [][]byte
	long   []byte
}

// Next returns a line without its end, valid until the next call, or io.EOF.
func (l *LineReader) Next() ([]byte, error) {
	l.Number++
	if len(l.ahead) == 0 {
		return l.read()
	}
	line := l.ahead[0]
	l.ahead = l.ahead[1:]
	return line, nil
}

// peek returns the line that Next will return after i others, which must have been peeked at.
func (l *LineReader) peek(i int) ([]byte, error) {
	if i < len(l.ahead) {
		return l.ahead[i], nil
	}
	line, err := l.read()
	if err != nil {
		return nil, err
	}
	l.ahead = append(l.ahead, bytes.Clone(line))
	return line, nil
}

func (l *LineReader) read() ([]byte, error) {
	line, err := l.Text.ReadSlice('\n')
	if err == nil {
		return line[:len(line)-1], nil
	}
	if errors.Is(err, bufio.ErrBufferFull) {
		l.long = append(l.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) && len(l.long) <= MaxLineBytes {
			line, err = l.Text.ReadSlice('\n')
			l.long = append(l.long, line...)
		}
		if line = l.long; len(bytes.TrimSuffix(line, []byte("\n"))) > MaxLineBytes {
			return nil, fmt.Errorf("a line is longer than the limit of %d MiB; check that the file has line ends", MaxLineBytes>>20)
		}
	}
	if err == nil || errors.Is(err, io.EOF) && len(line) > 0 {
		return bytes.TrimSuffix(line, []byte("\n")), nil
	}
	return nil, err
}

// A LineError is an error with the number of the line that caused it.
type LineError struct {
	Number int
	Err    error
}

func (e LineError) Error() string { return fmt.Sprintf("line %d: %v", e.Number, e.Err) }
func (e LineError) Unwrap() error { return e.Err }

// Each calls visit with every remaining line, and adds the line's number to an
// error from visit that has none.
func (l *LineReader) Each(visit func(line []byte) error) error {
	for {
		line, err := l.Next()
		if err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
		number := l.Number
		if err := visit(line); err != nil {
			if _, placed := errors.AsType[LineError](err); placed {
				return err
			}
			return LineError{Number: number, Err: err}
		}
	}
}
