package job

import (
	"context"
	"io"

	"densejob/cmd/densejob/internal/report"
	"densejob/config"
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
	if err := r.loadFile(ctx); err != nil {
		return err
	}
	if err := r.find(ctx, nil); err != nil {
		return err
	}
	run.Outcome, run.Communities, run.Suspects = r.outcome, r.communities, r.suspects
	return nil
}

func (r *scopeRun) loadFile(ctx context.Context) error {
	return r.load(ctx, "bytes", func(rules loader.Rules) (*loader.Graph, error) {
		return loader.File(ctx, FileSource(r.Settings, r.Stdin), rules)
	})
}
