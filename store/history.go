package store

import (
	"context"
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// keptRun is an earlier run of a scope.
type keptRun struct {
	node        string // element id
	sequence    int64
	communities []string // element ids of its past communities
	ids         []string // and their ids
}

// archive leaves a copy of each current community with its run, and unlinks the
// original, which may go on to the next run.
func archive(tx *graphdb.Tx, old *stored) error {
	return forNodes(tx, old.of(graphdb.CommunityLabel), `MATCH (x)-[found:FOUND_BY]->(run:DenseRun) WHERE run.runId = x.runId
		CREATE (past:DensePastCommunity)-[:FOUND_BY]->(run)
		FOREACH (key IN [key IN `+ownKeys("x")+` WHERE x[key] IS NOT NULL] | SET past[key] = x[key])
		DELETE found`, nil)
}

// keptRuns returns the scope's runs, the latest first. They are ordered by a
// counter, since a clock may be set back.
func keptRuns(tx *graphdb.Tx, have inventory) ([]keptRun, error) {
	var runs []keptRun
	if len(have.of(graphdb.RunLabel)) == 0 {
		return nil, nil
	}
	err := tx.Each(`MATCH (run) WHERE elementId(run) IN $runs
		WITH run, [(run)<-[:FOUND_BY]-(c:DensePastCommunity) | c] AS past
		RETURN elementId(run), run.sequence, [c IN past | elementId(c)], [c IN past | c.id]
		ORDER BY run.sequence DESC`, graphdb.Params{"runs": have.of(graphdb.RunLabel)}, func(row graphdb.Row) error {
		runs = append(runs, keptRun{
			node: row.At(0).String(), sequence: row.At(1).Int(), communities: row.At(2).Strings(), ids: row.At(3).Strings(),
		})
		return nil
	})
	return runs, err
}

func (p *publication) writeRun(earlier []keptRun) error {
	input := p.result.Input
	properties := p.scope.with(graphdb.Params{
		"runId": p.runID, "schemaVersion": schemaVersion, "sequence": 1, "startedAt": p.started,
		"settings": p.result.Settings, "cutShort": p.result.CutShort, "communities": len(p.result.Findings),
		"nodes": input.Nodes, "hyperedges": input.Hyperedges, "pins": input.Pins,
		"rank": input.Rank, "merged": input.Merged, "skipped": input.Skipped,
	})
	if len(earlier) > 0 {
		properties["sequence"] = earlier[0].sequence + 1
	}
	maps.Copy(properties, p.result.runScores())
	row, err := p.tx.One(`CREATE (run:DenseRun) RETURN elementId(run), datetime.realtime()`, nil)
	if err != nil {
		return err
	}
	p.run, p.now = row.At(0).String(), row.At(1).Time()
	properties["finishedAt"] = p.now
	return p.setProperties([]edit{{sheet{node: p.run}, properties}})
}

// historyInATransaction bounds the past communities that one transaction deletes,
// so that no length of history can exceed the server's limit on its memory.
const historyInATransaction = 500

// forget discards runs with their past communities. It leaves to p.overdue what
// is too much for this transaction.
func (p *publication) forget(runs []keptRun) error {
	due := inventory{scope: p.scope, nodes: map[string][]string{}}
	for _, run := range runs {
		due.nodes[graphdb.RunLabel] = append(due.nodes[graphdb.RunLabel], run.node)
		due.nodes[graphdb.PastCommunityLabel] = append(due.nodes[graphdb.PastCommunityLabel], run.communities...)
	}
	if len(due.of(graphdb.PastCommunityLabel)) > historyInATransaction {
		p.overdue = due
		return nil
	}
	if err := discard(p.tx, graphdb.PastCommunityLabel, due.of(graphdb.PastCommunityLabel)); err != nil {
		return err
	}
	return discard(p.tx, graphdb.RunLabel, due.of(graphdb.RunLabel))
}

// discardInSteps discards the nodes of an earlier inventory that have one of the
// labels, in the labels' order and in as many transactions as it takes.
func (l *Lease) discardInSteps(ctx context.Context, earlier inventory, labels ...string) error {
	for _, label := range labels {
		for hints := range slices.Chunk(earlier.of(label), historyInATransaction) {
			if err := l.writeAgain(ctx, func(tx *graphdb.Tx) error {
				have, err := inventory{scope: earlier.scope, nodes: map[string][]string{label: hints}}.recheck(tx, label)
				if err != nil {
					return err
				}
				if err := discard(tx, label, have.of(label)); err != nil {
					return err
				}
				return l.hold(tx)
			}); err != nil {
				return err
			}
		}
	}
	return nil
}
