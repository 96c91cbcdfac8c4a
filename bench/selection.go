package main

import (
	"context"
	"errors"
	"time"

	"densejob/loader"
)

// passesAll is a filter that must read each relationship's weight, and keeps them all.
const passesAll = "r.amount >= 0"

var cypherProjection = pipeline{
	name: "Cypher projection with that filter",
	project: `MATCH (a:Account)-[r:PAID]->(b:Account) WHERE ` + passesAll + `
		WITH gds.graph.project('bench', a, b, {relationshipProperties: r {.amount}},
			{undirectedRelationshipTypes: ['*'], readConcurrency: $threads}) AS projected
		RETURN projected.relationshipCount`,
}

// selection times two ways to read the graph through a filter.
func (b *bench) selection(ctx context.Context) error {
	server, err := b.warmServer(ctx, relationships)
	if err != nil {
		return err
	}
	plain := relationships.source
	filtered := plain
	filtered.Where = passesAll
	each := loader.Neo4jSource{
		NodeLabel: plain.NodeLabel, NodeKey: plain.NodeKey, Each: "Account",
		Query: "MATCH (n)-[r:PAID]->(b:Account) WHERE " + passesAll + " RETURN [n, b] AS members, r.amount AS weight",
	}
	pins := 0
	timeLoad := func(source loader.Neo4jSource) (time.Duration, error) {
		return fastest(func() error {
			graph, err := loader.Neo4j(ctx, server.db, source, loader.Rules{})
			if err != nil {
				return err
			}
			if pins != 0 && pins != graph.Index.Pins() {
				return errors.New("the ways to select the graph read different numbers of pins")
			}
			pins = graph.Index.Pins()
			return nil
		})
	}
	plainTime, plainErr := timeLoad(plain)
	filteredTime, filteredErr := timeLoad(filtered)
	eachTime, eachErr := timeLoad(each)
	projectionTime, err := b.timePipeline(ctx, server, cypherProjection)
	if err := errors.Join(plainErr, filteredErr, eachErr, err); err != nil {
		return err
	}
	work := "Load " + short(b.size) + " " + relationships.name
	b.add(timeRow(work+", `--where '"+passesAll+"'`", filteredTime, "the load without a filter", plainTime))
	b.add(timeRow(work+", that filter in `--each`", eachTime, cypherProjection.String(), projectionTime))
	return nil
}
