// Package textfile turns text as editors and spreadsheets save it into UTF-8
// with LF line ends.
//
// A byte-order mark selects UTF-8, UTF-16 or UTF-32, and UTF-16 is also known by
// its zero bytes. Other text is UTF-8 or Windows-1252, whichever its first byte
// outside ASCII suggests. Text that later contradicts that choice is refused.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Reader reads decoded text.
type Reader struct {
	io.Reader
	state *normalizer
}

// NewReader decodes r. It reads the first bytes at once.
func NewReader(r io.Reader) (*Reader, error) {
	buffered := bufio.NewReaderSize(r, 1<<16)
	head, err := buffered.Peek(64)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	r = buffered
	state := &normalizer{}
	if wide := wideEncoding(head); wide != nil {
		r, state.wide = wide.NewDecoder().Reader(r), true
	}
	return &Reader{transform.NewReader(r, state), state}, nil
}

// Windows1252 reports whether the text so far was read as Windows-1252. That is
// a guess, since no file marks its code page.
func (r *Reader) Windows1252() bool { return r.state.charset == windows1252 }

// ReadFile returns the decoded text of a file of at most limit bytes.
func ReadFile(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read from
	raw, err := io.ReadAll(io.LimitReader(f, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(raw)) > limit {
		return nil, fmt.Errorf("the file is longer than the limit of %d bytes", limit)
	}
	r, err := NewReader(bytes.NewReader(raw))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

// wideEncoding recognises UTF-16 and UTF-32. It returns nil for other text.
func wideEncoding(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	mostlyZero := func(side int) bool { return zeros[side] > len(head)/8 && zeros[side] > 4*zeros[1-side] }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), mostlyZero(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostlyZero(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
