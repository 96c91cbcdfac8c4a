package scan

import (
	"maps"
	"slices"
	"sync/atomic"

	"densejob/internal/graphdb"
)

// batching sets the sizes of a load's requests. Tests shrink them.
type batching struct {
	page     int   // nodes in a request
	run      int64 // consecutive relationship ids in a request
	spread   int64 // the most ids that are tried for each relationship found
	links    int   // the most relationships, or members of a query's rows, in a request
	listed   int   // the most nodes whose ids are fetched in one list
	sessions int   // while one decodes or adds its batch, the others keep the server busy
}

// A request holds at most some 20 MB of the server's heap.
var batches = batching{page: 4096, run: 16384, spread: 3, links: 200_000, listed: 32_768, sessions: 4}

// shrunk returns the sizes to use after the server has run out of memory so many times.
func (b batching) shrunk(times int) batching {
	const factor = 8
	for range times {
		b.page, b.links = max(1, b.page/factor), max(1, b.links/factor)
		b.run, b.listed = max(1, b.run/factor), b.listed/factor
		b.sessions = 1
	}
	return b
}

// A session sends requests in one transaction.
type session struct {
	tx      *graphdb.Tx
	batches batching
	params  graphdb.Params // what every request may use
	span    int            // the number of nodes to expand next
}

func newSession(tx *graphdb.Tx, batches batching, params graphdb.Params) *session {
	s := &session{tx: tx, batches: batches, params: params, span: max(1, batches.page/16)}
	s.params = s.with(nil)
	return s
}

// with returns the session's parameters and some more.
func (s *session) with(more graphdb.Params) graphdb.Params {
	params := graphdb.Params{}
	maps.Copy(params, s.params)
	maps.Copy(params, more)
	return params
}

// one runs a query that returns one row.
func (s *session) one(query string, params graphdb.Params) (graphdb.Row, error) {
	return s.tx.One(query, s.with(params))
}

// lists runs an aggregation over the nodes with the given ids.
func (s *session) lists(query string, ids []int64) (graphdb.Row, error) {
	return s.one(query, graphdb.Params{"_ids": ids})
}

func (s *session) count(match string) (int64, error) {
	row, err := s.one(match+" RETURN count(*)", nil)
	if err != nil {
		return 0, err
	}
	return row.At(0).Int(), nil
}

// share does tasks, numbered from 0, on as many sessions as they keep busy.
func (s *session) share(tasks int, do func(s *session, task int) error) error {
	const tasksPerSession = 2
	var taken atomic.Int64
	return s.tx.Fork(min(s.batches.sessions, tasks/tasksPerSession), func(tx *graphdb.Tx) error {
		worker := newSession(tx, s.batches, s.params)
		for task := int(taken.Add(1)) - 1; task < tasks; task = int(taken.Add(1)) - 1 {
			if err := do(worker, task); err != nil {
				return err
			}
		}
		return nil
	})
}

// shareIDs visits ids a page at a time, on several sessions.
func (s *session) shareIDs(ids []int64, visit func(s *session, ids []int64) error) error {
	pages := slices.Collect(slices.Chunk(ids, s.batches.page))
	return s.share(len(pages), func(s *session, i int) error { return visit(s, pages[i]) })
}

// sharePages visits, on several sessions, pages of ids among which are all nodes of a set.
//
// A small set lists its ids. For a large one that list would be too much for the
// server's heap, so only the first and last id of each page are fetched.
func (s *session) sharePages(set nodeSet, visit func(s *session, ids []int64) error) error {
	ids := set.enclosing() + " WITH id(" + set.variable + ") AS id "
	row, err := s.one(ids+"LIMIT $_most + 1 RETURN collect(id)", graphdb.Params{"_most": s.batches.listed})
	if err != nil {
		return err
	}
	if row.At(0).Len() <= s.batches.listed {
		return s.shareIDs(distinct(integers(row.At(0))), visit)
	}
	pages, err := s.tx.All(ids+"RETURN id / $_page AS page, min(id), max(id) ORDER BY page", s.with(graphdb.Params{"_page": s.batches.page}))
	if err != nil {
		return err
	}
	return s.share(len(pages), func(s *session, i int) error {
		ids := make([]int64, 0, s.batches.page)
		for id := pages[i].At(1).Int(); id <= pages[i].At(2).Int(); id++ {
			ids = append(ids, id)
		}
		return visit(s, ids)
	})
}

// adapt sets the span from what the last request found, so that the next is well
// below the limit even if its nodes have several times as many links.
func (s *session) adapt(nodes, found int) {
	aim := s.batches.links / 4
	s.span = max(1, min(2*s.span, s.batches.page, nodes*aim/max(1, found)))
}

func integers(list graphdb.Value) []int64 {
	values := make([]int64, list.Len())
	for i := range values {
		values[i] = list.At(i).Int()
	}
	return values
}

func distinct(ids []int64) []int64 {
	slices.Sort(ids)
	return slices.Compact(ids)
}
