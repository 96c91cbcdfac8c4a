package report

import (
	"fmt"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
)

// A levelRow sums up one level of a run that gives every node a community.
type levelRow struct {
	Level, Communities, Modularity string
	Smallest, Median, Largest      string // They are sizes.
	Alone                          string // It counts the communities of one node.
	Changed                        string // It counts those that are new or have other members. It is empty for a file.
	Captions                       string // It names the largest communities.
}

// levelRows returns the finest level first.
func (r Run) levelRows() []levelRow {
	levels := make([][]finding.Parent, len(r.Levels))
	for i := 0; i < len(r.Communities) && len(levels) > 0; i++ {
		c := &r.Communities[i]
		own := finding.Parent{Size: c.Size, DisplayName: c.DisplayName}
		if c.News != nil {
			own.Change = c.Change
		}
		levels[0] = append(levels[0], own)
	}
	for _, parent := range r.Parents {
		levels[parent.Level] = append(levels[parent.Level], parent)
	}
	var rows []levelRow
	for i, communities := range levels {
		if len(communities) > 0 {
			rows = append(rows, sumUp(i, r.Levels[i].Modularity, communities))
		}
	}
	return rows
}

func sumUp(level int, modularity float64, communities []finding.Parent) levelRow {
	slices.SortStableFunc(communities, func(a, b finding.Parent) int { return b.Size - a.Size })
	var alone, changed int
	var captions []string
	for i, c := range communities {
		if c.Size == 1 {
			alone++
		}
		if c.Change != finding.Same {
			changed++
		}
		if i < mostCaptions {
			captions = append(captions, fmt.Sprintf("%s (%s)", console.Safe(c.DisplayName), console.Count(c.Size)))
		}
	}
	row := levelRow{
		Level: console.Count(level), Communities: console.Count(len(communities)), Modularity: fmt.Sprintf("%.3f", modularity),
		Smallest: console.Count(communities[len(communities)-1].Size), Median: console.Count(communities[len(communities)/2].Size),
		Largest: console.Count(communities[0].Size), Alone: console.Count(alone), Captions: strings.Join(captions, "; "),
	}
	if communities[0].Change != "" {
		row.Changed = console.Count(changed)
	}
	return row
}

const mostCaptions = 3

func writeLevels(out *strings.Builder, run Run) {
	var rows [][]string
	for _, l := range run.levelRows() {
		rows = append(rows, []string{l.Level, l.Communities, l.Modularity, l.Smallest, l.Median, l.Largest, l.Alone, l.Changed})
	}
	var columns []console.Column
	for _, title := range []string{"LEVEL", "COMMUNITIES", "MODULARITY", "SMALLEST", "MEDIAN", "LARGEST", "ALONE", "NEW OR CHANGED"} {
		columns = append(columns, console.Column{Title: title, Right: true})
	}
	writeSection(out, columns, rows)
}
