package graphfile

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
)

func TestListsOfKeysAsUsersSaveThem(t *testing.T) {
	t.Parallel()
	for text, want := range map[string][]string{
		"a\nb":                               {"a", "b"},
		"\ufeffiban\r\n\r\n 007 \r\n7\r\n":   {"iban", "007", "7"},
		"\xff\xfea\x00\r\x00\n\x00\xe9\x00":  {"a", "é"},
		"\"Lee, Ann\"\n=\"007\"\n\"a\"\"b\"": {"Lee, Ann", "007", `a"b`},
		"Ann Lee\nauth0|42\n#1001\n%x":       {"Ann Lee", "auth0|42", "#1001", "%x"},
		"# blocked, May\n#\na\n":             {"a"},
		"sep=;\na;;\n;;\n\"b\",\nc\t\n":      {"a", "b", "c"},
		",iban\n0,a\n1,\n2,b\n":              {"iban", "a", "b"},
		"\"\";\"x\"\n\"1\";\"a\"\n":          {"x", "a"},
		zipped(t, "a\nb\n"):                  {"a", "b"},
		"":                                   nil,
	} {
		got, err := ReadKeys(t.Context(), writeFile(t, "keys", text))
		require.NoError(t, err, text)
		require.Equal(t, want, slices.Concat(got...), text)
	}
}

func TestWhatIsNoListOfKeys(t *testing.T) {
	t.Parallel()
	for path, want := range map[string]string{
		writeFile(t, "keys", "a\n\"b\";c\nd\n"): `line 2: "\"b\";c" has 2 columns`,
		writeFile(t, "keys", "a\n\"b\n"):        "not closed",
		writeFile(t, "keys", "PAR1\x15\x00"):    "not a text file",
		filepath.Join(t.TempDir(), "absent"):    "check the path",
		t.TempDir():                             "directory",
	} {
		_, err := ReadKeys(t.Context(), path)
		require.ErrorIs(t, err, fault.ErrSettings)
		require.ErrorContains(t, err, path+": ")
		require.ErrorContains(t, err, want)
	}
}
