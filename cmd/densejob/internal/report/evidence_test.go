package report

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/finding"
)

func TestNamesOfHyperedgesStayText(t *testing.T) {
	const name, kind = "=<script>\x1b[2J", `"><img src=x>`
	for _, count := range []int{1, 20} { // outlined, and as nodes
		c := linked(count + 2)
		var named []finding.Evidence
		for i := range count {
			named = append(named, finding.Evidence{Name: name, Kind: strings.Repeat(kind, i%2), Weight: 1, Size: 3, Members: c.Members[i : i+3]})
		}
		c.Explain(named)
		run := Run{Communities: []finding.Finding{c}}
		page := htmlPage(t, run)
		texts, attributes := elements(t, page)
		assert.Equal(t, []string{script}, texts["script"])
		assert.Empty(t, attributes["src"])
		assert.Contains(t, texts["text"], `=<script>\x1b[2J`)
		assert.NotContains(t, page+written(t, "table", run)+written(t, "json", run), "\x1b")
		rows, err := csv.NewReader(strings.NewReader(written(t, "csv", run))).ReadAll()
		require.NoError(t, err)
		assert.True(t, strings.HasPrefix(rows[1][slices.Index(csvHeader, "evidence")], "'="))
	}
}
