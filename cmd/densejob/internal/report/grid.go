package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/console"
)

// memberColor agrees with the style sheet.
const memberColor = "#1f5fa8"

// crowded is the number of lines for each node from which two sides are clearer as
// a grid. Beyond two, the lines between them cannot help crossing.
const crowded = 2

// The side of a grid's cell, in pixels. The least still fits a line of text.
const minCell, maxCell = 14, 26

// A grid shows what links two sides, one in its rows and the other in its columns.
type grid struct {
	Left, Top     int
	Rows, Columns []heading
	Blank         string // a path of all cells
	Marks         []mark
}

type heading struct {
	Name, Title, Color string
	Status             string
	At                 int // the middle of its row or column
	Attached           bool
}

// A mark is the filled cells of one color and shade, as a path.
type mark struct {
	Path, Color string
	Opacity     float64
}

// A cell links a row to a column.
type cell struct {
	row, column int
	share       float64 // of the greatest weight
}

// drawGrid returns nil unless the community has two sides with many links between
// them: its members and its named hyperedges, or two sets of its members.
func drawGrid(c community, shown []int, links []drawnLink, groups int) *drawing {
	members := make([]heading, len(shown))
	for i, m := range shown {
		members[i] = heading{Name: shorten(console.Safe(c.label(m))), Title: c.describe(m), Color: memberColor, Status: c.mark(m), Attached: c.isAttached(m)}
	}
	if groups > 0 && links[0].Name != "" {
		d := sharingGrid(members, links[:groups])
		if d != nil {
			d.Caption += leftOut(c, len(shown), len(c.Links), true)
			if others := len(c.Links) - groups; others > 0 {
				d.Caption += fmt.Sprintf(" Not shown: %s, weaker or unnamed.", plural(others, "hyperedge"))
			}
		}
		return d
	}
	d := twoSidedGrid(members, links)
	if d != nil {
		d.Caption += leftOut(c, len(shown), len(c.Links), false)
	}
	return d
}

// sharingGrid has a row for each member and a column for each hyperedge.
func sharingGrid(members []heading, links []drawnLink) *drawing {
	var columns []heading
	var cells []cell
	color, kinds := colors(links)
	rows, rowOf, degree := []heading(nil), make([]int, len(members)), degrees(links, len(members))
	for m, member := range members {
		if degree[m] > 0 {
			rowOf[m], rows = len(rows), append(rows, member)
		}
	}
	for i, link := range links {
		column, share := heading{Name: shorten(console.Safe(link.Name)), Title: link.describe(), Color: memberColor}, 1.0
		if kinds != nil {
			column.Color = color[i]
		}
		if link.popular() {
			share = 0
		}
		for _, m := range link.Members {
			cells = append(cells, cell{rowOf[m], i, share})
		}
		columns = append(columns, column)
	}
	if len(cells) <= crowded*(len(members)+len(columns)) {
		return nil
	}
	d := layOutGrid(rows, columns, cells)
	d.Kinds, d.Caption = kinds, "Each row is a member and each column a hyperedge, the strongest first. A cell is filled if the member "+
		"is in it, and pale if the hyperedge is a popular one that lies mostly outside the community."
	if len(rows) < len(members) {
		d.Caption += fmt.Sprintf(" No row is drawn for %s in none of these.", plural(len(members)-len(rows), "member"))
	}
	return d
}

// twoSidedGrid has the larger side in its rows.
func twoSidedGrid(members []heading, links []drawnLink) *drawing {
	if len(links) <= crowded*len(members) {
		return nil
	}
	side, degree := twoSides(len(members), links), degrees(links, len(members))
	if side == nil {
		return nil
	}
	var headings [2][]heading
	position := make([]int, len(members))
	for m, member := range members {
		if degree[m] > 0 {
			position[m], headings[side[m]] = len(headings[side[m]]), append(headings[side[m]], member)
		}
	}
	rows := 0
	if len(headings[1]) > len(headings[0]) {
		rows = 1
	}
	greatest := math.SmallestNonzeroFloat64
	for _, link := range links {
		greatest = max(greatest, link.Weight)
	}
	cells := make([]cell, len(links))
	for i, link := range links {
		u, v := link.Members[0], link.Members[1]
		if side[u] != rows {
			u, v = v, u
		}
		cells[i] = cell{position[u], position[v], link.Weight / greatest}
	}
	d, n, m := layOutGrid(headings[rows], headings[1-rows], cells), len(headings[rows]), len(headings[1-rows])
	d.Caption = fmt.Sprintf("The community has two sides: %d members in the rows and %d in the columns, with no link within a side. "+
		"A filled cell is a link, and darker if it weighs more. Of the %s possible links, %s exist.", n, m, console.Count(n*m), console.Count(len(links)))
	return d
}

// twoSides returns each member's side, 0 or 1, if every link is a pair with one
// member on each side. Otherwise it returns nil.
func twoSides(members int, links []drawnLink) []int {
	neighbors := make([][]int, members)
	for _, link := range links {
		if link.size() > 2 {
			return nil
		}
		u, v := link.Members[0], link.Members[1]
		neighbors[u], neighbors[v] = append(neighbors[u], v), append(neighbors[v], u)
	}
	side := slices.Repeat([]int{-1}, members)
	for start := range members {
		if side[start] >= 0 {
			continue
		}
		side[start] = 0
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			for _, v := range neighbors[queue[0]] {
				if side[v] == side[queue[0]] {
					return nil
				}
				if side[v] < 0 {
					side[v], queue = 1-side[queue[0]], append(queue, v)
				}
			}
		}
	}
	return side
}

func layOutGrid(rows, columns []heading, cells []cell) *drawing {
	room := func(headings []heading) (widest int) {
		for _, h := range headings {
			widest = max(widest, columnWidth*console.Width(h.Name))
		}
		return widest + 16
	}
	const roomy = 560 // the side of a grid whose cells need not shrink
	side := max(minCell, min(maxCell, roomy/max(len(rows), len(columns))))
	g := &grid{Left: room(rows), Top: room(columns), Rows: rows, Columns: columns}
	square := func(path *strings.Builder, row, column int) {
		fmt.Fprintf(path, "M%d %dh%d v%[3]dh-%[3]dz", g.Left+side*column+1, g.Top+side*row+1, side-2)
	}
	var blank strings.Builder
	for row := range rows {
		rows[row].At = g.Top + side*row + side/2
		fmt.Fprintf(&blank, "M%d %dh%d v%dh-%[3]dz", g.Left+1, g.Top+side*row+1, side*len(columns)-2, side-2)
	}
	for column := range columns {
		columns[column].At = g.Left + side*column + side/2
	}
	// One path for each look keeps the page small.
	const shades, palest = 3, 0.3
	paths := map[mark]*strings.Builder{}
	for _, c := range cells {
		look := mark{Color: columns[c.column].Color, Opacity: round(palest + (1-palest)*math.Round(shades*math.Sqrt(c.share))/shades)}
		if paths[look] == nil {
			paths[look], g.Marks = new(strings.Builder), append(g.Marks, look)
		}
		square(paths[look], c.row, c.column)
	}
	for i, look := range g.Marks {
		g.Marks[i].Path = paths[look].String()
	}
	g.Blank = blank.String()
	// The columns' names lean to the right.
	return &drawing{Grid: g, Width: g.Left + side*len(columns) + g.Top/2, Height: g.Top + side*len(rows) + 4}
}
