package config

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheManualListsEverySettingWithItsDefaultAndChoices(t *testing.T) {
	page, err := os.ReadFile("../docs/configuration.md")
	require.NoError(t, err)
	rows := regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\| (?:`(.*?)` )?\\| (.*) \\|$").FindAllStringSubmatch(string(page), -1)
	var listed []string
	for _, row := range rows {
		listed = append(listed, row[1])
		require.Contains(t, names(Run), row[1])
		def := definition(row[1])
		require.Equal(t, def.fallback, row[2], "the default of %s", row[1])
		for _, choice := range def.choices {
			require.Contains(t, row[3], "`"+choice+"`", row[1])
		}
	}
	require.ElementsMatch(t, names(Run), listed)
}
