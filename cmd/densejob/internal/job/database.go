package job

import (
	"cmp"
	"context"
	"errors"

	"densejob/cmd/densejob/internal/report"
	"densejob/config"
	"densejob/internal/graphdb"
	"densejob/loader"
	"densejob/store"
)

// Neo4jSource returns the part of the database that the settings select.
func Neo4jSource(s *config.Settings) loader.Neo4jSource {
	names, _ := hyperedgeNames(s)
	return loader.Neo4jSource{
		NodeLabels: s.NodeLabels, NodeKeys: s.NodeKeys, NodeWhere: s.NodeWhere, NodeWeight: s.NodeWeight,
		Relationships: s.Relationships, HyperedgeLabels: s.HyperedgeLabels, HyperedgeNames: names, Where: s.Where, Weight: s.Weight,
		Query: s.Query, Each: s.Each, Known: s.Known, Params: s.Params, PartitionBy: s.PartitionBy,
		WrittenLabel: s.Label, WrittenProperty: s.WriteProperty, KeepUnlinked: s.All, TimeProperty: s.TimeProperty,
	}
}

// open connects, and checks the settings against the database before any work is done.
func (j *Job) open(ctx context.Context) (*graphdb.DB, error) {
	s := j.Settings
	if err := store.CheckLabel(s.Label); err != nil && (s.Label != "" || !s.All) {
		return nil, err
	}
	db, err := j.Connect(ctx)
	if err != nil {
		return nil, err
	}
	j.selection, err = loader.Select(ctx, db, Neo4jSource(s))
	for _, property := range displayProperties(s) {
		if err == nil {
			_, err = new(loader.Neo4jGraph).DisplayNames(ctx, db, property, nil) // This finds a mistyped property.
		}
	}
	if err != nil {
		db.Close()
	}
	return db, err
}

func (j *Job) runOnDatabase(ctx context.Context, run *report.Run) error {
	s := j.Settings
	db, err := j.open(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	if err := j.checkWrittenNames(ctx, db); err != nil {
		return err
	}
	if s.PartitionBy != "" {
		return j.runPartitions(ctx, db, run)
	}
	r, err := j.newScope(db, store.Scope{Job: s.Job}).runLeased(ctx)
	run.Outcome, run.Communities, run.Suspects = r.Outcome, r.Communities, r.Suspects
	return err
}

func (s scope) claim() store.Claim {
	return store.Claim{Scope: s.id, RunID: s.RunID, TTL: s.Settings.Lease, Catalog: s.catalog, PartitionBy: s.Settings.PartitionBy}
}

// runLeased holds the scope's lease from before the load until after the write,
// so that a slow run cannot publish old data over a newer run's result.
func (s scope) runLeased(ctx context.Context) (result, error) {
	if s.Settings.DryRun {
		return s.run(ctx, nil)
	}
	lease, err := store.Acquire(ctx, s.db, s.claim())
	if err != nil {
		return result{}, err
	}
	defer func() {
		if err := lease.Release(); err != nil {
			s.log.Warn().Msg(err.Error())
		}
	}()
	r, err := s.run(lease.Context(), lease)
	if errors.Is(err, context.Canceled) {
		err = cmp.Or(context.Cause(lease.Context()), err)
	}
	return r, err
}
