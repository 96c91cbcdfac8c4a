package report

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
)

// mostOutlines is how many groups can be outlined before the outlines pile up.
const mostOutlines = 3

// The height of a group's box, and of the line of small print below it, in pixels.
const boxHeight, noteHeight = 20, 12

// palette colors the groups. The members' blue is not in it.
var palette = []string{"#c2410c", "#1f7a45", "#7e46b8", "#0b7f88", "#b8327d", "#8a6a00", "#b42335", "#5b6470"}

// A group is a hyperedge that is drawn as a node of its own: a box with its name,
// or with a letter if it has none.
type group struct {
	Name, Title, Color string
	Note               string // how many members are inside, unless all are
	Members            string // listed below the drawing if it has no name
	X, Y, Left, Width  float64
	Outline, Spokes    string
	Popular            bool
}

// A swatch tells which color a kind of hyperedge has.
type swatch struct{ Kind, Color string }

// popular reports whether most of the hyperedge lies outside the community.
func (l drawnLink) popular() bool { return l.Outside > l.inside() }

// describe gives a link's name and figures in full.
func (l drawnLink) describe() string {
	text := fmt.Sprintf("%s of its %s members inside, weight %s", console.Count(l.inside()), console.Count(l.size()), number(l.Weight))
	if l.Name != "" {
		text = finding.Evidence{Kind: l.Kind, Name: l.Name}.Title() + ": " + text
	}
	return console.Safe(text)
}

// colors returns the color of each link: by kind if there are several kinds, which
// the swatches then list, and otherwise by turns.
func colors(links []drawnLink) (each []string, swatches []swatch) {
	var kinds []string
	for _, link := range links {
		kinds = append(kinds, link.Kind)
	}
	kinds = slices.Compact(slices.Sorted(slices.Values(kinds)))
	for i, link := range links {
		if len(kinds) > 1 {
			i = slices.Index(kinds, link.Kind)
		}
		each = append(each, palette[i%len(palette)])
	}
	for i, kind := range kinds {
		if kind != "" && len(kinds) > 1 {
			swatches = append(swatches, swatch{console.Safe(kind), palette[i%len(palette)]})
		}
	}
	return each, swatches
}

// addGroups returns the room that each group's box needs.
func (d *drawing) addGroups(links []drawnLink) (sizes []r2.Vec) {
	var color []string
	color, d.Kinds = colors(links)
	for i, link := range links {
		g := group{Name: shorten(console.Safe(link.Name)), Title: link.describe(), Color: color[i], Popular: link.popular()}
		if link.Name == "" {
			names := make([]string, len(link.Members))
			for i, m := range link.Members {
				names[i] = d.Dots[m].Name
			}
			g.Name, g.Members = string(rune('A'+i)), strings.Join(names, ", ")
		}
		g.Width = float64(columnWidth*console.Width(g.Name) + 14)
		g.Left = -g.Width / 2
		size := r2.Vec{X: g.Width + 8, Y: boxHeight + 8}
		if link.partial() {
			g.Note = console.Count(link.inside()) + " of " + console.Count(link.size())
			size.Y += 2 * noteHeight
		}
		d.Groups, sizes = append(d.Groups, g), append(sizes, size)
	}
	return sizes
}

// placeGroups puts the boxes at their centers, once the dots have their places.
func (d *drawing) placeGroups(links []drawnLink, centers []r2.Vec) {
	for i, link := range links {
		g := &d.Groups[i]
		g.X, g.Y, g.Spokes = round(centers[i].X), round(centers[i].Y), d.spokes(link, centers[i])
		if len(links) <= mostOutlines && !g.Popular {
			// Each group has its own padding, so that outlines never coincide.
			g.Outline = outline(hull(append(d.points(link), centers[i])), maxRadius+8+4*float64(i))
		}
	}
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
