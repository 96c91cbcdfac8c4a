package textfile

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func decode(r io.Reader) (text string, guessed bool, err error) {
	decoded, err := NewReader(r)
	if err != nil {
		return "", false, err
	}
	all, err := io.ReadAll(decoded)
	return string(all), decoded.Windows1252(), err
}

func TestEveryEncodingAndLineEndGivesTheSameText(t *testing.T) {
	want := strings.Repeat("José,Müller\t€5\n\nplain\n", 700) // several buffers
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":             unicode.UTF8,
		"UTF-8 with mark":   unicode.UTF8BOM,
		"UTF-16LE":          unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":          unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, no mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, no mark": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE":          utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE":          utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows-1252":      charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			raw, err := enc.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			require.NoError(t, err)
			for _, r := range []io.Reader{strings.NewReader(raw), iotest.OneByteReader(strings.NewReader(raw))} {
				got, guessed, err := decode(r)
				require.NoError(t, err, "%s %q", name, end)
				require.Equal(t, want, got, "%s %q", name, end)
				require.Equal(t, name == "Windows-1252", guessed, name)
			}
		}
	}
}

func TestMarksOfJoinedAndDOSFilesAreDropped(t *testing.T) {
	got, _, err := decode(strings.NewReader("\ufeffa\r\n\ufeffb\r\n\x1a"))
	require.NoError(t, err)
	require.Equal(t, "a\nb\n", got)
}

func TestRefusals(t *testing.T) {
	for raw, want := range map[string]string{
		"café\r\nb\rcaf\xe9\n":   "line 3: the text mixes",
		"caf\xe9\ncafé\n":        "line 2: the text mixes",
		"\ufeffcaf\xe9\n":        "line 1: the text mixes",
		"a,b\nc\x81\n":           "line 2: the text is damaged",
		"\xff\xfea\x00\x00\xd8b": "line 1: the text is damaged",
		"some text\nand \x00":    "line 2: a zero byte",
	} {
		_, _, err := decode(strings.NewReader(raw))
		require.ErrorContains(t, err, want, "%q", raw)
	}
}

func TestReadFileKeepsToItsLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(path, []byte("k: 5\r\n"), 0o600))
	text, err := ReadFile(path, 6)
	require.NoError(t, err)
	require.Equal(t, "k: 5\n", string(text))
	_, err = ReadFile(path, 5)
	require.ErrorContains(t, err, "limit of 5 bytes")
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"a\r\nb\r", "\xff\xfea\x00", "caf\xe9", "\ufeffé\x1a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		whole, _, err := decode(bytes.NewReader(raw))
		pieces, _, piecesErr := decode(iotest.OneByteReader(bytes.NewReader(raw)))
		require.Equal(t, err, piecesErr)
		require.Equal(t, whole, pieces)
		require.True(t, utf8.ValidString(whole))
		require.False(t, strings.ContainsAny(whole, "\r\x00"))
	})
}
