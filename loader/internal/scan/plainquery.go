package scan

import (
	"context"
	"errors"
	"fmt"
	"time"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// A query with this many rows, or one that takes this long, is worth rewriting for --each.
var (
	slowRows = 100_000
	slowTime = 10 * time.Second
)

// plainQuery is the kind in which each row of one query is a hyperedge. The rows
// cannot be packed, since Cypher has no way to batch a stream without holding all of it.
type plainQuery struct {
	query
	// bare says that the query cannot be a subquery, as when it starts with CYPHER.
	// Its rows then arrive as they are, and a node brings all its properties.
	bare bool
}

func newPlainQuery(sel *Selection) kind {
	if sel.Query == "" {
		return nil
	}
	k := new(plainQuery)
	k.init(sel)
	return k
}

func (k *plainQuery) check(ctx context.Context) error {
	plan, err := k.compile(ctx, "", k.text, "")
	if err != nil {
		return err
	}
	if err := k.checkPlan(plan); err != nil {
		return err
	}
	if k.layout, err = layoutOf(plan.Columns); err != nil {
		return err
	}
	_, err = k.compile(ctx, "CALL () {", k.text, k.ending())
	if k.bare = errors.Is(err, fault.ErrSettings); k.bare {
		return nil
	}
	return err
}

func (k *plainQuery) ending() string { return "} RETURN " + k.layout.items(k.layout.weightItem()) }

func (k *plainQuery) run(s *session, visit rowVisitor) error {
	if k.bare {
		return s.stream(k.Query, s.params, rows{}, func(batch *rows, record graphdb.Row) error {
			return batch.addRecord(k.layout, record)
		}, visit)
	}
	return s.stream("CALL () {\n"+k.text.name+"\n"+k.ending(), s.params, rows{}, addItemsOf, visit)
}

func (k *plainQuery) count(s *session) (map[string]memory.Size, error) {
	return k.countRows(func(visit rowVisitor) error { return k.run(s, visit) }, func(string, graphdb.Value) {})
}

func (k *plainQuery) partitions(s *session) ([]string, error) { return namesOf(k.count(s)) }

func (k *plainQuery) read(s *session, l *load) error {
	return k.load(s, l, func(visit rowVisitor) error {
		start, count := time.Now(), 0
		err := k.run(s, func(s *session, batch *rows) error {
			count += len(batch.ends)
			return visit(s, batch)
		})
		if took := time.Since(start); count >= slowRows || took >= slowTime {
			l.collector.Warn(fmt.Sprintf("--query sent %d rows one by one, in %s; it is several times faster with --each LABEL, "+
				"written for one node n of that label", count, took.Round(100*time.Millisecond)))
		}
		return err
	})
}
