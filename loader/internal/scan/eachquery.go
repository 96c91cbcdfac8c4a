package scan

import (
	"cmp"
	"context"
	"slices"

	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// eachQuery is the kind in which a query runs for each node n of a label, its
// anchor. That bounds the rows of a request, so they can be packed.
type eachQuery struct {
	query
	// anchors holds, once the partitions have been listed, the ids of the anchors
	// that gave a row inside each. A load then runs the query for those alone. An
	// id may be out of date by then, which costs no more than a needless call.
	anchors map[string][]int64
}

func newEachQuery(sel *Selection) kind {
	if sel.Each == "" {
		return nil
	}
	k := new(eachQuery)
	k.init(sel)
	return k
}

func (k *eachQuery) check(ctx context.Context) error {
	plan, err := k.compile(ctx, "MATCH (n) CALL (n) {", k.text, "} RETURN *")
	if err != nil {
		return err
	}
	if err := cmp.Or(k.checkPlan(plan, "n"), k.checkAnchor(ctx)); err != nil {
		return err
	}
	k.layout, err = layoutOf(slices.DeleteFunc(plan.Columns, func(name string) bool { return name == "n" }))
	if err != nil {
		return err
	}
	return k.warnOfRepeatedRows(ctx)
}

// call runs the query for the anchors among $_ids.
func (k *eachQuery) call() string {
	return k.labelled("n", k.Each).seek() + " CALL (n) {\n" + k.text.name + "\n}"
}

// run visits the rows of the anchors among some ids. Each row ends with the given item.
//
// A request is cut off once it holds too much, and repeated for fewer anchors.
// The rows of an anchor that has too many on its own are streamed.
func (k *eachQuery) run(s *session, ids []int64, end string, visit rowVisitor) error {
	call, items := k.call(), k.layout.items(end)
	packed := call + " UNWIND " + items + " AS _item WITH _item LIMIT $_most + 1 RETURN collect(_item)"
	for len(ids) > 0 {
		anchors := ids[:min(s.span, len(ids))]
		row, err := s.one(packed, graphdb.Params{"_ids": anchors, "_most": s.batches.links})
		if err != nil {
			return err
		}
		batch, found := rows{before: -1}, row.At(0).Len()
		switch {
		case found <= s.batches.links:
			if err = batch.addItems(row.At(0)); err == nil {
				err = visit(s, &batch)
			}
		case len(anchors) == 1:
			err = s.stream(call+" RETURN "+items, s.with(graphdb.Params{"_ids": anchors}), batch, addItemsOf, visit)
		default:
			s.span = max(1, len(anchors)/4)
			continue
		}
		if err != nil {
			return err
		}
		ids = ids[len(anchors):]
		s.adapt(len(anchors), found)
	}
	return nil
}

func (k *eachQuery) runAll(s *session, end string, visit rowVisitor) error {
	return s.sharePages(k.labelled("n", k.Each), func(s *session, ids []int64) error { return k.run(s, ids, end, visit) })
}

func (k *eachQuery) count(s *session) (map[string]memory.Size, error) {
	return k.countRows(func(visit rowVisitor) error { return k.runAll(s, "1.0", visit) }, func(string, graphdb.Value) {})
}

// partitions ends each row with its anchor's id in place of its weight.
func (k *eachQuery) partitions(s *session) ([]string, error) {
	anchors := map[string][]int64{}
	names, err := namesOf(k.countRows(
		func(visit rowVisitor) error { return k.runAll(s, "toFloat(id(n))", visit) },
		func(name string, end graphdb.Value) {
			if ids, id := anchors[name], int64(end.Float()); len(ids) == 0 || ids[len(ids)-1] != id {
				anchors[name] = append(ids, id)
			}
		}))
	if err != nil {
		return nil, err
	}
	for name, ids := range anchors {
		anchors[name] = distinct(ids)
	}
	k.anchors = anchors
	return names, nil
}

func (k *eachQuery) read(s *session, l *load) error {
	return k.load(s, l, func(visit rowVisitor) error {
		end := k.layout.weightItem()
		if ids, listed := k.anchors[l.refs.partition.Name]; listed {
			return s.shareIDs(ids, func(s *session, ids []int64) error { return k.run(s, ids, end, visit) })
		}
		return k.runAll(s, end, visit)
	})
}
