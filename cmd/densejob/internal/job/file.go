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
	r, err := j.newScope(nil, store.Scope{Job: j.Settings.Job}).run(ctx, nil)
	run.Outcome, run.Communities, run.Suspects = r.Outcome, r.Communities, r.Suspects
	return err
}
