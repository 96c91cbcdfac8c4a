package scan

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzPlainNumber checks that what passes for a number keeps its digits and parses.
func FuzzPlainNumber(f *testing.F) {
	for _, seed := range []string{"1,234.5", "-1.234,5e+3", "1\u00a0000", ",5", "1e"} {
		f.Add(seed)
	}
	digits := func(text []byte) string {
		return string(slices.DeleteFunc(text, func(c byte) bool { return c < '0' || c > '9' }))
	}
	f.Fuzz(func(t *testing.T, field string) {
		for _, mark := range []byte(".,") {
			if plain, ok := plainNumber(nil, []byte(field), mark); ok {
				_, err := strconv.ParseFloat(string(plain), 64)
				require.NotErrorIs(t, err, strconv.ErrSyntax)
				require.Equal(t, digits([]byte(field)), digits(plain))
			}
		}
	})
}
