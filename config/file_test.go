package config

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"densejob/internal/fault"
)

func TestConfigFilesAsEditorsSaveThem(t *testing.T) {
	const clean = "# Städte\nk: 7\nnode-label: Größe\nrelationship:\n  - A\n  - B\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	require.NoError(t, err)
	for name, content := range map[string]string{
		"clean.yaml":   clean,
		"bom.yaml":     "\ufeff" + clean,
		"utf16.yaml":   wide,
		"marked.yml":   "---\n" + clean + "exclude: []\n---\n",
		"windows.yaml": "K: 7\r\nNODE_LABEL: Gr\xf6\xdfe\r\nrelationship: [A, B]\r\n",
		"mac.yaml":     "k: 7\rnode-label: Größe\rrelationship: [A, B]\r",
		"tabs.json":    "{\n\t\"k\": 7.0,\n\t\"node-label\": \"Gr\\u00f6ße\",\n\t\"relationship\": [\"A\", \"B\"]\n}",
		"c.toml":       "\ufeffk = 7\r\nnode-label = 'Größe'\r\nrelationship = ['A', 'B']",
	} {
		t.Run(name, func(t *testing.T) {
			s := given{env: "DENSEJOB_CONFIG=" + name, files: map[string]string{name: content}}.mustLoad(t, Run)
			require.Equal(t, 7, s.Search.K)
			require.Equal(t, "Größe", s.NodeLabel)
			require.Equal(t, []string{"A", "B"}, s.Relationships)
		})
	}
}

func TestJobNamesThatLookTheSameAreTheSame(t *testing.T) {
	require.Equal(t, "\u00f6l", given{files: yamlFile("job: o\u0308l")}.mustLoad(t, Job).Job)
}

func FuzzConfigFile(f *testing.F) {
	for _, seed := range []string{"", "k: 3\nexclude: [a, 'b']", "k = 3\n[a]\nb = [1]", "? [a]\n: &x b\nk: *x", "---\n...\n---", "!!null [a]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		for _, path := range []string{"c.yaml", "c.toml"} {
			values, err := parseFile(path, content)
			if err == nil {
				err = (&Settings{values: values}).parse()
			}
			if err != nil {
				require.ErrorIs(t, err, fault.ErrSettings)
				require.ErrorContains(t, err, path)
			}
		}
	})
}
