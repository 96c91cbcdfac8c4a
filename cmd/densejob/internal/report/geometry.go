package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	// maxCanvasWidth is the widest drawing, in pixels, that the page shows
	// unscaled.
	maxCanvasWidth = 1120
	// roomyArea fills the space beside the list of members. Fifteen members get
	// it however short their names, as their links need the room.
	roomyArea  = 700 * 460
	relaxSteps = 500
)

// spread turns the positions from arrange into pixels on a canvas where boxes
// of the given sizes, centered on them, do not overlap. It returns the canvas's
// size. Gonum's layouts treat nodes as points, so names need this step.
func spread(positions, sizes []r2.Vec) r2.Vec {
	area := 0.0
	for _, size := range sizes {
		area += size.X * size.Y
	}
	// A few members can afford more air than many.
	area *= 2.2 + 12/math.Sqrt(float64(len(sizes))+10)
	area = max(area, min(roomyArea, roomyArea*float64(len(sizes))/15))
	width := min(math.Sqrt(1.5*area), maxCanvasWidth)
	canvas := r2.Vec{X: width, Y: area / width}

	turn(positions, canvas.X >= canvas.Y)
	stretch(positions, canvas)
	for range relaxSteps {
		confine(positions, sizes, canvas)
		if !relax(positions, sizes) {
			break
		}
	}
	confine(positions, sizes, canvas)
	canvas.Y = settle(positions, sizes)
	return canvas
}

// turn rotates positions so that their longest axis is level, or else upright.
func turn(positions []r2.Vec, level bool) {
	center := centroid(positions)
	var xx, xy, yy float64
	for _, p := range positions {
		d := r2.Sub(p, center)
		xx, xy, yy = xx+d.X*d.X, xy+d.X*d.Y, yy+d.Y*d.Y
	}
	angle := -math.Atan2(2*xy, xx-yy) / 2
	if !level {
		angle += math.Pi / 2
	}
	for i, p := range positions {
		positions[i] = r2.Rotate(p, angle, center)
	}
}

// stretch makes positions fill the canvas.
func stretch(positions []r2.Vec, canvas r2.Vec) {
	low, high := positions[0], positions[0]
	for _, p := range positions {
		low = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}
		high = r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	// A layout that is nearly a line stays one.
	span := r2.Sub(high, low)
	least := max(span.X, span.Y, 1e-9) / 3
	middle := r2.Scale(0.5, r2.Add(low, high))
	for i, p := range positions {
		positions[i] = r2.Vec{
			X: canvas.X * (0.5 + (p.X-middle.X)/max(span.X, least)),
			Y: canvas.Y * (0.5 + (p.Y-middle.Y)/max(span.Y, least)),
		}
	}
}

// confine moves boxes that stick out back onto the canvas.
func confine(positions, sizes []r2.Vec, canvas r2.Vec) {
	for i, p := range positions {
		half := r2.Scale(0.5, sizes[i])
		positions[i] = r2.Vec{X: max(half.X, min(canvas.X-half.X, p.X)), Y: max(half.Y, min(canvas.Y-half.Y, p.Y))}
	}
}

// relax pushes overlapping boxes apart along the line between them, which
// keeps their arrangement, and reports whether there were any.
func relax(positions, sizes []r2.Vec) bool {
	moved := false
	for i := range positions {
		for j := range i {
			offset, reach := r2.Sub(positions[i], positions[j]), r2.Scale(0.5, r2.Add(sizes[i], sizes[j]))
			if !overlap(offset, reach) {
				continue
			}
			if offset.Y == 0 {
				offset.Y = 1 // or a row along the border could never break up
			}
			const slack = 1.02 // a little more than needed, so that the pushing ends
			factor := slack * min(reach.X/math.Abs(offset.X), reach.Y/math.Abs(offset.Y))
			push := r2.Scale((factor-1)/2, offset)
			positions[i], positions[j] = r2.Add(positions[i], push), r2.Sub(positions[j], push)
			moved = true
		}
	}
	return moved
}

// settle removes the overlaps that remain: from the top down, each box sinks
// until it is clear of those before it. It returns the height of the result.
func settle(positions, sizes []r2.Vec) float64 {
	order := identity(len(positions))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(positions[i].Y, positions[j].Y) })
	height := 0.0
	for n, i := range order {
		// A box sinks past another at most once, so this loop ends.
		for sank := true; sank; {
			sank = false
			for _, j := range order[:n] {
				if reach := r2.Scale(0.5, r2.Add(sizes[i], sizes[j])); overlap(r2.Sub(positions[i], positions[j]), reach) {
					positions[i].Y, sank = positions[j].Y+reach.Y+1, true
				}
			}
		}
		height = max(height, positions[i].Y+sizes[i].Y/2)
	}
	return height
}

func overlap(offset, reach r2.Vec) bool {
	return math.Abs(offset.X) < reach.X && math.Abs(offset.Y) < reach.Y
}

// identity returns the numbers from 0 to n-1.
func identity(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func centroid(points []r2.Vec) r2.Vec {
	var sum r2.Vec
	for _, p := range points {
		sum = r2.Add(sum, p)
	}
	return r2.Scale(1/float64(len(points)), sum)
}

// hull returns the corners of the convex hull of two or more points, by
// Andrew's monotone chain.
func hull(points []r2.Vec) []r2.Vec {
	points = slices.SortedFunc(slices.Values(points), func(a, b r2.Vec) int {
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
	})
	var corners []r2.Vec
	for range 2 {
		var chain []r2.Vec
		for _, p := range points {
			for n := len(chain); n > 1 && r2.Cross(r2.Sub(chain[n-1], chain[n-2]), r2.Sub(p, chain[n-2])) <= 0; n-- {
				chain = chain[:n-1]
			}
			chain = append(chain, p)
		}
		corners = append(corners, chain[:len(chain)-1]...)
		slices.Reverse(points)
	}
	return corners
}
