package console

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// IsControl reports whether a terminal would obey r instead of showing it:
// control characters, line separators and changes of text direction.
func IsControl(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// Safe returns text as one line, with control characters and invalid UTF-8
// written as Go escapes such as \x1b.
func Safe(text string) string {
	var safe strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&safe, `\x%02x`, text[0])
		case IsControl(r):
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			safe.WriteRune(r)
		}
		text = text[size:]
	}
	return safe.String()
}

// SafeLines is Safe for a message of several lines. Lines after the first are
// indented, so that none can pass for a message of its own.
func SafeLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Safe(line)
	}
	return strings.Join(lines, "\n  ")
}

// Truncate shortens text to the given number of terminal columns, ending it
// with an ellipsis if anything was cut.
func Truncate(text string, columns int) string {
	if Width(text) <= columns {
		return text
	}
	end, used := 0, 0
	for letters := uniseg.NewGraphemes(text); letters.Next(); {
		if used += letters.Width(); used >= columns {
			break
		}
		_, end = letters.Positions()
	}
	return text[:end] + "…"
}

// Count formats n with commas between the thousands.
func Count[N int | int64](n N) string {
	text := strconv.FormatInt(int64(n), 10)
	for i := len(text) - 3; i > 0 && text[i-1] != '-'; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

// Width returns the number of terminal columns that text takes.
func Width(text string) int { return uniseg.StringWidth(text) }

func spaces(n int) string { return strings.Repeat(" ", n) }
