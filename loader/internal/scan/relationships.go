package scan

import (
	"slices"

	"densejob/hypergraph"
)

// expandMembers expands the members that this session owns.
func (s *session) expandMembers(by step, visit func(links) error) error {
	var ids []int64
	for entries := range slices.Chunk(s.nodes.entries, 16*s.batches.page) {
		ids = ids[:0]
		for _, e := range entries {
			if s.owns(e.id()) {
				ids = append(ids, e.id())
			}
		}
		if err := s.expand(ids, by, visit); err != nil {
			return err
		}
	}
	return nil
}

// readRelationships reads each relationship once: by its id if the ids lie close
// together, and else from its start node.
func (s *session) readRelationships() error {
	if err := s.findRuns(); err != nil {
		return err
	}
	if s.runs.numbers != nil {
		return s.readRuns(s.addRelationships)
	}
	return s.expandMembers(step{"-[r" + s.types() + "]->", s.Weight}, s.addRelationships)
}

func (s *session) addRelationships(batch links) error {
	starts, err := s.resolve(batch.from)
	if err != nil {
		return err
	}
	ends, err := s.resolve(batch.to)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.weighed = s.weighed || anyGiven(batch.weights)
	pair := make([]hypergraph.Node, 2)
	for i := range ends {
		if pair[0], pair[1] = starts[i], ends[i]; slices.Contains(pair, unrelated) {
			continue
		}
		if slices.Contains(pair, outsider) {
			s.collector.Skip(s.outsiderReason())
		} else if refusal := s.collector.Add(pair, weightAt(batch.weights, i)); refusal != nil {
			if err := s.blameRelationship(batch, i, pair, refusal); err != nil {
				return err
			}
		}
	}
	s.reportProgress()
	return nil
}
