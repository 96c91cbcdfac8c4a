package importer

import (
	"context"
	"slices"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
)

// batchSize is the number of elements in one transaction.
const batchSize = 5000

// The queries, with the import's names in angle brackets.
const (
	mergeNodes = `UNWIND $rows AS row MERGE (:<node> {<key>: row.key})`
	mergeEdges = `UNWIND $rows AS row
		MATCH (a:<node> {<key>: row.source})
		MATCH (b:<node> {<key>: row.target})
		MERGE (a)-[r:<type> {` + Occurrence + `: row.occurrence}]->(b)
		SET r.<weight> = row.weight`
	mergeHyperedges = `UNWIND $rows AS row
		MERGE (h:<hyperedge> {` + hyperedgeKey + `: row.name})
		SET h.<weight> = row.weight`
	mergePins = `UNWIND $rows AS row
		MATCH (h:<hyperedge> {` + hyperedgeKey + `: row.name})
		MATCH (m:<node> {<key>: row.key})
		MERGE (m)-[:<type>]-(h)`

	countGraph = `RETURN COUNT { (:<node>) }, 0, COUNT { (:<node>)-[:<type>]->(:<node>) }`
	countPins  = `RETURN COUNT { (:<node>) }, COUNT { (:<hyperedge>) }, COUNT { (:<node>)-[:<type>]-(:<hyperedge>) }`
)

type writer struct {
	*Import
	db       *graphdb.DB
	quoted   *strings.Replacer
	progress func(done, total int64)
	done     int64
}

func newWriter(im *Import, db *graphdb.DB, progress func(done, total int64)) *writer {
	n := im.Names
	return &writer{Import: im, db: db, progress: progress, quoted: strings.NewReplacer(
		"<node>", graphdb.Quote(n.NodeLabel), "<key>", graphdb.Quote(n.NodeKey), "<type>", graphdb.Quote(n.Relationship),
		"<hyperedge>", graphdb.Quote(n.HyperedgeLabel), "<weight>", graphdb.Quote(n.Weight))}
}

func (w *writer) count(ctx context.Context) (Counts, error) {
	query := countPins
	if w.Names.HyperedgeLabel == "" {
		query = countGraph
	}
	rows, err := w.db.Query(ctx, w.quoted.Replace(query), nil)
	if err != nil {
		return Counts{}, err
	}
	return Counts{rows[0].At(0).Int(), rows[0].At(1).Int(), rows[0].At(2).Int()}, nil
}

func (w *writer) write(ctx context.Context) error {
	err := w.merge(ctx, mergeNodes, w.graph.Index.Nodes(), func(v int) graphdb.Params {
		return graphdb.Params{"key": w.graph.Key(hypergraph.Node(v))}
	})
	if err != nil {
		return err
	}
	if w.Names.HyperedgeLabel == "" {
		return w.writeEdges(ctx)
	}
	return w.writeHyperedges(ctx)
}

func (w *writer) writeEdges(ctx context.Context) error {
	order, nth := w.byPair(), 0
	return w.merge(ctx, mergeEdges, len(order), func(i int) graphdb.Params {
		pair := w.membersOf(order[i])
		if i > 0 && !slices.Equal(pair, w.membersOf(order[i-1])) {
			nth = 0
		}
		nth++
		return graphdb.Params{
			"source": w.graph.Key(pair[0]), "target": w.graph.Key(pair[1]), "occurrence": nth, "weight": w.weights[order[i]],
		}
	})
}

func (w *writer) writeHyperedges(ctx context.Context) error {
	err := w.merge(ctx, mergeHyperedges, len(w.ends), func(e int) graphdb.Params {
		return graphdb.Params{"name": w.name(e), "weight": w.weights[e]}
	})
	if err != nil {
		return err
	}
	e := 0
	return w.merge(ctx, mergePins, len(w.members), func(pin int) graphdb.Params {
		if pin == w.ends[e] {
			e++
		}
		return graphdb.Params{"name": w.name(e), "key": w.graph.Key(w.members[pin])}
	})
}

// merge runs a query over n rows in batches. It asks for each row once, in order.
func (w *writer) merge(ctx context.Context, query string, n int, row func(i int) graphdb.Params) error {
	query = w.quoted.Replace(query)
	counts := w.Counts()
	for start := 0; start < n; start += batchSize {
		rows := make([]graphdb.Params, min(batchSize, n-start))
		for i := range rows {
			rows[i] = row(start + i)
		}
		if err := w.exec(ctx, query, graphdb.Params{"rows": rows}); err != nil {
			return err
		}
		w.done += int64(len(rows))
		w.progress(w.done, counts.Nodes+counts.Hyperedges+counts.Relationships)
	}
	return nil
}

func (w *writer) exec(ctx context.Context, query string, params graphdb.Params) error {
	return w.db.Write(ctx, func(tx *graphdb.Tx) error { return tx.Exec(query, params) })
}
