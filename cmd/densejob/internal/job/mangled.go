package job

import (
	"context"
	"encoding/json"

	"densejob/config"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// checkWrittenNames refuses to write under a name that has arrived mangled. A job that
// already has a result under that very name goes on, with a warning.
func (j *Job) checkWrittenNames(ctx context.Context, db *graphdb.DB) error {
	s := j.Settings
	for _, name := range []string{"job", "label", "write-property"} {
		problem := s.Mangled(name)
		if problem == "" {
			continue
		}
		inUse, err := hasRunWith(ctx, db, s, name)
		if err != nil {
			return err
		}
		if !inUse {
			return fault.New(fault.ErrSettings, problem)
		}
		j.Console.Log.Warn().Msg(problem + "; the job goes on, since it already has a result under that name")
	}
	return nil
}

// hasRunWith reports whether the job has a run on which a setting had its present value.
func hasRunWith(ctx context.Context, db *graphdb.DB, s *config.Settings, name string) (bool, error) {
	rows, err := db.Query(ctx, `MATCH (run:DenseRun {job: $job}) RETURN DISTINCT run.settings`, graphdb.Params{"job": s.Job})
	for _, row := range rows {
		var earlier map[string]string
		_ = json.Unmarshal([]byte(row.At(0).String()), &earlier) // a Go program may store any text there
		if name == "job" || earlier[name] == s.Record()[name] {
			return true, nil
		}
	}
	return false, err
}
