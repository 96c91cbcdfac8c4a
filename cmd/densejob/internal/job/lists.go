package job

import (
	"context"

	"densejob/cmd/densejob/internal/report"
	"densejob/internal/files/keylist"
)

// readLists reads the keys of the known cases and of the nodes to exclude.
func (j *Job) readLists(ctx context.Context) (err error) {
	s := j.Settings
	if j.known, err = keylist.Read(ctx, "--known-file", s.KnownFile, nil); err != nil {
		return err
	}
	j.excluded, err = keylist.Read(ctx, "--exclude-file", s.ExcludeFile, s.Exclude)
	if err == nil && s.ExcludeFile != "" && j.excluded.FileIsEmpty() {
		j.Console.Log.Warn().Msg("--exclude-file: the file holds no keys, so it leaves out no node; check the export that writes it")
	}
	return err
}

// reportMissingKeys only warns, because a closed account leaves the data and stays on a
// list, and deleting a known hub must not fail a scheduled job.
func (j *Job) reportMissingKeys(run *report.Run) {
	if j.Settings.Shard.Count > 1 {
		return // another shard may hold the nodes
	}
	if missing := j.excluded.Missing(); len(missing) > 0 {
		j.Console.Log.Warn().Msgf("--exclude: no hyperedge of the input holds %d of the keys; %s", len(missing), j.excluded.Example(j.keyAdvice()))
	}
	if run.Known == nil {
		return
	}
	example := "they have no link that the settings select"
	if missing := j.known.Missing(); len(missing) > 0 {
		run.Known.Missing += len(missing)
		example = j.known.Example(j.keyAdvice())
	}
	if run.Known.Missing > 0 {
		j.Console.Log.Warn().Msgf("%d of %d known cases are not in the input; %s", run.Known.Missing, run.Known.Missing+run.Known.Cases, example)
	}
}

func (j *Job) keyAdvice() string {
	switch s := j.Settings; {
	case s.Input == "" && s.NodeKey == "":
		return "without --node-key, keys are element ids"
	case len(s.NodeLabels) > 1 || len(s.NodeKeys) > 1:
		return "write Label:key if there are several labels, and join the parts of a composite key with |"
	case s.Format == "bipartite":
		return "keys of two kinds of node are written column:key"
	}
	return "keys are text and must match exactly"
}
