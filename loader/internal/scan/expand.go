package scan

import (
	"fmt"
	"slices"

	"densejob/internal/graphdb"
)

// A step leads from a node a over a relationship r to a node b.
type step struct {
	pattern string // what follows (a), up to (b)
	weight  string // a property of r, or ""
}

// links is a batch of relationships, as three lists of equal length.
type links struct {
	from, to graphdb.Value // ids
	weights  graphdb.Value // null if the step has no weight
}

// anchor matches the nodes of $ids as a. See selection.seek for the SKIP.
const anchor = "MATCH (a) WHERE id(a) IN $ids WITH a SKIP 0 "

// expand visits each relationship that the step finds from the given nodes.
//
// Asking for degrees first would cost half as much as the read itself. So expand
// guesses how many nodes fill a batch, and asks only when a batch overflows.
func (s *session) expand(ids []int64, by step, visit func(links) error) error {
	for len(ids) > 0 {
		batch := ids[:min(s.span, len(ids))]
		ids = ids[len(batch):]
		found, err := s.fetch(batch, by, "WITH a, r, b LIMIT $limit", graphdb.Params{"limit": s.batches.links + 1})
		if err != nil {
			return err
		}
		if found.from.Len() <= s.batches.links {
			err = visit(found)
		} else {
			err = s.expandByDegree(batch, by, visit)
		}
		if err != nil {
			return err
		}
		aim := s.batches.links / 8
		s.span = max(1, min(2*s.span, s.batches.page, len(batch)*aim/max(1, found.from.Len())))
	}
	return nil
}

func (s *session) expandByDegree(ids []int64, by step, visit func(links) error) error {
	row, err := s.lists(anchor+"RETURN collect(id(a)), collect(COUNT { (a)"+by.pattern+"() })", ids)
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
	for part := range parts {
		found, err := s.fetch(ids, by, "WHERE id(r) % 10007 % $parts = $part", graphdb.Params{"parts": parts, "part": part})
		if err != nil {
			return err
		}
		if err := visit(found); err != nil {
			return err
		}
	}
	return nil
}

func (s *session) fetch(ids []int64, by step, clause string, params graphdb.Params) (links, error) {
	params["ids"] = ids
	return s.collectLinks(fmt.Sprintf("%sMATCH (a)%s(b) %s", anchor, by.pattern, clause), by.weight, params)
}

// collectLinks returns the relationships r from a to b that a match finds.
func (s *session) collectLinks(match, weight string, params graphdb.Params) (links, error) {
	row, err := s.tx.One(match+" RETURN collect(id(a)), collect(id(b)), "+collected("r", weight), params)
	if err != nil {
		return links{}, err
	}
	return links{from: row.At(0), to: row.At(1), weights: row.At(2)}, nil
}

// The numbers that resolve gives to what is not in the session's table.
const (
	unrelated = ^uint32(iota) // not a node of the source
	outsider                  // one in another partition, or created after the nodes were read
)

// resolve returns the provisional number of each id in a list. Testing a node's
// labels is the dearest part of following a relationship, so that is left until
// here, and done only for nodes that the table lacks.
func (s *session) resolve(ids graphdb.Value) ([]uint32, error) {
	nodes := make([]uint32, ids.Len())
	var strangers []int64
	for i := range nodes {
		if nodes[i] = s.nodes.find(ids.At(i).Int()); nodes[i] == unrelated {
			strangers = append(strangers, ids.At(i).Int())
		}
	}
	if strangers == nil {
		return nodes, nil
	}
	row, err := s.lists(s.candidates().seek()+" RETURN collect(id(n))", distinct(strangers))
	if err != nil {
		return nil, err
	}
	outsiders := distinct(integers(row.At(0)))
	for i := range nodes {
		if _, ok := slices.BinarySearch(outsiders, ids.At(i).Int()); ok {
			nodes[i] = outsider
		}
	}
	return nodes, nil
}
