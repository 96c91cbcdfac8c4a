package scan

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// namedRows holds the rows of a query that may be among a lookup's hyperedges: those
// with an anchor, which is the least popular member of one of them.
type namedRows struct {
	anchorIDs  map[int64]bool
	anchorKeys map[string]bool

	mu sync.Mutex // guards the rest
	rows
	names, kinds []string // by row
}

func (k *plainQuery) name(ctx context.Context, l *lookup) error {
	return k.nameRows(ctx, l, func(s *session, found *namedRows) error {
		if !k.bare {
			return s.tx.Each("CALL () {\n"+k.text.name+"\n}"+k.namedEnding(), s.with(found.params()), found.addNamedItems)
		}
		return s.tx.Each(k.Query, s.params, func(record graphdb.Row) error {
			var row rows
			if err := row.addRecord(k.layout, record); err != nil || !found.anchored(&row) {
				return err
			}
			found.names, found.kinds = append(found.names, bareName(record.Get("name"))), append(found.kinds, bareName(record.Get("kind")))
			return found.addRecord(k.layout, record)
		})
	})
}

// bareName is what [nameText] would make of a string or a number.
func bareName(v graphdb.Value) string {
	if !v.IsKey() && v.Kind() != graphdb.Float {
		return ""
	}
	return fmt.Sprintf("%.*s", longestName, v.String())
}

func (k *eachQuery) name(ctx context.Context, l *lookup) error {
	return k.nameRows(ctx, l, func(s *session, found *namedRows) error {
		params := found.params()
		run := func(s *session, ids []int64) error {
			page := s.with(params)
			page["_ids"] = ids
			return s.tx.Each(k.call()+k.namedEnding(), page, found.addNamedItems)
		}
		if ids, listed := k.anchors[l.refs.partition.Name]; listed {
			return s.shareIDs(ids, run)
		}
		return s.sharePages(k.labelled("n", k.Each), run)
	})
}

// namedEnding follows the query, and lets only the rows with an anchor travel.
func (q *query) namedEnding() string {
	kind := "null"
	if q.layout.kinded {
		kind = nameText("kind")
	}
	return fmt.Sprintf(" WITH %s AS _items, %s AS _name, %s AS _kind "+
		"WHERE any(_m IN _items[..-1] WHERE _m IN $_anchorIDs OR _m IN $_anchorKeys) RETURN _items, _name, _kind",
		q.layout.items(q.layout.weightItem()), nameText("name"), kind)
}

func (r *namedRows) params() graphdb.Params {
	return graphdb.Params{
		"_anchorIDs":  slices.AppendSeq([]int64{}, maps.Keys(r.anchorIDs)),
		"_anchorKeys": slices.AppendSeq([]string{}, maps.Keys(r.anchorKeys)),
	}
}

func (r *namedRows) anchored(row *rows) bool {
	return slices.ContainsFunc(row.ids, func(id int64) bool { return r.anchorIDs[id] }) ||
		slices.ContainsFunc(row.keys, func(key string) bool { return r.anchorKeys[key] })
}

func (r *namedRows) addNamedItems(record graphdb.Row) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.names, r.kinds = append(r.names, record.At(1).String()), append(r.kinds, record.At(2).String())
	return r.addItems(record.At(0))
}

// nameRows runs the query again through read, if it returns names.
func (q *query) nameRows(ctx context.Context, l *lookup, read func(*session, *namedRows) error) error {
	if !q.layout.named {
		return nil
	}
	return l.inSession(ctx, func(s *session) error {
		ids, err := l.locate(s, 1)
		if err != nil {
			return err
		}
		found := &namedRows{anchorIDs: map[int64]bool{}, anchorKeys: map[string]bool{}, rows: rows{before: -1}}
		wanted := map[string]hypergraph.Edge{} // by its members, as text
		for _, e := range l.edges {
			found.anchorKeys[l.Key(l.leastPopular(e, 1)[0])], wanted[fmt.Sprint(l.Index.Members(e))] = true, e
		}
		for _, id := range ids {
			found.anchorIDs[id] = true
		}
		if err := read(s, found); err != nil {
			return err
		}
		nodes, err := q.inIndex(s, l, &found.rows)
		if err != nil {
			return err
		}
		for row, end := range found.ends {
			members := slices.DeleteFunc(slices.Sorted(slices.Values(nodes[found.start(row):end])), func(v hypergraph.Node) bool { return v == unrelated })
			if e, ok := wanted[fmt.Sprint(slices.Compact(members))]; ok {
				w := ingest.Number(1)
				if q.layout.weighted {
					w = weight(found.weights[row])
				}
				l.add(e, found.names[row], cmp.Or(found.kinds[row], q.Each), w)
			}
		}
		return nil
	})
}

// inIndex returns each member's number in the index. One that is not there is
// unrelated if the load took it out of its rows, and otherwise an outsider.
func (q *query) inIndex(s *session, l *lookup, batch *rows) ([]hypergraph.Node, error) {
	byID, err := q.numbersOf(s, l, batch.ids)
	if err != nil {
		return nil, err
	}
	nodes := make([]hypergraph.Node, len(batch.ids))
	for i, id := range batch.ids {
		var known bool
		if id != byKey {
			if nodes[i], known = byID[id]; !known {
				nodes[i] = unrelated
			}
			continue
		}
		if nodes[i], known = l.Find(batch.keys[i]); known {
			continue
		}
		if nodes[i] = outsider; q.NodeWhere != "" {
			if selected, err := q.isCandidate(s, batch.keys[i]); err != nil {
				return nil, err
			} else if !selected {
				nodes[i] = unrelated
			}
		}
	}
	return nodes, nil
}

// isCandidate reports whether a node that passes the filter has the key, in any partition.
func (q *query) isCandidate(s *session, key string) (bool, error) {
	keys, err := q.census.byKey(s, q.Selection)
	_, found := keys[key]
	return found, err
}

// numbersOf returns, for the candidates among some ids, their number in the index or else outsider.
func (q *query) numbersOf(s *session, l *lookup, ids []int64) (map[int64]hypergraph.Node, error) {
	numbers := map[int64]hypergraph.Node{}
	ids = distinct(slices.DeleteFunc(slices.Clone(ids), func(id int64) bool { return id == byKey }))
	for page := range slices.Chunk(ids, s.batches.page) {
		row, err := s.lists(q.candidates().seek()+" RETURN collect(id(n))", page)
		if err != nil {
			return nil, err
		}
		for _, id := range integers(row.At(0)) {
			numbers[id] = outsider
		}
		for kind := range q.naming {
			nodes, err := q.fetchNodes(s, kind, l.refs.partition, page)
			if err != nil {
				return nil, err
			}
			for i := range nodes.len() {
				key, usable := nodes.key(nil, i)
				if v, found := l.Find(string(key)); usable && found {
					numbers[nodes.id(i)] = v
				}
			}
		}
	}
	return numbers, nil
}
