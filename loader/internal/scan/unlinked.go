package scan

import (
	"maps"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// withUnlinked returns the rules of a load, given the source's setting KeepUnlinked.
// A partition may then lack hyperedges. The whole source still may not, since that
// is far more often a wrong setting or a failed import than a graph without links.
func (sel *Selection) withUnlinked(rules ingest.Rules) ingest.Rules {
	if sel.KeepUnlinked {
		rules.KeepUnlinked = true
	}
	if rules.KeepUnlinked && sel.PartitionBy != "" {
		rules.AllowEmpty = true
	}
	return rules
}

// selectsCandidates reports whether every candidate counts as selected. A query without
// a node label has any node as a candidate, so only its rows say which are meant.
func (sel *Selection) selectsCandidates() bool {
	return sel.Query == "" || sel.naming.Labels() != nil
}

// keepUnlinked puts all nodes that were read into the index, if the rules ask for that.
// It refuses a missing or repeated key, which otherwise matters only in a hyperedge.
func (l *load) keepUnlinked(s *session) error {
	if !l.rules.KeepUnlinked || !l.selectsCandidates() {
		return nil
	}
	for _, id := range l.keyless {
		if err := l.blameUnusableKey(s, id); err != nil {
			return err
		}
	}
	for _, v := range slices.Sorted(maps.Keys(l.repeated)) {
		if err := l.blameRepeatedKey(s, v); err != nil {
			return err
		}
	}
	for v := range len(l.refs.integer) {
		l.collector.Select(hypergraph.Node(v))
	}
	return nil
}

// unlinkedPartitions returns the partitions that the source keeps although they are not
// among the linked ones, which are sorted. If none is linked it returns none, so that
// the source counts as empty.
func (sel *Selection) unlinkedPartitions(s *session, linked []string) ([]string, error) {
	if !sel.KeepUnlinked || sel.PartitionBy == "" || len(linked) == 0 || !sel.selectsCandidates() {
		return nil, nil
	}
	var names []string
	query := sel.candidates().match() + " WITH DISTINCT " + sel.partitionName("n") + " AS _name WHERE _name IS NOT NULL RETURN _name"
	err := s.tx.Each(query, s.params, func(row graphdb.Row) error {
		name := row.At(0).String()
		if _, isLinked := slices.BinarySearch(linked, name); !isLinked {
			names = append(names, name)
		}
		return nil
	})
	if each, ok := sel.kind.(*eachQuery); ok && each.anchors != nil {
		for _, name := range names {
			each.anchors[name] = nil // spares its load a run of the query for every anchor
		}
	}
	return names, err
}
