package scan

import (
	"context"
	"fmt"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/ingest"
)

// checkKnown refuses a mistake in the condition for known cases. The nodes n come from a match.
//
// Few nodes are cases, so a trial on the first ones shows little, and the condition
// is also run until it holds once. A name that the database lacks may be that of
// cases still to come, as in "n.chargebacks > 0 OR n:Blocked". It counts as a mistake
// only if the condition holds for no node.
func (sel *Selection) checkKnown(ctx context.Context, nodes string) error {
	if sel.Known == "" {
		return nil
	}
	plan, err := sel.checkFilter(ctx, setting{"known", sel.Known}, nodes, "n")
	if err != nil {
		return err
	}
	found, err := sel.db.Query(ctx, nodes+" WHERE "+filter(sel.Known)+" RETURN 1 LIMIT 1", sel.params)
	if isCypherMistake(err) {
		return fault.Mark(fault.ErrSettings, fmt.Errorf("--known must be true or false for each node n, but failed: %w%s", err, sel.paramHint()))
	}
	if unknown := sel.unknownNames(plan); err == nil && len(found) == 0 && unknown != nil {
		return fault.Mark(fault.ErrSettings, fmt.Errorf("--known holds for no node, and the database has no label, type or property %s; "+
			"check the spelling, or leave --known out until there are cases", quoteAll(unknown, " or ")))
	}
	return err
}

// knownCases is the nodes that met the condition during a load.
type knownCases struct {
	keys  []string // of those that the load had read
	count int      // of all
}

// readKnown follows the reading of the nodes. It asks for the cases alone, so the
// server can take them from an index or from a label of their own.
func (l *load) readKnown(s *session) error {
	if l.Known == "" {
		return nil
	}
	set := l.labelled("n", l.naming.Labels()...)
	set.scope = l.refs.partition.Condition("n") + " AND " + filter(l.Known)
	return s.sharePages(set, func(s *session, ids []int64) error {
		row, err := s.lists(set.seek()+" RETURN collect(id(n))", ids)
		if err != nil {
			return err
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		l.cases.count += row.At(0).Len()
		for _, id := range integers(row.At(0)) {
			if v := l.nodes.find(id); v < firstKeyless {
				l.cases.keys = append(l.cases.keys, l.collector.Key(v))
			}
		}
		return nil
	})
}

// in returns the cases that are in the index, and the number of the others.
func (c knownCases) in(g *ingest.Graph) (nodes []hypergraph.Node, absent int) {
	for _, key := range c.keys {
		if v, found := g.Find(key); found {
			nodes = append(nodes, v)
		}
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	return nodes, c.count - len(nodes)
}
