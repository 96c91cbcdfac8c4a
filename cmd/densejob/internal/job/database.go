package job

import (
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
		WrittenLabel: s.Label, WrittenProperty: s.WriteProperty,
	}
}

// open connects, and checks the settings against the database before any work is done.
func (j *Job) open(ctx context.Context) (*graphdb.DB, error) {
	s := j.Settings
	if err := store.CheckLabel(s.Label); err != nil {
		return nil, err
	}
	db, err := j.Connect(ctx)
	if err != nil {
		return nil, err
	}
	if j.selection, err = loader.Select(ctx, db, Neo4jSource(s)); err == nil && s.DisplayProperty != "" {
		_, err = new(loader.Neo4jGraph).DisplayNames(ctx, db, s.DisplayProperty, nil) // finds a mistyped property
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
	r := j.newScopeRun(store.Scope{Job: s.Job})
	if err := r.runLeased(ctx, db); err != nil {
		return err
	}
	run.Outcome, run.Communities, run.Suspects = r.outcome, r.communities, r.suspects
	return nil
}

func (j *Job) claim(scope store.Scope) store.Claim {
	return store.Claim{Scope: scope, RunID: j.RunID, TTL: j.Settings.Lease, Catalog: j.catalog}
}

// runLeased holds the scope's lease from before the load until after the write,
// so that a slow run cannot publish old data over a newer run's result.
func (r *scopeRun) runLeased(ctx context.Context, db *graphdb.DB) error {
	if r.Settings.DryRun {
		return r.loadAndFind(ctx, db)
	}
	lease, err := store.Acquire(ctx, db, r.claim(r.scope))
	if err != nil {
		return err
	}
	defer func() {
		if err := lease.Release(); err != nil {
			r.log.Warn().Msg(err.Error())
		}
	}()
	return r.findAndPublish(db, lease)
}

// round loads, solves and publishes once.
func (r *scopeRun) round(db *graphdb.DB, lease *store.Lease) error {
	if err := r.loadAndFind(lease.Context(), db); errors.Is(err, context.Canceled) {
		return context.Cause(lease.Context())
	} else if err != nil {
		return err
	}
	return r.publish(lease)
}

func (r *scopeRun) loadAndFind(ctx context.Context, db *graphdb.DB) error {
	if err := r.loadFromDatabase(ctx, db); err != nil {
		return err
	}
	if err := r.checkElementIDs(r.source); err != nil {
		return err
	}
	return r.find(ctx, db)
}

// loadFromDatabase reads the scope's graph, and what the job remembers of it.
func (r *scopeRun) loadFromDatabase(ctx context.Context, db *graphdb.DB) error {
	var source *loader.Neo4jGraph // safe to read only if the load was not interrupted
	err := r.load(ctx, "pins", func(rules loader.Rules) (_ *loader.Graph, err error) {
		if source, err = r.selection.Load(ctx, r.scope.Partition, rules); err != nil {
			return nil, err
		}
		return source.Graph, nil
	})
	if err != nil {
		return err
	}
	r.source = source
	return r.recall(ctx, db)
}
