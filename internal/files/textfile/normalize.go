package textfile

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

type charset int

const (
	undecided charset = iota
	unicode8
	windows1252
)

const (
	byteOrderMark = '\ufeff'
	endOfFileMark = 0x1a // what DOS tools append
)

var (
	errBinary   = errors.New("a zero byte shows that this is not a text file; export the data as UTF-8 text")
	errEncoding = errors.New("the text is damaged, or not in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8")
	errMixed    = errors.New("the text mixes UTF-8 with another encoding; save the whole file as UTF-8")
)

// normalizer is a transform.Transformer from UTF-8 or Windows-1252 with any line
// ends to UTF-8 with LF. It drops a byte-order mark at the start of any line,
// since files are joined with cat.
type normalizer struct {
	transform.NopResetter
	wide    bool // the input was decoded from UTF-16 or UTF-32
	charset charset
	lines   int
	midLine bool
}

func (n *normalizer) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		plain := n.copyPlain(dst[written:], src[read:])
		written, read = written+plain, read+plain
		rest := src[read:]
		switch {
		case len(rest) == 0:
			return written, read, nil
		case len(dst)-written < utf8.UTFMax:
			return written, read, transform.ErrShortDst
		case len(rest) < utf8.UTFMax && !atEOF:
			return written, read, transform.ErrShortSrc
		}
		r, size, err := n.decode(rest)
		if err != nil {
			return written, read, fmt.Errorf("line %d: %w", n.lines+1, err)
		}
		read += size
		if r == byteOrderMark && !n.midLine || r == endOfFileMark && len(rest) == 1 {
			continue
		}
		if n.midLine = r != '\n'; !n.midLine {
			n.lines++
		}
		written += utf8.EncodeRune(dst[written:], r)
	}
	return written, read, nil
}

// copyPlain copies the leading bytes that need no change.
func (n *normalizer) copyPlain(dst, src []byte) int {
	src = src[:min(len(src), len(dst))]
	for i, c := range src {
		if c-' ' < utf8.RuneSelf-' ' || c == '\t' {
			continue
		}
		if c != '\n' {
			src = src[:i]
			break
		}
		n.lines++
	}
	if len(src) > 0 {
		n.midLine = src[len(src)-1] != '\n'
	}
	return copy(dst, src)
}

// decode reads one character or line end.
func (n *normalizer) decode(src []byte) (r rune, size int, err error) {
	switch c := src[0]; {
	case c == 0:
		return 0, 0, errBinary
	case c == '\r' && len(src) > 1 && src[1] == '\n':
		return '\n', 2, nil
	case c == '\r':
		return '\n', 1, nil
	case c < utf8.RuneSelf:
		return rune(c), 1, nil
	}
	found := unicode8
	if r, size = utf8.DecodeRune(src); size == 1 {
		r, found = charmap.Windows1252.DecodeByte(src[0]), windows1252
	}
	if r == utf8.RuneError && (n.wide || found == windows1252) {
		return 0, 0, errEncoding
	}
	if n.charset != undecided && n.charset != found {
		return 0, 0, errMixed
	}
	n.charset = found
	return r, size, nil
}
