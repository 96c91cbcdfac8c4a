package report

import (
	"fmt"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
)

// A pathDrawing shows how a suspect is linked to the known cases. The suspect is at the top,
// and each step toward a case is a row that lies further to the right.
type pathDrawing struct {
	Height int
	Steps  []pathStep
}

type pathStep struct {
	X, Y         int
	Line         string // It leads here from the step before.
	Name, Status string
}

const (
	stepRight, stepDown = 22, 28
	// mostPathDrawings is how many suspects get a drawing.
	mostPathDrawings = 200
)

// drawPaths returns nil if no known case is near the suspect.
func drawPaths(s finding.Suspect, name string) *pathDrawing {
	if len(s.Paths) == 0 {
		return nil
	}
	root := pathStep{X: stepRight / 2, Y: stepDown / 2, Name: shorten(name), Status: statusSuspect}
	d := &pathDrawing{Steps: []pathStep{root}}
	extend := func(from pathStep, name, status string) pathStep {
		next := pathStep{X: from.X + stepRight, Y: root.Y + stepDown*len(d.Steps), Name: shorten(console.Safe(name)), Status: status}
		next.Line = fmt.Sprintf("M%d %dV%dH%d", from.X, from.Y, next.Y, next.X)
		d.Steps = append(d.Steps, next)
		return next
	}
	for i, path := range s.Paths {
		last := root
		if i == 0 && s.Shared != "" {
			last = extend(last, s.Shared, "link")
		}
		for _, between := range path[:len(path)-1] {
			last = extend(last, between, "")
		}
		extend(last, path[len(path)-1], statusCase)
	}
	d.Height = stepDown * len(d.Steps)
	return d
}
