package job

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"densejob/cmd/densejob/internal/report"
	"densejob/config"
	"densejob/finding"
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
		Query: s.Query, Each: s.Each, Params: s.Params, PartitionBy: s.PartitionBy,
	}
}

func (j *Job) runOnDatabase(ctx context.Context, run *report.Run) error {
	s := j.Settings
	if err := store.CheckLabel(s.Label); err != nil {
		return err
	}
	db, err := j.Connect(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	if j.selection, err = loader.Select(ctx, db, Neo4jSource(s)); err != nil {
		return err
	}
	if s.DisplayProperty != "" {
		// Asking for no names finds a mistyped property before any work is done.
		if _, err := new(loader.Neo4jGraph).DisplayNames(ctx, db, s.DisplayProperty, nil); err != nil {
			return err
		}
	}
	if s.PartitionBy != "" {
		return j.runPartitions(ctx, db, run)
	}
	r := j.newScopeRun(store.Scope{Job: s.Job})
	if err := r.runLeased(ctx, db); err != nil {
		return err
	}
	run.Outcome, run.Communities = r.outcome, r.communities
	return nil
}

func (j *Job) claim(scope store.Scope) store.Claim {
	return store.Claim{Scope: scope, RunID: j.RunID, TTL: j.Settings.Lease, Catalog: j.catalog}
}

// runLeased holds the scope's lease from before the load until after the write,
// so that a slow run cannot publish old data over a newer run's result.
func (r *scopeRun) runLeased(ctx context.Context, db *graphdb.DB) error {
	if r.Settings.DryRun {
		_, err := r.find(ctx, db)
		return err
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
	source, err := r.find(lease.Context(), db)
	if errors.Is(err, context.Canceled) {
		return context.Cause(lease.Context())
	} else if err != nil {
		return err
	}
	return r.publish(lease, source)
}

// find loads and solves the scope, and names the evidence and the members.
func (r *scopeRun) find(ctx context.Context, db *graphdb.DB) (*loader.Neo4jGraph, error) {
	var source *loader.Neo4jGraph // safe to read only if the load was not interrupted
	err := r.load(ctx, "pins", func(rules loader.Rules) (_ *loader.Graph, err error) {
		if source, err = r.selection.Load(ctx, r.scope.Partition, rules); err != nil {
			return nil, err
		}
		return source.Graph, nil
	})
	if err != nil {
		return nil, err
	}
	if err := r.checkElementIDs(source); err != nil {
		return nil, err
	}
	if err := r.solve(ctx); err != nil {
		return nil, err
	}
	if err := r.explain(ctx, func() ([][]finding.Evidence, error) { return finding.Neo4jEvidence(ctx, source, r.communities) }); err != nil {
		return nil, err
	}
	return source, r.name(ctx, db, source)
}

// name reads the display names of all members with one query.
func (r *scopeRun) name(ctx context.Context, db *graphdb.DB, source *loader.Neo4jGraph) error {
	if r.Settings.DisplayProperty == "" {
		return nil
	}
	var members []uint32
	for _, c := range r.found {
		members = append(members, c.Members...)
	}
	names, err := source.DisplayNames(ctx, db, r.Settings.DisplayProperty, members)
	if err != nil {
		return err
	}
	for i, c := range r.communities {
		r.communities[i].Names, names = names[:c.Size], names[c.Size:]
	}
	r.warnOfMissingNames()
	return nil
}

func (r *scopeRun) publish(lease *store.Lease, source *loader.Neo4jGraph) error {
	_, end := r.phase("write", "publishing", "", &r.outcome.Seconds.Write)
	defer end()
	result, err := r.storedResult(source)
	if err != nil {
		return err
	}
	identities, err := lease.Publish(lease.Context(), result)
	if err != nil {
		return err
	}
	for i, identity := range identities {
		r.communities[i].ID = identity.ID
	}
	r.log.Info().Str("job", r.scope.Job).Str("run_id", r.RunID).Int("communities", len(identities)).Msg("published")
	return nil
}

func (r *scopeRun) storedResult(source *loader.Neo4jGraph) (store.Result, error) {
	s, in := r.Settings, r.outcome.Input
	settings, err := json.Marshal(s.Record())
	if err != nil {
		return store.Result{}, fmt.Errorf("encode the settings: %w", err)
	}
	result := store.Result{
		Input:    store.Input{Nodes: in.Nodes, Hyperedges: in.Hyperedges, Pins: in.Pins, Rank: in.Rank, Merged: in.Merged},
		CutShort: r.outcome.CutShort, Settings: string(settings),
		NodeLabels: s.NodeLabels, NodeKeys: s.NodeKeys, Label: s.Label, KeepRuns: s.KeepRuns,
		Score: s.Search.Score, Findings: r.communities,
	}
	for _, reweighting := range s.Search.Reweight {
		result.Reweight = append(result.Reweight, string(reweighting))
	}
	for _, count := range in.Skipped {
		result.Input.Skipped += count
	}
	finding.Locate(source, result.Findings)
	return result, nil
}
