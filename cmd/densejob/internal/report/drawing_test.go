package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"densejob/finding"
)

// sharing returns a community in which each of some devices is shared by a run of members.
func sharing(members, devices, size int) finding.Finding {
	c := linked(members)
	var named []finding.Evidence
	for i := range devices {
		named = append(named, finding.Evidence{Name: fmt.Sprint("d", i), Kind: "Device", Weight: 1, Size: size, Members: c.Members[i : i+size]})
	}
	c.Explain(named)
	return c
}

func TestNamedHyperedgesAreOutlinedOnlyWhileTheyAreFew(t *testing.T) {
	for devices, outlines := range map[int]int{mostOutlines: mostOutlines, 12: 0} {
		page := htmlPage(t, Run{Communities: []finding.Finding{sharing(devices+2, devices, 3)}})
		texts, _ := elements(t, page)
		assert.Equal(t, outlines, strings.Count(page, `class="outline"`))
		assert.Len(t, texts["rect"], devices)
		assert.Contains(t, texts["text"], fmt.Sprint("d", devices-1))
		assert.Subset(t, texts["td"], []string{"Device d0", "3 of 3"})
	}
}

func filledCells(g *grid) (count int) {
	for _, m := range g.Marks {
		count += strings.Count(m.Path, "M")
	}
	return count
}

func TestCrowdedSharingIsAGrid(t *testing.T) {
	g := draw(present(sharing(20, 10, 9)), true).Grid
	require.NotNil(t, g)
	assert.Equal(t, []int{18, 10, 90}, []int{len(g.Rows), len(g.Columns), filledCells(g)}, "two members share nothing, and get no row")
}

func TestATwoSidedBlockIsAGrid(t *testing.T) {
	var pairs [][]int
	for product := range 5 {
		for user := 5; user < 13; user++ {
			pairs = append(pairs, []int{product, user})
		}
	}
	d := draw(present(linked(13, pairs[1:]...)), false)
	require.NotNil(t, d.Grid)
	assert.Equal(t, []int{8, 5, 39}, []int{len(d.Grid.Rows), len(d.Grid.Columns), filledCells(d.Grid)})
	assert.Contains(t, d.Caption, "Of the 40 possible links, 39 exist")
	// The two ends of the missing link are the least central, so its cell is the last.
	row, column := d.Grid.Rows[7], d.Grid.Columns[4]
	assert.Equal(t, []string{"member 5", "member 0"}, []string{row.Name, column.Name})
	corner := func(x, y int) string { return fmt.Sprintf("M%d %dh", x-maxCell/2+1, y-maxCell/2+1) }
	assert.NotContains(t, d.Grid.Marks[0].Path, corner(column.At, row.At))
	assert.Contains(t, d.Grid.Marks[0].Path, corner(column.At-maxCell, row.At))

	assert.Nil(t, draw(present(linked(13, append(pairs, []int{5, 6})...)), false).Grid, "a grid would hide the link within a side")
}
