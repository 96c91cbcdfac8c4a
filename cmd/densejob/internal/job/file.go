package job

import (
	"context"
	"io"

	"densejob/cmd/densejob/internal/report"
	"densejob/config"
	"densejob/finding"
	"densejob/loader"
	"densejob/store"
)

// FileSource returns the file that the settings select.
func FileSource(s *config.Settings, stdin io.Reader) loader.FileSource {
	return loader.FileSource{
		Path: s.Input, Stdin: stdin, Format: s.Format, Columns: s.Columns,
		Separator: s.Separator, Decimal: s.Decimal, NodeWeight: s.NodeWeight,
	}
}

func (j *Job) runOnFile(ctx context.Context, run *report.Run) error {
	r := j.newScopeRun(store.Scope{Job: j.Settings.Job})
	err := r.load(ctx, "bytes", func(rules loader.Rules) (*loader.Graph, error) {
		return loader.File(ctx, FileSource(j.Settings, j.Stdin), rules)
	})
	if err != nil {
		return err
	}
	if err := r.solve(ctx); err != nil {
		return err
	}
	if err := r.explain(ctx, func() ([][]finding.Evidence, error) { return r.namedInFile(ctx) }); err != nil {
		return err
	}
	run.Outcome, run.Communities = r.outcome, r.communities
	return nil
}
