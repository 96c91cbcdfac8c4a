package report

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
)

func evidenceNames(c Community) (names []string) {
	for _, e := range c.Evidence {
		names = append(names, e.Name)
	}
	return names
}

func TestASmallHyperedgeInsideBeatsAPopularOne(t *testing.T) {
	c := linked(9)
	c.Links = []Link{{Edge: 4, Members: identity(9), Outside: 30, Weight: 1}, {Edge: 5, Members: []int{0, 1}, Weight: 1}}
	assert.Equal(t, []hypergraph.Edge{5, 4}, c.WorthNaming())
	c.Explain([]Evidence{
		{Name: "popular", Weight: 1, Size: 39, Members: c.Members},
		{Name: "pair", Weight: 1, Size: 2, Members: c.Members[:2]},
		{Name: "mostly inside", Weight: 1, Size: 5, Members: c.Members[:4]},
		{Name: "weightless", Size: 3, Members: c.Members[:3]},
	})
	assert.Equal(t, []string{"mostly inside", "pair", "popular"}, evidenceNames(c))
	assert.Equal(t, Evidence{Name: "mostly inside", Weight: 1, Size: 5, Inside: 4, Members: c.Members[:4]}, c.Evidence[0])
	assert.Len(t, c.Links, 3, "a named link takes the place of the unnamed one")
}

func TestRepeatedHyperedgesLeaveRoomForOthers(t *testing.T) {
	var named []Evidence
	for i := range 10 {
		members := linked(12).Members
		named = append(named, Evidence{Name: fmt.Sprint("payment", i), Weight: 9, Size: 2, Members: members[:2]},
			Evidence{Name: fmt.Sprint("device", i), Weight: 1, Size: 2, Members: members[i+1 : i+3]})
	}
	for range 2 {
		c := linked(12)
		c.Explain(named)
		assert.Equal(t, strings.Fields("payment0 payment1 payment2 payment3 device0 device1 device2 device3"), evidenceNames(c))
		slices.Reverse(named)
	}
}

func TestNamesOfHyperedgesStayText(t *testing.T) {
	const name, kind = "=<script>\x1b[2J", `"><img src=x>`
	for _, count := range []int{1, 20} { // outlined, and as nodes
		c := linked(count + 2)
		var named []Evidence
		for i := range count {
			named = append(named, Evidence{Name: name, Kind: strings.Repeat(kind, i%2), Weight: 1, Size: 3, Members: c.Members[i : i+3]})
		}
		c.Explain(named)
		run := Run{Communities: []Community{c}}
		page := htmlPage(t, run)
		texts, attributes := elements(t, page)
		assert.Empty(t, texts["script"])
		assert.Empty(t, attributes["src"])
		assert.Contains(t, texts["text"], `=<script>\x1b[2J`)
		assert.NotContains(t, page+written(t, "table", run)+written(t, "json", run), "\x1b")
		rows, err := csv.NewReader(strings.NewReader(written(t, "csv", run))).ReadAll()
		require.NoError(t, err)
		assert.True(t, strings.HasPrefix(rows[1][slices.Index(csvHeader, "evidence")], "'="))
	}
}
