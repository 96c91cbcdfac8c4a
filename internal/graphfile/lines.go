package graphfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// maxLineBytes limits a line, a row of several lines, and a JSON value.
const maxLineBytes = 16 << 20

// lineReader reads lines without allocating, and can look ahead.
type lineReader struct {
	r      *bufio.Reader
	number int  // of the line that next returned last
	headed bool // the lines are a table with a header
	ahead  [][]byte
	long   []byte
}

// next returns a line without its end, valid until the next call, or io.EOF.
func (l *lineReader) next() ([]byte, error) {
	l.number++
	if len(l.ahead) == 0 {
		return l.read()
	}
	line := l.ahead[0]
	l.ahead = l.ahead[1:]
	return line, nil
}

// peek returns the line that next will return after i others, which must have been peeked at.
func (l *lineReader) peek(i int) ([]byte, error) {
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

func (l *lineReader) read() ([]byte, error) {
	line, err := l.r.ReadSlice('\n')
	if err == nil {
		return line[:len(line)-1], nil
	}
	if errors.Is(err, bufio.ErrBufferFull) {
		l.long = append(l.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) && len(l.long) <= maxLineBytes {
			line, err = l.r.ReadSlice('\n')
			l.long = append(l.long, line...)
		}
		if line = l.long; len(bytes.TrimSuffix(line, []byte("\n"))) > maxLineBytes {
			return nil, fmt.Errorf("a line is longer than the limit of %d MiB; check that the file has line ends", maxLineBytes>>20)
		}
	}
	if err == nil || errors.Is(err, io.EOF) && len(line) > 0 {
		return bytes.TrimSuffix(line, []byte("\n")), nil
	}
	return nil, err
}

type lineError struct {
	number int
	err    error
}

func (e lineError) Error() string { return fmt.Sprintf("line %d: %v", e.number, e.err) }
func (e lineError) Unwrap() error { return e.err }

// each calls visit with every remaining line, and adds the line's number to an
// error from visit that has none.
func (l *lineReader) each(visit func(line []byte) error) error {
	for {
		line, err := l.next()
		if err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return err
		}
		number := l.number
		if err := visit(line); err != nil {
			if _, placed := errors.AsType[lineError](err); placed {
				return err
			}
			return lineError{number, err}
		}
	}
}
