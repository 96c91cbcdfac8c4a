package job

import (
	"context"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/internal/planning"
)

type hierarchy struct{}

func (s scope) divide(ctx context.Context, in input, p past, found solution) (solution, error) {
	panic(0)
}
func (s scope) divideWithout(ctx context.Context, in input, found solution) (solution, error) {
	panic(0)
}
func (h *hierarchy) lists(in input, l []core.Community, top int) planning.Lists { panic(0) }
func (h *hierarchy) summary() []report.Level                                    { panic(0) }
func (s scope) adviseOnDivision(in input, found solution)                       {}
