package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"densejob/core"
	"densejob/core/cluster"
	"densejob/hypergraph"
	"densejob/internal/graphdb"
)

var everyNode = variant{"--all", "--k=1000"}

// jobForEveryNode times two nights through Neo4j beside Open GDS. The second has 1% new relationships.
func (b *bench) jobForEveryNode(ctx context.Context) (err error) {
	s, err := b.warmServer(ctx, relationships)
	if err != nil {
		return err
	}
	theirFirst, err := b.timePipeline(ctx, s, leiden)
	if err != nil {
		return err
	}
	flags := everyNode.with(relationships.flags()...).with("--write-property=community")
	printed, err := output(ctx, s.clientEnv(), b.binary, slices.Concat([]string{"estimate", "--output=json"}, flags)...)
	if err != nil {
		return err
	}
	var estimate struct {
		PeakBytes int64 `json:"peak_bytes"`
	}
	if err := json.Unmarshal(printed.stdout, &estimate); err != nil {
		return err
	}
	defer func() { // The cache keeps the server's data for the next time.
		_, cleanErr := output(ctx, s.clientEnv(), b.binary, "clean")
		err = errors.Join(err, cleanErr, s.inBatches(ctx, b.graph().Nodes,
			`UNWIND range($first, $last) AS id MATCH (n:Account {id: id}) REMOVE n.group WITH n MATCH (n)-[r:PAID {added: true}]->() DELETE r`))
	}()
	night := func(name string, baseline pipeline, theirs time.Duration) error {
		run, err := b.densejob(ctx, s.clientEnv(), nil, flags)
		if err == nil {
			work := fmt.Sprintf("The %s night on %s relationships, `--all`", name, short(b.size))
			b.add(timeRow(fmt.Sprintf("%s; %s", work, run.quality()), run.wall, baseline.String(), theirs))
			b.add(memoryRow("`densejob estimate` of that", estimate.PeakBytes, "measured peak", run.peak))
		}
		return err
	}
	if err := night("first", leiden, theirFirst); err != nil {
		return err
	}
	if _, err := s.runLeiden(ctx, leiden); err != nil { // It leaves the seeds for the second night.
		return err
	}
	err = s.inBatches(ctx, b.graph().Nodes, `UNWIND range($first, $last, 10) AS id
		MATCH (a:Account {id: id}), (b:Account {id: (id * 7919 + 13) % $count}) WHERE a <> b CREATE (a)-[:PAID {amount: 5.0, added: true}]->(b)`)
	if err != nil {
		return err
	}
	theirLater, err := s.runLeiden(ctx, seededLeiden)
	if err != nil {
		return err
	}
	return night("second", seededLeiden, theirLater)
}

// seededLeiden needs sudo, since with a seed GDS estimates that it needs terabytes, and refuses.
var seededLeiden = pipeline{
	name: "project, Leiden with `seedProperty`, write",
	project: `CALL gds.graph.project('bench', {Account: {properties: 'group'}},
		{PAID: {orientation: 'UNDIRECTED', properties: 'amount'}}, {readConcurrency: $threads})`,
	write: "CALL gds.leiden.write('bench', {relationshipWeightProperty: 'amount', seedProperty: 'group', sudo: true, writeProperty: 'group', concurrency: $threads})",
}

// runLeiden times a pipeline once, logs its modularity, and leaves what it wrote.
func (s *server) runLeiden(ctx context.Context, p pipeline) (time.Duration, error) {
	start := time.Now()
	err := s.db.Write(ctx, func(tx *graphdb.Tx) error {
		params := graphdb.Params{"threads": gdsThreads()}
		if err := tx.Exec(p.project, params); err != nil {
			return err
		}
		row, err := tx.One(p.write+" YIELD communityCount, modularity RETURN communityCount, modularity", params)
		if err == nil {
			progress("%s: %d communities of modularity %.3f", p, row.At(0).Int(), row.At(1).Float())
		}
		return err
	})
	took := time.Since(start)
	return took, errors.Join(err, s.exec(ctx, dropProjection))
}

func (d document) quality() string {
	return fmt.Sprintf("%d communities of modularity %.3f", d.Levels[0].Communities, d.Levels[0].Modularity)
}

// solveForEveryNode times what the command's solve does under --all, on a first and a later night.
func (b *bench) solveForEveryNode(ctx context.Context) error {
	h, err := b.graph().Index()
	if err != nil {
		return err
	}
	var first cluster.Result
	ours, err := fastest(func() (err error) {
		first, err = partitionAndMeasure(ctx, h, nil)
		return err
	})
	if err != nil {
		return err
	}
	work := fmt.Sprintf("Give every node of %s edges a community; modularity %.3f", short(b.size), first.Levels[0].Modularity)
	for _, algorithm := range []string{"PLM", "ParallelLeiden"} {
		theirs, err := b.timePeer(ctx, networKit, algorithm, h)
		if err != nil {
			return err
		}
		b.add(timeRow(work, ours, networKit.String()+" "+algorithm+", two threads", theirs))
	}
	changed, err := withMovedLinks(h)
	if err != nil {
		return err
	}
	later, err := fastest(func() error {
		_, err := partitionAndMeasure(ctx, changed, first.Levels)
		return err
	})
	b.add(timeRow("The same from last night's result, after 1% of the links changed", later, "the first night", ours))
	return err
}

func partitionAndMeasure(ctx context.Context, h *hypergraph.Index, start []cluster.Level) (cluster.Result, error) {
	const k, workers = 1000, 2
	result, err := cluster.Partition(ctx, h, cluster.Options{K: k, Start: start, Workers: workers})
	if err == nil {
		_, err = core.Measure(ctx, h, core.Options{K: k, Score: core.Surprise, Workers: workers}, result.Levels[0].Members())
	}
	return result, err
}

// withMovedLinks gives every hundredth edge another second end.
func withMovedLinks(h *hypergraph.Index) (*hypergraph.Index, error) {
	builder := hypergraph.NewBuilder()
	for e := range hypergraph.Edge(h.Edges()) {
		members := h.Members(e)
		if e%100 == 0 {
			members = []hypergraph.Node{members[0], hypergraph.Node(int(e) * 7919 % h.Nodes())}
		}
		if err := builder.Add(members, h.Weight(e)); err != nil && !errors.Is(err, hypergraph.ErrTooSmall) {
			return nil, err
		}
	}
	return builder.Build(hypergraph.BuildOptions{Nodes: h.Nodes()})
}
