package scan

import (
	"context"
	"fmt"
	"math"
	"sync"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
)

// The reasons for skipping a hyperedge that only a database gives.
const (
	skippedCrossing = "crosses_partition"
	skippedChanged  = "changed_during_load"
)

// batching sets the sizes of a load's requests. Tests shrink them.
type batching struct {
	page     int   // nodes in a request
	run      int64 // consecutive relationship ids in a request
	spread   int64 // the most ids that are tried for each relationship found
	links    int   // the most relationships in a request
	listed   int64 // the most nodes whose ids are fetched in one list
	forkPins int64 // the size from which a second session is worth its pass over the nodes
}

// A request holds at most some 20 MB of the server's heap.
var batches = batching{page: 4096, run: 16384, spread: 3, links: 200_000, listed: 250_000, forkPins: 200_000}

// shrunk returns the sizes to use after the server has run out of memory so many times.
func (b batching) shrunk(times int) batching {
	const factor = 8
	for range times {
		b.page, b.links = max(1, b.page/factor), max(1, b.links/factor)
		b.run, b.listed = max(1, b.run/factor), b.listed/factor
		b.forkPins = math.MaxInt64
	}
	return b
}

// A load is one attempt to read a source.
type load struct {
	Source
	rules     ingest.Rules
	batches   batching
	witnesses graphdb.Witnesses
	sessions  int
	mostPins  int64 // 0 if unknown
	runs      runQueue

	mu           sync.Mutex // guards the rest
	collector    *ingest.Collector
	integer      []bool   // by provisional number: whether the key is an integer
	fingerprints []uint64 // likewise, if there is no key
	weighed      bool     // whether any record had the weight property
}

// A session reads a share of the hyperedges in one transaction.
type session struct {
	*load
	tx     *graphdb.Tx
	number int
	nodes  idTable
	seen   []bool // by provisional number: whether this session has met the key
	span   int    // the number of nodes to expand next
}

// Load reads a source into an index.
func Load(ctx context.Context, db *graphdb.DB, source Source, rules ingest.Rules) (*Graph, error) {
	var l *load
	err := db.Read(ctx, func(tx *graphdb.Tx) error {
		l = &load{Source: source, rules: rules, batches: batches.shrunk(tx.Shortages()), sessions: 1, collector: ingest.New(rules)}
		if err := l.plan(tx); err != nil {
			return err
		}
		return tx.Fork(l.sessions, func(number int, tx *graphdb.Tx) error {
			return (&session{load: l, tx: tx, number: number, span: max(1, l.batches.page/4)}).read()
		})
	})
	if err != nil {
		return nil, err
	}
	if l.Weight != "" && !l.weighed && l.collector.Pins() > 0 {
		l.collector.Warn(fmt.Sprintf("no hyperedge has the property %q, so all have the default weight", l.Weight))
	}
	graph, err := l.collector.Finish(ctx)
	if err != nil {
		return nil, err
	}
	return &Graph{Graph: graph, source: source, integer: l.integer, fingerprints: l.fingerprints, witnesses: l.witnesses}, nil
}

// plan refuses what is wrong or too large before anything is read.
func (l *load) plan(tx *graphdb.Tx) error {
	warnings, err := l.checkNames(tx)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		l.collector.Warn(warning)
	}
	if l.NodeKey == "" {
		if l.witnesses, err = tx.ChooseWitnesses(l.members().match(), graphdb.Params{"partition": l.partition().Values()}); err != nil {
			return err
		}
	}
	if l.Query != "" || l.PartitionBy != "" {
		return nil
	}
	least, most, err := l.bounds(tx)
	if err != nil {
		return err
	}
	if l.labelsAreClean, err = l.checkLabelsAreClean(tx); err != nil {
		return err
	}
	l.mostPins = most.Pins
	if most.Pins >= l.batches.forkPins && l.NodeKey != "" { // element ids may not cross sessions
		l.sessions = 2
	}
	if l.rules.MaxHyperedgeSize > 0 && l.HyperedgeLabel != "" {
		return nil // the counts include hyperedges that will be dropped
	}
	return memory.CheckPart(least, l.rules.MaxMemory)
}

func (s *session) read() error {
	if s.number > 0 { // the first session gets on with its nodes meanwhile
		if err := s.findRuns(); err != nil {
			return err
		}
	}
	if err := s.readNodes(); err != nil {
		return err
	}
	switch {
	case s.Query != "":
		return s.readQuery()
	case s.HyperedgeLabel != "":
		return s.readHyperedges()
	default:
		return s.readRelationships()
	}
}

// owns reports whether this session reads what leads away from a node.
func (s *session) owns(id int64) bool {
	return int(id/int64(s.batches.page))%s.sessions == s.number
}

// query runs a query that may use $partition.
func (s *session) query(cypher string, params graphdb.Params) ([]graphdb.Row, error) {
	params["partition"] = s.partition().Values()
	return s.tx.All(cypher, params)
}

// lists runs an aggregation over the nodes with the given ids.
func (s *session) lists(cypher string, ids []int64) (graphdb.Row, error) {
	return s.tx.One(cypher, graphdb.Params{"ids": ids, "partition": s.partition().Values()})
}

// outsiderReason says why a hyperedge is skipped that has a member which could
// be a node of the source, but was not read as one.
func (l *load) outsiderReason() string {
	if l.PartitionBy != "" {
		return skippedCrossing
	}
	return skippedChanged
}

func (l *load) reportProgress() {
	if l.rules.Progress == nil {
		return
	}
	done, total := l.collector.Pins(), l.mostPins
	if done > total {
		total = 0
	}
	l.rules.Progress(done, total)
}

// Graph is a loaded source.
type Graph struct {
	*ingest.Graph
	source       Source
	integer      []bool
	fingerprints []uint64
	witnesses    graphdb.Witnesses
}

// Ref returns what it takes to find a node of the index again.
func (g *Graph) Ref(v hypergraph.Node) graphdb.NodeRef {
	provisional := ingest.Provisional(g.Graph, v)
	ref := graphdb.NodeRef{Key: g.Key(v), Integer: g.integer[provisional], Partition: g.source.partition()}
	if g.source.NodeKey == "" {
		ref.Fingerprint, ref.Witnesses = g.fingerprints[provisional], g.witnesses
	}
	return ref
}

// DisplayNames returns each node's value of a property, or its key if it has none or is gone.
func (g *Graph) DisplayNames(ctx context.Context, db *graphdb.DB, property string, nodes []hypergraph.Node) ([]string, error) {
	refs, names := make([]graphdb.NodeRef, len(nodes)), make([]string, len(nodes))
	for i, v := range nodes {
		refs[i], names[i] = g.Ref(v), g.Key(v)
	}
	err := db.Read(ctx, func(tx *graphdb.Tx) error {
		if err := checkProperties(tx, setting{"display-property", property}); err != nil {
			return err
		}
		ids, err := tx.Locate(g.source.NodeLabel, g.source.NodeKey, refs)
		if err != nil || len(ids) == 0 {
			return err
		}
		query := "UNWIND range(0, size($ids) - 1) AS i WITH i, $ids[i] AS id WHERE id <> '' " +
			"MATCH (n) WHERE elementId(n) = id RETURN i, n." + graphdb.Quote(property)
		return tx.Each(query, graphdb.Params{"ids": ids}, func(row graphdb.Row) error {
			if !row.At(1).IsNull() {
				names[row.At(0).Int()] = row.At(1).String()
			}
			return nil
		})
	})
	return names, err
}
