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

// The queries, with the import's names in angle brackets. <node> is the label of
// one side, <target> that of the last side, and <labels> any of them.
const (
	mergeNodes = `UNWIND $rows AS row MERGE (:<node> {<key>: row.key})`
	mergeEdges = `UNWIND $rows AS row
		MATCH (a:<node> {<key>: row.source})
		MATCH (b:<target> {<key>: row.target})
		MERGE (a)-[r:<type> {` + Occurrence + `: row.occurrence}]->(b)
		SET r.<weight> = row.weight`
	mergeHyperedges = `UNWIND $rows AS row
		MERGE (h:<hyperedge> {` + hyperedgeKey + `: row.name})
		SET h.<weight> = row.weight`
	mergePins = `UNWIND $rows AS row
		MATCH (h:<hyperedge> {` + hyperedgeKey + `: row.name})
		MATCH (m:<node> {<key>: row.key})
		MERGE (m)-[:<type>]-(h)`

	countGraph = `RETURN COUNT { (:<node>) }, 0, COUNT { (:<node>)-[:<type>]->(:<labels>) }`
	countPins  = `RETURN COUNT { (:<node>) }, COUNT { (:<hyperedge>) }, COUNT { (:<node>)-[:<type>]-(:<hyperedge>) }`
)

type writer struct {
	*Import
	db       *graphdb.DB
	progress func(done, total int64)
	done     int64
}

func newWriter(im *Import, db *graphdb.DB, progress func(done, total int64)) *writer {
	return &writer{Import: im, db: db, progress: progress}
}

// withNames puts the import's names into a query.
func (w *writer) withNames(query string, side int) string {
	n := w.Names
	labels := make([]string, len(n.NodeLabels))
	for i, label := range n.NodeLabels {
		labels[i] = graphdb.Quote(label)
	}
	return strings.NewReplacer("<node>", labels[side], "<target>", labels[len(labels)-1], "<labels>", strings.Join(labels, "|"),
		"<key>", graphdb.Quote(n.NodeKey), "<type>", graphdb.Quote(n.Relationship),
		"<hyperedge>", graphdb.Quote(n.HyperedgeLabel), "<weight>", graphdb.Quote(n.Weight)).Replace(query)
}

func (w *writer) count(ctx context.Context) (Counts, error) {
	query := countPins
	if w.Names.HyperedgeLabel == "" {
		query = countGraph
	}
	var c Counts
	for side := range w.Names.NodeLabels {
		rows, err := w.db.Query(ctx, w.withNames(query, side), nil)
		if err != nil {
			return Counts{}, err
		}
		c = Counts{c.Nodes + rows[0].At(0).Int(), rows[0].At(1).Int(), c.Relationships + rows[0].At(2).Int()}
	}
	return c, nil
}

func (w *writer) write(ctx context.Context) error {
	for side := range w.Names.NodeLabels {
		err := w.merge(ctx, w.withNames(mergeNodes, side), w.graph.Index.Nodes(), func(v int) graphdb.Params {
			if itsSide, key := w.key(hypergraph.Node(v)); itsSide == side {
				return graphdb.Params{"key": key}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	if w.Names.HyperedgeLabel == "" {
		return w.writeEdges(ctx)
	}
	return w.writeHyperedges(ctx)
}

func (w *writer) writeEdges(ctx context.Context) error {
	order, nth := w.byPair(), 0
	return w.merge(ctx, w.withNames(mergeEdges, 0), len(order), func(i int) graphdb.Params {
		pair := w.membersOf(order[i])
		if i > 0 && !slices.Equal(pair, w.membersOf(order[i-1])) {
			nth = 0
		}
		nth++
		_, source := w.key(pair[0])
		_, target := w.key(pair[1])
		return graphdb.Params{"source": source, "target": target, "occurrence": nth, "weight": w.weights[order[i]]}
	})
}

func (w *writer) writeHyperedges(ctx context.Context) error {
	err := w.merge(ctx, w.withNames(mergeHyperedges, 0), len(w.ends), func(e int) graphdb.Params {
		return graphdb.Params{"name": w.name(e), "weight": w.weights[e]}
	})
	for side := 0; side < len(w.Names.NodeLabels) && err == nil; side++ {
		e := 0
		err = w.merge(ctx, w.withNames(mergePins, side), len(w.members), func(pin int) graphdb.Params {
			if pin == w.ends[e] {
				e++
			}
			if itsSide, key := w.key(w.members[pin]); itsSide == side {
				return graphdb.Params{"name": w.name(e), "key": key}
			}
			return nil
		})
	}
	return err
}

// merge runs a query over n rows in batches. It asks for each row once, in order,
// and leaves out those that are nil.
func (w *writer) merge(ctx context.Context, query string, n int, row func(i int) graphdb.Params) error {
	counts := w.Counts()
	rows := make([]graphdb.Params, 0, min(n, batchSize))
	for i := range n {
		if r := row(i); r != nil {
			rows = append(rows, r)
		}
		if len(rows) < batchSize && i < n-1 || len(rows) == 0 {
			continue
		}
		if err := w.exec(ctx, query, graphdb.Params{"rows": rows}); err != nil {
			return err
		}
		w.done, rows = w.done+int64(len(rows)), rows[:0]
		w.progress(w.done, counts.Nodes+counts.Hyperedges+counts.Relationships)
	}
	return nil
}

func (w *writer) exec(ctx context.Context, query string, params graphdb.Params) error {
	return w.db.Write(ctx, func(tx *graphdb.Tx) error { return tx.Exec(query, params) })
}
