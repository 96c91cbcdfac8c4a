package scan

import (
	"context"
	"fmt"
	"slices"
	"time"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// A Record is loader.Record, which describes the fields.
type Record struct {
	Type        string
	Sender      hypergraph.Node
	Count       int
	Weight      float64
	First, Last time.Time
}

// Records sums up the relationships behind some hyperedges, and with a time property also the hyperedge nodes.
func (g *Graph) Records(ctx context.Context, edges []hypergraph.Edge) (map[hypergraph.Edge][]Record, error) {
	l := &lookup{Graph: g, edges: slices.Compact(slices.Sorted(slices.Values(edges)))}
	var among *relationships
	var nodes *hyperedgeNodes
	switch k := g.selection.kind.(type) {
	case relationships:
		among = &k
	case *hyperedgeNodes:
		among = k.direct
		if k.TimeProperty != "" {
			nodes = k
		}
	}
	if len(edges) == 0 || among == nil && nodes == nil {
		return nil, nil
	}
	var records map[hypergraph.Edge][]Record
	err := l.inSession(ctx, func(s *session) error {
		records = map[hypergraph.Edge][]Record{}
		ids, err := l.locate(s, mostCompared)
		if err == nil && among != nil {
			err = among.addRecords(s, l, ids, records)
		}
		if err == nil && nodes != nil {
			err = nodes.addTimes(s, l, ids, records)
		}
		return err
	})
	return records, err
}

func (k relationships) addRecords(s *session, l *lookup, ids map[hypergraph.Node]int64, records map[hypergraph.Edge][]Record) error {
	var wanted []graphdb.Tuple
	for _, e := range l.edges {
		members := l.Index.Members(e)
		a, hasA := ids[members[0]]
		b, hasB := ids[members[1]]
		if len(members) == 2 && hasA && hasB {
			wanted = append(wanted, graphdb.Tuple{int64(e), 0, a, b}, graphdb.Tuple{int64(e), 1, b, a})
		}
	}
	by, weights := k.step(), "[]"
	if k.Weight != "" {
		weights = "collect([r." + graphdb.Quote(k.Weight) + "])"
	}
	query := fmt.Sprintf(`UNWIND $_wanted AS _w MATCH (_a) WHERE id(_a) = _w[2] MATCH (_b) WHERE id(_b) = _w[3]%s
		MATCH (_a)%s(_b) WHERE %s RETURN _w[0], _w[1], type(r), count(*), %s, %s`,
		graphdb.Barrier("_w, _a, _b"), by.link, by.condition, weights, k.timeSpan("r"))
	for page := range slices.Chunk(wanted, s.batches.page) {
		err := s.tx.Each(query, s.with(graphdb.Params{"_wanted": page}), func(row graphdb.Row) (err error) {
			e := hypergraph.Edge(row.At(0).Int())
			count := row.At(3).Int()
			r := Record{Type: row.At(2).String(), Sender: l.Index.Members(e)[row.At(1).Int()], Count: int(count), Weight: float64(count)}
			if k.Weight != "" {
				r.Count, r.Weight = l.sumWeights(row.At(4))
			}
			r.First, r.Last, err = k.readSpan(row.At(5), row.At(6))
			if r.Count > 0 {
				records[e] = append(records[e], r)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// sumWeights counts and sums the weights that the input rules keep. Each is in a list of its own, so that none is lost for being null.
func (l *lookup) sumWeights(weights graphdb.Value) (count int, sum float64) {
	for i := range weights.Len() {
		if w, kept := ingest.KeptWeight(l.rules, 2, weight(weights.At(i).At(0))); kept {
			count++
			sum += w
		}
	}
	return count, sum
}

// addTimes adds, for each hyperedge, one record without a type for all of its hyperedge nodes.
func (k *hyperedgeNodes) addTimes(s *session, l *lookup, ids map[hypergraph.Node]int64, records map[hypergraph.Edge][]Record) error {
	query := k.matchWanted("RETURN _h") + " RETURN _w.edge, count(*), " + k.timeSpan("_h")
	return l.eachWanted(s, ids, query, func(row graphdb.Row) (err error) {
		r := Record{Count: int(row.At(1).Int())}
		r.First, r.Last, err = k.readSpan(row.At(2), row.At(3))
		e := hypergraph.Edge(row.At(0).Int())
		records[e] = append(records[e], r)
		return err
	})
}

// timeSpan returns Cypher for the earliest and the latest time of a variable.
func (sel *Selection) timeSpan(variable string) string {
	if sel.TimeProperty == "" {
		return "null AS _first, null AS _last"
	}
	return fmt.Sprintf("min(%[1]s.%[2]s), max(%[1]s.%[2]s)", variable, graphdb.Quote(sel.TimeProperty))
}

func (sel *Selection) readSpan(earliest, latest graphdb.Value) (first, last time.Time, err error) {
	first, isFirstValid := earliest.Instant()
	last, isLastValid := latest.Instant()
	if earliest.IsNull() || isFirstValid && isLastValid {
		return first, last, nil
	}
	return first, last, fmt.Errorf("--time-property: %q holds values from %.40q to %.40q; it must hold dates or times, "+
		"text such as 2026-03-01T12:00:00Z, or seconds or milliseconds since 1970", sel.TimeProperty, earliest.String(), latest.String())
}
