package ingest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
)

func TestKeysThatAnExportHasDamaged(t *testing.T) {
	for keys, want := range map[string]string{
		"a NA": `"NA" was read`, "a None": `"None" was read`, "a nan": `"nan" was read`, `a \N`: "missing value",
		"NULL <NA>": `"<NA>" was read`, "a User:null": `"User:null" was read`,
		"100000 1e+05": "different nodes", "1.0E7 10000000": "different nodes", "7.00 7": "different nodes",
		"1e+05 100000.0": "different nodes", "1e-04 0.0001": "different nodes", "User:1e+05 User:100000": "different nodes",
		"Nan na": "", "007 7": "", "1.10 1.1": "", "1e+05 100001": "", "7.0 8.0": "", "User:7.0 Item:7": "", "1e999 e": "",
	} {
		c := New(Rules{})
		var members []hypergraph.Node
		for key := range strings.FieldsSeq(keys) {
			v, _, err := c.Node([]byte(key))
			require.NoError(t, err)
			members = append(members, v)
		}
		require.NoError(t, c.Add(members, Number(1)))
		g, err := c.Finish(t.Context())
		require.NoError(t, err)
		require.Equal(t, want == "", len(g.Warnings) == 0, "%s: %q", keys, g.Warnings)
		require.Contains(t, strings.Join(g.Warnings, "\n"), want, keys)
	}
}
