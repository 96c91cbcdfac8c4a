package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"densejob/internal/graphdb"
	"densejob/loader"
)

// A pipeline is a job of Open GDS: a projection, and then perhaps algorithms that
// write the properties "group" and "risk". Its queries take $threads.
type pipeline struct{ name, project, write, rank string }

const projectWeighted = `CALL gds.graph.project('bench', 'Account',
	{PAID: {orientation: 'UNDIRECTED', properties: 'amount'}}, {readConcurrency: $threads})`

var (
	nativeProjection = pipeline{name: "native projection", project: projectWeighted}
	leiden           = pipeline{
		name:    "project, Leiden, write",
		project: projectWeighted,
		write:   "CALL gds.leiden.write('bench', {relationshipWeightProperty: 'amount', writeProperty: 'group', concurrency: $threads})",
	}
	leidenOnBaskets = pipeline{
		name:    "project members and hyperedges, Leiden, write",
		project: "CALL gds.graph.project('bench', ['Product', 'Basket'], {HOLDS: {orientation: 'UNDIRECTED'}}, {readConcurrency: $threads})",
		write:   "CALL gds.leiden.write('bench', {writeProperty: 'group', concurrency: $threads})",
	}
	kCore = pipeline{
		name: "project, k-core, write",
		// k-core reads no weights, and the projection is faster without them.
		project: "CALL gds.graph.project('bench', 'Account', {PAID: {orientation: 'UNDIRECTED'}}, {readConcurrency: $threads})",
		write:   "CALL gds.kcore.write('bench', {writeProperty: 'group', concurrency: $threads})",
	}
)

const dropProjection = "CALL gds.graph.drop('bench', false) YIELD graphName RETURN graphName"

// gdsThreads returns one for each core, up to the most that Open GDS allows.
func gdsThreads() int { return min(runtime.NumCPU(), 4) }

func (p pipeline) String() string { return "Open GDS " + gdsVersion + ": " + p.name }

// warmServer returns the server with a data set in its page cache, so that neither side pays for the disk.
func (b *bench) warmServer(ctx context.Context, s shape) (*server, error) {
	server, err := b.server(ctx)
	if err != nil {
		return nil, err
	}
	if server.errGDS != nil {
		return nil, server.errGDS
	}
	return server, server.exec(ctx, s.bareScan)
}

// projection compares two ways from the store to a weighted, undirected graph in memory.
func (b *bench) projection(ctx context.Context) error {
	server, err := b.warmServer(ctx, relationships)
	if err != nil {
		return err
	}
	ours, err := fastest(func() error {
		_, err := loader.Neo4j(ctx, server.db, relationships.source, loader.Rules{})
		return err
	})
	if err != nil {
		return err
	}
	theirs, err := b.timePipeline(ctx, server, nativeProjection)
	if err != nil {
		return err
	}
	b.add(timeRow("Load "+short(b.size)+" "+relationships.name, ours, nativeProjection.String(), theirs))
	return nil
}

// job times the whole command against a pipeline.
func (b *bench) job(s shape, v variant, baseline pipeline) func(context.Context) error {
	return func(ctx context.Context) error {
		server, err := b.warmServer(ctx, s)
		if err != nil {
			return err
		}
		ours, err := b.timeJob(ctx, server, v.with(s.flags()...))
		if err != nil {
			return err
		}
		theirs, err := b.timePipeline(ctx, server, baseline)
		if err != nil {
			return err
		}
		b.add(timeRow(fmt.Sprintf("The whole job on %s %s%s", short(b.size), s.name, v), ours, baseline.String(), theirs))
		return nil
	}
}

// isCase is the condition that makes a thousand accounts, spread evenly over the keys, known cases.
func (b *bench) isCase() string { return fmt.Sprintf("n.id %% %d = 0", max(2, b.graph().Nodes/1000)) }

func (b *bench) withCases() variant { return variant{"--known=" + b.isCase()} }

// jobWithCases compares a run that learns with what a user of GDS would run, and with a run that does not.
func (b *bench) jobWithCases(ctx context.Context) error {
	server, err := b.warmServer(ctx, relationships)
	if err != nil {
		return err
	}
	without, withoutErr := b.timeJob(ctx, server, bySurprise.with(relationships.flags()...))
	with, err := b.timeJob(ctx, server, b.withCases().with(relationships.flags()...))
	if err := errors.Join(withoutErr, err); err != nil {
		return err
	}
	b.add(timeRow("The whole job on "+short(b.size)+" relationships, with 1,000 known cases", with, "without", without))

	withPageRank := leiden
	withPageRank.name = "project, Leiden, personalised PageRank, write both"
	withPageRank.rank = "MATCH (n:Account) WHERE " + b.isCase() + ` WITH collect(n) AS cases
		CALL gds.pageRank.write('bench', {sourceNodes: cases, writeProperty: 'risk', concurrency: $threads})
		YIELD ranIterations RETURN ranIterations`
	return b.job(relationships, b.withCases(), withPageRank)(ctx)
}

// timeJob measures a run once, however many rows ask. Each starts without an earlier result.
func (b *bench) timeJob(ctx context.Context, s *server, v variant) (time.Duration, error) {
	if took, ok := b.jobRuns[v.String()]; ok {
		return took, nil
	}
	took, err := shortest(func() (time.Duration, error) {
		run, err := b.densejob(ctx, s.clientEnv(), nil, v)
		_, cleanErr := output(ctx, s.clientEnv(), b.binary, "clean")
		return run.wall, errors.Join(err, cleanErr)
	})
	if err == nil {
		b.jobRuns[v.String()] = took
	}
	return took, err
}

// timePipeline measures a pipeline once, however many rows ask.
func (b *bench) timePipeline(ctx context.Context, s *server, p pipeline) (time.Duration, error) {
	if took, ok := b.pipelineRuns[p]; ok {
		return took, nil
	}
	undo := []string{dropProjection}
	const batch = 100_000
	nodes := b.graph().Nodes + b.hypergraph().Nodes + b.hypergraph().Hyperedges // the importer numbers them from 0
	for first := 0; p.write != "" && first < nodes; first += batch {
		undo = append(undo, fmt.Sprintf("MATCH (n) WHERE id(n) IN range(%d, %d) REMOVE n.group, n.risk", first, first+batch-1))
	}
	call := func(query string) error {
		return s.db.Write(ctx, func(tx *graphdb.Tx) error { return tx.Exec(query, graphdb.Params{"threads": gdsThreads()}) })
	}
	took, err := shortest(func() (time.Duration, error) {
		start := time.Now()
		err := call(p.project)
		for _, query := range []string{p.write, p.rank} {
			if err == nil && query != "" {
				err = call(query)
			}
		}
		took := time.Since(start)
		progress("%s: %s", p, seconds(took))
		return took, errors.Join(err, s.exec(ctx, undo...))
	})
	if err == nil {
		b.pipelineRuns[p] = took
	}
	return took, err
}
