package scan

import (
	"fmt"
	"iter"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// pages returns batches of ids among which are all the selected nodes. No batch
// holds ids that two sessions own.
//
// A small selection lists its ids. For a large one that list would be too much
// for the server's heap, so only the first and last id of each page are fetched.
func (s *session) pages(nodes selection) (iter.Seq[[]int64], error) {
	rows, err := s.query(nodes.match()+" WITH id(n) AS id "+
		"RETURN id / $page AS page, min(id), max(id), count(*) ORDER BY page", graphdb.Params{"page": s.batches.page})
	if err != nil {
		return nil, err
	}
	var count int64
	for _, row := range rows {
		count += row.At(3).Int()
	}
	if count <= s.batches.listed && s.sessions == 1 {
		row, err := s.lists(nodes.match()+" RETURN collect(id(n))", nil)
		if err != nil {
			return nil, err
		}
		return slices.Chunk(distinct(integers(row.At(0))), s.batches.page), nil
	}
	return func(yield func([]int64) bool) {
		var ids []int64
		for _, row := range rows {
			ids = ids[:0]
			for id := row.At(1).Int(); id <= row.At(2).Int(); id++ {
				ids = append(ids, id)
			}
			if !yield(ids) {
				return
			}
		}
	}, nil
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

// readNodes fills the session's table. The first session also sets the nodes' weights.
func (s *session) readNodes() error {
	keys, identities, weights := collected("n", s.NodeKey), noList, noList
	if s.NodeKey == "" {
		keys, identities = "collect(elementId(n))", "collect(coalesce("+s.witnesses.Identity("n")+", 0))"
	}
	if s.number == 0 {
		weights = collected("n", s.NodeWeight)
	}
	query := fmt.Sprintf("%s RETURN collect(id(n)) AS ids, %s AS keys, %s AS identities, %s AS weights",
		s.members().seek(), keys, identities, weights)

	pages, err := s.pages(s.members())
	if err != nil {
		return err
	}
	weighed := false
	for page := range pages {
		row, err := s.lists(query, page)
		if err != nil {
			return err
		}
		if err := s.addNodes(row.At(0), row.At(1), row.At(2), row.At(3)); err != nil {
			return err
		}
		weighed = weighed || anyGiven(row.At(3))
	}
	s.nodes.seal()
	if weights != noList && !weighed {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.collector.Warn(fmt.Sprintf("no node has the property %q, so none has a weight", s.NodeWeight))
	}
	return nil
}

func anyGiven(list graphdb.Value) bool {
	for i := range list.Len() {
		if !missing(list.At(i)) {
			return true
		}
	}
	return false
}

func (s *session) addNodes(ids, keys, identities, weights graphdb.Value) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := range ids.Len() {
		if missing(keys.At(i)) {
			if err := s.blameMissingKey(ids.At(i).Int()); err != nil {
				return err
			}
			continue
		}
		v, err := s.addNode(keys.At(i))
		if err != nil {
			return err
		}
		s.nodes.add(ids.At(i).Int(), v)
		if !identities.IsNull() {
			s.fingerprints[v] = graphdb.Fingerprint(identities.At(i))
		}
		if !weights.IsNull() {
			if err := s.collector.SetNodeWeight(v, weight(weights.At(i))); err != nil {
				return fmt.Errorf("property %q of node %.60q: %w", s.NodeWeight, keys.At(i), err)
			}
		}
	}
	s.reportProgress()
	return nil
}

func (s *session) addNode(key graphdb.Value) (hypergraph.Node, error) {
	if !isKey(key) {
		return 0, fault.Mark(fault.ErrData, fmt.Errorf(
			"a node's %q is %.60q, which is neither a string nor an integer; correct it, or choose another --node-key", s.NodeKey, key))
	}
	v, err := s.intern(key)
	if err != nil {
		return 0, err
	}
	for len(s.seen) <= int(v) {
		s.seen = append(s.seen, false)
	}
	if s.seen[v] {
		return v, s.blameRepeatedKey(key.String())
	}
	s.seen[v] = true
	return v, nil
}

func isKey(v graphdb.Value) bool { return v.Kind() == graphdb.Text || v.Kind() == graphdb.Integer }

// intern returns the provisional number of a key. The caller holds l.mu.
func (l *load) intern(key graphdb.Value) (hypergraph.Node, error) {
	v, added, err := l.collector.Node([]byte(key.String()))
	if added {
		l.integer = append(l.integer, key.Kind() == graphdb.Integer)
		if l.NodeKey == "" {
			l.fingerprints = append(l.fingerprints, 0)
		}
	}
	return v, err
}
