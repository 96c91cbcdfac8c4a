package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"densejob/internal/console"
)

// These limits keep a drawing legible, and bound the time that it takes.
const (
	maxDrawnMembers = 250
	maxEdgePins     = 3000
	maxGroupPins    = 600
	maxNameColumns  = 22
)

// Lengths in pixels, which agree with the style sheet.
const (
	minRadius, maxRadius = 3, 10
	letterWidth          = 7
	boxHeight            = 2*maxRadius + 18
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

// draw lays out c. In a hypergraph the strongest links are shown as groups.
func draw(c Community, isHypergraph bool) *drawing {
	shown := c.byContribution()[:min(len(c.Members), maxDrawnMembers)]
	maxPins, groups := maxEdgePins, 0
	if isHypergraph {
		maxPins = min(maxGroupPins, 8*len(shown))
	}
	links := strongest(restrict(c.Links, shown, len(c.Members)), len(shown), maxPins)
	if isHypergraph {
		groups = min(len(links), len(palette))
	}

	d := &drawing{Caption: caption(c, len(shown), len(links), groups)}
	sizes := d.addDots(c, shown)
	positions := arrange(len(shown), links, groups)
	canvas := spread(positions, sizes)
	d.Width, d.Height = int(canvas.X)+2*margin, int(canvas.Y)+2*margin
	for i := range positions {
		positions[i] = r2.Add(positions[i], r2.Vec{X: margin, Y: margin - maxRadius/2})
		dot := &d.Dots[i]
		dot.X, dot.Y = round(positions[i].X), round(positions[i].Y)
		dot.NameY = round(dot.Y + dot.Radius + 12)
	}
	d.addLinks(links, groups, positions)
	return d
}

// addDots returns the room that each dot needs with its name.
func (d *drawing) addDots(c Community, shown []int) []r2.Vec {
	sizes := make([]r2.Vec, len(shown))
	for i, m := range shown {
		name := console.Truncate(console.Safe(c.label(m)), maxNameColumns)
		d.Dots = append(d.Dots, dot{
			Name: name, Title: c.describe(m),
			Radius: round(max(minRadius, maxRadius*math.Sqrt(c.share(m, shown[0])))),
		})
		sizes[i] = r2.Vec{X: float64(max(2*maxRadius, letterWidth*console.Width(name)) + 8), Y: boxHeight}
	}
	return sizes
}

func (d *drawing) addLinks(links []Link, groups int, positions []r2.Vec) {
	heaviest := 0.0
	for _, link := range links {
		heaviest = max(heaviest, link.Weight)
	}
	// The more lines there are, the fainter each must be for names to stand out.
	ink := min(1, 7/math.Sqrt(float64(len(links))))
	if groups > 0 {
		ink *= 0.5
	}
	for i, link := range links {
		points := make([]r2.Vec, len(link.Members))
		for j, m := range link.Members {
			points[j] = positions[m]
		}
		path := spokes(points)
		for _, m := range link.Members {
			d.Dots[m].Links += path
		}
		if i < groups {
			d.addGroup(link, points)
			continue
		}
		share := 0.0
		if heaviest > 0 {
			share = math.Sqrt(link.Weight / heaviest)
		}
		d.Lines = append(d.Lines, line{path, round(0.6 + (0.5+1.5*ink)*share), round(ink * (0.3 + 0.4*share)), link.Partial})
	}
}

func (d *drawing) addGroup(link Link, points []r2.Vec) {
	names := make([]string, len(link.Members))
	for i, m := range link.Members {
		names[i] = d.Dots[m].Name
	}
	n, center := len(d.Groups), centroid(points)
	d.Groups = append(d.Groups, group{
		Letter: string(rune('A' + n)), Color: palette[n], X: round(center.X), Y: round(center.Y),
		// Each group has its own padding, so that outlines never coincide.
		Outline: outline(hull(points), maxRadius+5+2*float64(n)), Spokes: spokes(points),
		Weight: number(link.Weight), Members: strings.Join(names, ", "), Partial: link.Partial,
	})
}

// spokes is a line between two points, or from the center of more to each.
func spokes(points []r2.Vec) string {
	center := points[0]
	if len(points) > 2 {
		center = centroid(points)
	}
	var path strings.Builder
	for _, p := range points {
		if p != center {
			fmt.Fprintf(&path, "M%.0f %.0fL%.0f %.0f", center.X, center.Y, p.X, p.Y)
		}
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

func caption(c Community, members, links, groups int) string {
	text, noun := "A larger dot contributes more, and a thicker line weighs more.", "edges"
	if groups > 0 {
		text = "A larger dot contributes more. The heaviest hyperedges are outlined, with spokes to their members; " +
			"others are gray, and dashed if they reach outside the community."
		noun = "hyperedges"
	}
	if members < len(c.Members) {
		text += fmt.Sprintf(" Only the %d members that contribute most are drawn.", members)
	}
	if links < len(c.Links) {
		text += fmt.Sprintf(" Of %s %s, %s are drawn: the heaviest, and those that connect the members.",
			console.Count(len(c.Links)), noun, console.Count(links))
	}
	return text
}

func round(x float64) float64 { return math.Round(100*x) / 100 }
