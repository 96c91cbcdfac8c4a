package discover

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"densejob/internal/graphdb"
)

// These bound the work at a hub.
const (
	mostPins  = 64 // relationships read of one hyperedge node
	mostTried = 8  // members, their hyperedges and members of those that are tried for an overlap
)

// measure counts a candidate's hyperedges and pins, and the pins of those hyperedges that overlap another.
func (s *survey) measure(ctx context.Context, c *Candidate) error {
	c.Estimated = slices.ContainsFunc(c.links, (*link).sampled)
	if c.HyperedgeLabels != nil {
		return s.measureHyperedges(ctx, c)
	}
	measureEdges(c)
	return nil
}

// edges returns the sampled relationships of a candidate, each once.
func (c Candidate) edges() (edges []edge) {
	seen := map[int64]bool{}
	for _, l := range c.links {
		for _, e := range l.edges {
			if !seen[e.id] {
				seen[e.id] = true
				edges = append(edges, e)
			}
		}
	}
	return edges
}

func measureEdges(c *Candidate) {
	edges := slices.DeleteFunc(c.edges(), func(e edge) bool { return e.from.id == e.to.id })
	scaleOf := map[int64]float64{}
	for _, l := range c.links {
		for _, e := range l.edges {
			scaleOf[e.id] = l.scale
		}
	}
	total := 0.0
	for _, e := range edges {
		total += scaleOf[e.id]
	}
	c.Hyperedges = round(total)
	c.Pins = 2 * c.Hyperedges

	// A sample seldom holds two edges at one node, so it cannot show that none meet.
	meet, partner := c.Estimated, map[int64]int64{}
	for _, e := range edges {
		for _, ends := range [][2]int64{{e.from.id, e.to.id}, {e.to.id, e.from.id}} {
			if other, known := partner[ends[0]]; known && other != ends[1] {
				meet = true
			}
			partner[ends[0]] = ends[1]
		}
	}
	if meet {
		c.overlap = float64(c.Pins)
	}
}

// measureHyperedges looks around each hyperedge node that the sample touches.
func (s *survey) measureHyperedges(ctx context.Context, c *Candidate) error {
	standsFor := map[int64]float64{} // how many of the node's relationships its sampled ones stand for
	for _, a := range c.hyperedgeArms() {
		for _, e := range a.edges {
			standsFor[a.nearEnd(e).id] += a.scale
		}
	}
	rows, err := s.db.Query(ctx, fmt.Sprintf(`MATCH (h) WHERE id(h) IN $ids
		CALL (h) {
			MATCH (h)-[%[1]s]-(n) WITH n LIMIT $pins
			WITH CASE WHEN n%[2]s THEN n END AS n
			RETURN count(*) AS seen, count(n) AS links, collect(DISTINCT n) AS members
		}
		WITH * WHERE size(members) > 1
		RETURN id(h) AS id, COUNT { (h)-[%[1]s]-() }, seen, links, size(members), EXISTS {
			UNWIND members[..$tried] AS n
			CALL (n) { MATCH (n)-[%[1]s]-(g) RETURN g LIMIT $tried }
			WITH g WHERE g <> h AND g%[3]s
			CALL (g) { MATCH (g)-[%[1]s]-(m) RETURN m LIMIT $tried }
			WITH m WHERE m%[2]s AND NOT m IN members RETURN m
		}`, graphdb.AnyOf(c.Relationships...), graphdb.AnyOf(c.nodeLabels()...), graphdb.AnyOf(c.HyperedgeLabels...)),
		graphdb.Params{"ids": slices.Sorted(maps.Keys(standsFor)), "pins": mostPins, "tried": mostTried})

	sampled := c.Estimated
	var hyperedges, pins float64
	for _, row := range rows {
		degree, seen, links, members := row.At(1).Float(), row.At(2).Float(), row.At(3).Float(), row.At(4).Float()
		weight, size := 1.0, members*degree/seen
		if sampled {
			weight = standsFor[row.At(0).Int()] / (links * degree / seen)
		}
		hyperedges += weight
		pins += weight * size
		if row.At(5).Bool() {
			c.overlap += weight * size
		}
		c.Estimated = c.Estimated || seen < degree && members < seen
	}
	c.Hyperedges, c.Pins = round(math.Max(hyperedges, math.Min(1, float64(len(rows))))), round(pins)
	return err
}

func round(x float64) int64 { return int64(math.Round(x)) }
