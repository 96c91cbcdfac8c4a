package scan

import (
	"fmt"

	"densejob/internal/graphdb"
)

// A step leads from a node over a relationship r to another node.
type step struct {
	from, to  string // the variables of the two nodes
	link      string // the pattern between them
	condition string
	weight    string // a property of r, or ""
}

// links is a batch of relationships, as three lists of equal length.
type links struct {
	from, to []int64
	weights  graphdb.Value // null if the step has no weight
}

// match matches the step from the nodes of $_ids.
func (by step) match() string {
	return fmt.Sprintf("%s MATCH (%s)%s(%s) WHERE %s", seek(by.from), by.from, by.link, by.to, by.condition)
}

// expand visits each relationship that the step finds from the given nodes.
//
// Asking for degrees first would cost half as much as the read itself. So expand
// guesses how many nodes fill a batch, and asks only when a batch overflows.
func (s *session) expand(ids []int64, by step, visit func(links) error) error {
	for len(ids) > 0 {
		batch := ids[:min(s.span, len(ids))]
		ids = ids[len(batch):]
		found, err := s.collectLinks(by.match()+" WITH * LIMIT $_most + 1", by, graphdb.Params{"_ids": batch, "_most": s.batches.links})
		if err != nil {
			return err
		}
		if len(found.from) <= s.batches.links {
			err = visit(found)
		} else {
			err = s.expandByDegree(batch, by, visit)
		}
		if err != nil {
			return err
		}
		s.adapt(len(batch), len(found.from))
	}
	return nil
}

func (s *session) expandByDegree(ids []int64, by step, visit func(links) error) error {
	row, err := s.lists(seek("n")+" RETURN collect(id(n)), collect(COUNT { (n)"+by.link+"() })", ids)
	if err != nil {
		return err
	}
	var group []int64
	var total int
	for i, id := range integers(row.At(0)) {
		degree := int(row.At(1).At(i).Int())
		switch {
		case degree > s.batches.links:
			err = s.expandInParts([]int64{id}, degree, by, visit)
		case total+degree > s.batches.links:
			err = s.expandInParts(group, total, by, visit)
			group, total = []int64{id}, degree
		default:
			group, total = append(group, id), total+degree
		}
		if err != nil {
			return err
		}
	}
	return s.expandInParts(group, total, by, visit)
}

// expandInParts splits a hub's relationships by their ids, which, unlike SKIP,
// reads each once even while others come and go. Each part walks the whole hub.
// The prime breaks up ids that advance in even strides.
func (s *session) expandInParts(ids []int64, degree int, by step, visit func(links) error) error {
	parts := (degree + s.batches.links - 1) / s.batches.links
	by.condition = "id(r) % 10007 % $_parts = $_part AND " + by.condition
	for part := range parts {
		found, err := s.collectLinks(by.match(), by, graphdb.Params{"_ids": ids, "_parts": parts, "_part": part})
		if err != nil {
			return err
		}
		if err := visit(found); err != nil {
			return err
		}
	}
	return nil
}

// collectLinks returns the relationships that a match of a step finds.
func (s *session) collectLinks(match string, by step, params graphdb.Params) (links, error) {
	row, err := s.one(fmt.Sprintf("%s RETURN collect(id(%s)), collect(id(%s)), %s", match, by.from, by.to, collected("r", by.weight)), params)
	if err != nil {
		return links{}, err
	}
	return links{from: integers(row.At(0)), to: integers(row.At(1)), weights: row.At(2)}, nil
}
