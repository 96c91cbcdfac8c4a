package scan

import (
	"fmt"
	"iter"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
)

func (s Source) pins() step { return step{pattern: "-[r" + s.types() + "]-"} }

// readHyperedges reads a page of hyperedge nodes, then their pins, and so on.
func (s *session) readHyperedges() error {
	pages, err := s.hyperedgePages()
	if err != nil {
		return err
	}
	query := fmt.Sprintf("%s RETURN collect(id(n)), %s", s.labelled(s.HyperedgeLabel).seek(), collected("n", s.Weight))
	members := make([][]hypergraph.Node, s.batches.page)
	for page := range pages {
		if !s.owns(page[0]) {
			continue
		}
		row, err := s.lists(query, page)
		if err != nil {
			return err
		}
		ids := integers(row.At(0))
		if err := s.readPins(ids, members); err != nil {
			return err
		}
		if err := s.addHyperedges(ids, members, row.At(1)); err != nil {
			return err
		}
	}
	return nil
}

// hyperedgePages finds a partition's hyperedges from its members, so that many
// small partitions do not each cost a pass over all hyperedges.
func (s *session) hyperedgePages() (iter.Seq[[]int64], error) {
	if s.PartitionBy == "" {
		return s.pages(s.labelled(s.HyperedgeLabel))
	}
	var ids []int64
	compactAt := s.batches.links
	err := s.expandMembers(s.pins(), func(batch links) error {
		if ids = append(ids, integers(batch.to)...); len(ids) > compactAt {
			ids = distinct(ids)
			compactAt = max(compactAt, 2*len(ids))
		}
		return nil
	})
	return slices.Chunk(distinct(ids), s.batches.page), err
}

// readPins sets members[i] to the members of the hyperedge ids[i], outsiders included.
func (s *session) readPins(ids []int64, members [][]hypergraph.Node) error {
	var positions idTable
	for i, id := range ids {
		positions.add(id, uint32(i))
		if members[i] = members[i][:0]; cap(members[i]) > 64 {
			members[i] = nil // or each slot would in time hold on to a large hyperedge
		}
	}
	positions.seal()
	return s.expand(ids, s.pins(), func(batch links) error {
		nodes, err := s.resolve(batch.to)
		for pin, v := range nodes {
			if v != unrelated {
				i := positions.find(batch.from.At(pin).Int())
				members[i] = append(members[i], v)
			}
		}
		return err
	})
}

func (s *session) addHyperedges(ids []int64, members [][]hypergraph.Node, weights graphdb.Value) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.weighed = s.weighed || anyGiven(weights)
	for i, id := range ids {
		if slices.Contains(members[i], outsider) {
			s.collector.Skip(s.outsiderReason())
		} else if refusal := s.collector.Add(members[i], weightAt(weights, i)); refusal != nil {
			if err := s.blameHyperedge(id, members[i], weights, i, refusal); err != nil {
				return err
			}
		}
	}
	s.reportProgress()
	return nil
}
