package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"densejob/cmd/densejob/internal/console"
)

// These limits keep a drawing legible, and bound the time that it takes.
const (
	maxDrawnMembers  = 250
	maxEdgePins      = 3000
	maxHyperedgePins = 700
	minNameColumns   = 6
	maxNameColumns   = 22
)

// Lengths in pixels, which agree with the style sheet.
const (
	minRadius, maxRadius = 3, 10
	columnWidth          = 7
	nameHeight           = 16
	margin               = 32
)

// drawing is a community laid out for the page's template. Paths are SVG path
// data.
type drawing struct {
	Width, Height int
	Dots          []dot
	Lines         []line
	Groups        []group
	Grid          *grid // if set, it stands in place of the dots, lines and groups
	Kinds         []swatch
	Caption       string
}

type dot struct {
	X, Y, Radius, NameY float64
	Name, Title, Status string
	Links               string // a path to highlight under the pointer
	Attached            bool
}

// line is a link that is not shown as a group.
type line struct {
	Path           string
	Width, Opacity float64
	Partial        bool
}

// draw lays out c, which has at least one member.
func draw(c community, isHypergraph bool) *drawing {
	shown := c.order[:min(len(c.Members), maxDrawnMembers)]
	links := restrict(c.Links, shown, len(c.Members))
	groups := prioritize(links)
	if d := drawGrid(c, shown, links, groups); d != nil {
		return d
	}
	maxPins := maxEdgePins
	if isHypergraph {
		maxPins = min(maxHyperedgePins, 20+6*len(shown))
	}
	links = thin(links, groups, len(shown), maxPins)

	d := new(drawing)
	sizes := append(d.addDots(c, shown), d.addGroups(links[:groups])...)
	positions := arrange(len(shown), links, groups)
	canvas := spread(positions, sizes)
	d.Width, d.Height = int(canvas.X)+2*margin, int(canvas.Y)+2*margin
	for i := range positions {
		positions[i] = r2.Add(positions[i], r2.Vec{X: margin, Y: margin})
	}
	for i := range d.Dots {
		dot := &d.Dots[i]
		dot.X, dot.Y = round(positions[i].X), round(positions[i].Y-nameHeight/2)
		dot.NameY = round(dot.Y + dot.Radius + 12)
	}
	d.placeGroups(links[:groups], positions[len(shown):])
	d.addLines(links[groups:])
	d.Caption = d.legend() + leftOut(c, len(shown), len(links), isHypergraph) + " Point at a member to see its links."
	return d
}

// addDots returns the room that each dot needs with its name.
func (d *drawing) addDots(c community, shown []int) []r2.Vec {
	sizes := make([]r2.Vec, len(shown))
	for i, m := range shown {
		name := shorten(console.Safe(c.label(m)))
		d.Dots = append(d.Dots, dot{
			Name: name, Title: c.describe(m), Status: c.mark(m), Attached: c.isAttached(m),
			Radius: round(max(minRadius, maxRadius*math.Sqrt(c.share(m)))),
		})
		sizes[i] = r2.Vec{X: float64(columnWidth*max(minNameColumns, console.Width(statusSymbols[c.mark(m)]+name)) + 8), Y: 2*maxRadius + nameHeight}
	}
	return sizes
}

// shorten cuts the middle out of a long name, since account numbers and element
// ids differ only at their ends.
func shorten(name string) string {
	if console.Width(name) <= maxNameColumns {
		return name
	}
	letters := []rune(name)
	end := string(letters[max(0, len(letters)-maxNameColumns/3):])
	return console.Truncate(name, maxNameColumns-console.Width(end)) + end
}

func (d *drawing) addLines(links []drawnLink) {
	degree, heaviest := degrees(links, len(d.Dots)), math.SmallestNonzeroFloat64
	for _, link := range links {
		heaviest = max(heaviest, link.Weight)
	}
	// Lines fade behind groups, when they are many, and where they crowd around
	// their members, so that names stand out.
	overall := min(1, math.Sqrt(400/float64(len(links))))
	if len(d.Groups) > 0 && len(links) > len(d.Dots) {
		overall *= 0.75
	}
	for _, link := range links {
		crowd := len(links)
		for _, m := range link.Members {
			crowd = min(crowd, degree[m])
		}
		ink, share := overall*min(1, 2/math.Sqrt(float64(crowd))), math.Sqrt(link.Weight/heaviest)
		d.Lines = append(d.Lines, line{
			Path: d.spokes(link, centroid(d.points(link))), Partial: link.partial(),
			Width: round(0.6 + 1.6*ink*share), Opacity: round(ink * (0.45 + 0.2*share)),
		})
	}
}

func (d *drawing) points(link drawnLink) []r2.Vec {
	points := make([]r2.Vec, len(link.Members))
	for i, m := range link.Members {
		points[i] = r2.Vec{X: d.Dots[m].X, Y: d.Dots[m].Y}
	}
	return points
}

// spokes returns a line from center to each member. Each of their dots gets it too.
func (d *drawing) spokes(link drawnLink, center r2.Vec) string {
	var path strings.Builder
	for _, p := range d.points(link) {
		fmt.Fprintf(&path, "M%.0f %.0fL%.0f %.0f", center.X, center.Y, p.X, p.Y)
	}
	for _, m := range link.Members {
		d.Dots[m].Links += path.String()
	}
	return path.String()
}

// legend says what the marks of the drawing mean.
func (d *drawing) legend() string {
	text := "A dot is a member, and larger if it is more central."
	if len(d.Groups) == 0 {
		text += " A thicker line weighs more."
	} else {
		text += " A box is a hyperedge, with a line to each member that shares it."
		if len(d.Lines) > 0 {
			text += " Gray lines are weaker or unnamed hyperedges."
		}
	}
	if slices.ContainsFunc(d.Groups, func(g group) bool { return g.Popular }) {
		text += " A pale box is a popular one that lies mostly outside the community."
	}
	if slices.ContainsFunc(d.Lines, func(l line) bool { return l.Partial }) {
		text += " Dashed ones reach outside the community."
	}
	return text
}

// leftOut says what a drawing of so many members and links lacks.
func leftOut(c community, members, links int, isHypergraph bool) (text string) {
	noun := "edges"
	if isHypergraph {
		noun = "hyperedges"
	}
	if c.attached != nil {
		text += " Members outside the core are in gray italics, and their dots hollow."
	}
	if members < len(c.Members) {
		text += fmt.Sprintf(" Only the %d members that are most central are drawn.", members)
	}
	if links < len(c.Links) {
		text += fmt.Sprintf(" Of %s %s, %s are drawn: the strongest, and those that connect the members.",
			console.Count(len(c.Links)), noun, console.Count(links))
	}
	return text
}

func round(x float64) float64 { return math.Round(100*x) / 100 }
