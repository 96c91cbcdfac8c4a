package table

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/files/graphfile/scan"
)

// FuzzSplit writes a row with encoding/csv and reads it back.
func FuzzSplit(f *testing.F) {
	f.Add("a", `say "x", y`, "two\nlines")
	f.Add(`="1"`, "", `"`)
	f.Fuzz(func(t *testing.T, a, b, c string) {
		want := []string{strings.TrimSpace(a), strings.TrimSpace(b), strings.TrimSpace(c), "end"}
		var text strings.Builder
		require.NoError(t, csv.NewWriter(&text).WriteAll([][]string{want}))
		rows := splitLines([]scan.Line{{Text: strings.TrimSuffix(text.String(), "\n")}}, ',')
		require.Equal(t, []Row{{Fields: want}}, rows)
	})
}
