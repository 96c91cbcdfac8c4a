package scan

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
)

// FuzzList writes a list with encoding/json and reads it back, also as a cell.
func FuzzList(f *testing.F) {
	f.Add(`a, "b"]`, `'c\`)
	f.Add("<é😀>", "...")
	f.Fuzz(func(t *testing.T, a, b string) {
		_, _ = new(ListReader).Read([]byte(a)) // must not panic
		EachEntry([]byte(a), func(_, _ []byte) {})
		want := []string{strings.ToValidUTF8(a, "?"), strings.ToValidUTF8(b, "?")}
		if slices.Contains(want, "") || strings.ContainsFunc(a+b, unicode.IsControl) {
			t.Skip("empty items are dropped, and escapes of control characters are kept")
		}
		text, err := json.Marshal(want)
		require.NoError(t, err)
		fields, err := (&Splitter{Separator: ',', Brackets: true}).Split([]byte("x, " + string(text) + ", 1"))
		require.NoError(t, err)
		require.Len(t, fields, 3)
		items, err := new(ListReader).Read(fields[1])
		require.NoError(t, err)
		require.Equal(t, want, AsStrings(items))
	})
}
