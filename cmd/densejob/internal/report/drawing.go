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
	letterSize           = 18 // of a group's marker
	margin               = 32
)

// palette colors the hyperedges that are shown as groups.
var palette = []string{"#d1495b", "#2b7bba", "#2e9b57", "#e08a00", "#8a56c2", "#00a0a8", "#d060b0", "#8c6a3c"}

// drawing is a community laid out for the page's template. Paths are SVG path
// data.
type drawing struct {
	Width, Height int
	Dots          []dot
	Lines         []line
	Groups        []group
	Caption       string
}

type dot struct {
	X, Y, Radius, NameY float64
	Name, Title         string
	Links               string // a path to highlight under the pointer
}

// line is a link that is not shown as a group.
type line struct {
	Path           string
	Width, Opacity float64
	Partial        bool
}

type group struct {
	Letter, Color   string
	X, Y            float64
	Outline, Spokes string
	Weight, Members string
	Partial         bool
}

// draw lays out c, which has at least one member.
func draw(c Community, isHypergraph bool) *drawing {
	shown := c.byStanding()[:min(len(c.Members), maxDrawnMembers)]
	maxPins := maxEdgePins
	if isHypergraph {
		maxPins = min(maxHyperedgePins, 20+6*len(shown))
	}
	links := restrict(c.Links, shown, len(c.Members))
	groups := prioritize(links)
	links = thin(links, groups, len(shown), maxPins)

	d := &drawing{Caption: caption(c, len(shown), len(links), isHypergraph)}
	sizes := d.addDots(c, shown)
	positions := arrange(len(shown), links, groups)
	canvas := spread(positions, sizes)
	d.Width, d.Height = int(canvas.X)+2*margin, int(canvas.Y)+2*margin
	for i := range positions {
		positions[i] = r2.Add(positions[i], r2.Vec{X: margin, Y: margin})
		dot := &d.Dots[i]
		dot.X, dot.Y = round(positions[i].X), round(positions[i].Y-nameHeight/2)
		dot.NameY = round(dot.Y + dot.Radius + 12)
	}
	for _, link := range links[:groups] {
		letter := r2.Vec{X: letterSize, Y: letterSize}
		center := freeSpot(centroid(d.points(link)), letter, positions, sizes)
		positions, sizes = append(positions, center), append(sizes, letter)
		d.addGroup(link, center)
	}
	d.addLines(links[groups:])
	return d
}

// addDots returns the room that each dot needs with its name.
func (d *drawing) addDots(c Community, shown []int) []r2.Vec {
	sizes := make([]r2.Vec, len(shown))
	for i, m := range shown {
		name := shorten(console.Safe(c.label(m)))
		d.Dots = append(d.Dots, dot{
			Name: name, Title: c.describe(m),
			Radius: round(max(minRadius, maxRadius*math.Sqrt(c.share(m, shown[0])))),
		})
		sizes[i] = r2.Vec{X: float64(columnWidth*max(minNameColumns, console.Width(name)) + 8), Y: 2*maxRadius + nameHeight}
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

func (d *drawing) addLines(links []Link) {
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

func (d *drawing) addGroup(link Link, center r2.Vec) {
	names := make([]string, len(link.Members))
	for i, m := range link.Members {
		names[i] = d.Dots[m].Name
	}
	n := len(d.Groups)
	d.Groups = append(d.Groups, group{
		Letter: string(rune('A' + n)), Color: palette[n], X: round(center.X), Y: round(center.Y),
		// Each group has its own padding, so that outlines never coincide.
		Outline: outline(hull(append(d.points(link), center)), maxRadius+4+2.5*float64(n)), Spokes: d.spokes(link, center),
		Weight: number(link.Weight), Members: strings.Join(names, ", "), Partial: link.partial(),
	})
}

func (d *drawing) points(link Link) []r2.Vec {
	points := make([]r2.Vec, len(link.Members))
	for i, m := range link.Members {
		points[i] = r2.Vec{X: d.Dots[m].X, Y: d.Dots[m].Y}
	}
	return points
}

// spokes returns a line between a pair, or from center to each of more members.
// Each of their dots gets it too.
func (d *drawing) spokes(link Link, center r2.Vec) string {
	points := d.points(link)
	if len(points) == 2 {
		center, points = points[0], points[1:]
	}
	var path strings.Builder
	for _, p := range points {
		fmt.Fprintf(&path, "M%.0f %.0fL%.0f %.0f", center.X, center.Y, p.X, p.Y)
	}
	for _, m := range link.Members {
		d.Dots[m].Links += path.String()
	}
	return path.String()
}

// outline is the curve at the given distance around a convex hull.
func outline(corners []r2.Vec, padding float64) string {
	var path strings.Builder
	corners = slices.Concat(corners, corners[:2])
	beside := func(side int) r2.Vec {
		along := r2.Unit(r2.Sub(corners[side+1], corners[side]))
		return r2.Scale(padding, r2.Vec{X: along.Y, Y: -along.X})
	}
	start := r2.Add(corners[0], beside(0))
	fmt.Fprintf(&path, "M%.1f %.1f", start.X, start.Y)
	for side := range len(corners) - 2 {
		end, next := r2.Add(corners[side+1], beside(side)), r2.Add(corners[side+1], beside(side+1))
		fmt.Fprintf(&path, "L%.1f %.1fA%g %[3]g 0 0 1 %.1f %.1f", end.X, end.Y, padding, next.X, next.Y)
	}
	return path.String() + "Z"
}

func caption(c Community, members, links int, isHypergraph bool) string {
	text, noun := "A larger dot is a more central member, and a thicker line weighs more.", "edges"
	if isHypergraph {
		text = "A larger dot is a more central member. The strongest groups are outlined, with spokes to their members; " +
			"other hyperedges are gray. Dashed ones reach outside the community."
		noun = "hyperedges"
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
