package scan

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// Another writer's commit becomes visible record by record. While it does, a node
// can have its label but not its key, and a relationship can lack its weight. So
// the functions here blame the data only for a flaw that lasts for settleTime, and
// return nil if it passes.
var settleTime = 2 * time.Second

// lasting repeats a query that finds a flaw, and returns its rows if it keeps
// returning at least that many.
func (s *session) lasting(least int, query string, params graphdb.Params) ([]graphdb.Row, error) {
	for deadline := time.Now().Add(settleTime); ; time.Sleep(settleTime / 20) {
		last := !time.Now().Before(deadline)
		rows, err := s.query(query, params)
		if err != nil || len(rows) < least {
			return nil, err
		}
		if last {
			return rows, nil
		}
	}
}

// aboutData tells a refusal of one record from one of the input's size.
func aboutData(refusal error) bool { return errors.Is(refusal, fault.ErrData) }

const someElementIDs = " RETURN elementId(n) LIMIT 5"

func joinFirstColumn(rows []graphdb.Row) string {
	names := make([]string, len(rows))
	for i, row := range rows {
		names[i] = row.At(0).String()
	}
	return strings.Join(names, ", ")
}

func (s *session) blameMissingKey(id int64) error {
	keyless := " AND " + s.key() + " IS NULL" + someElementIDs
	rows, err := s.lasting(1, s.members().seek()+keyless, graphdb.Params{"ids": []int64{id}})
	if rows == nil {
		return err
	}
	if rows, err = s.query(s.members().match()+keyless, graphdb.Params{}); rows == nil {
		return err
	}
	return fault.Mark(fault.ErrData, fmt.Errorf("the key %q is missing on the nodes with element id %s (at most 5 are named); "+
		"set it, or choose another --node-key", s.NodeKey, joinFirstColumn(rows)))
}

func (s *session) blameRepeatedKey(key string) error {
	rows, err := s.lasting(2, s.members().match()+" AND "+s.key()+" IN $values"+someElementIDs,
		graphdb.Params{"values": graphdb.Spelled(key)})
	if rows == nil {
		return err
	}
	return fault.Mark(fault.ErrData, fmt.Errorf("the key %q is repeated: it is %.60q on the nodes with element id %s; "+
		"make it unique, or choose another --node-key", s.NodeKey, key, joinFirstColumn(rows)))
}

func (s *session) blameRelationship(batch links, i int, pair []hypergraph.Node, refusal error) error {
	if !aboutData(refusal) {
		return refusal
	}
	if missing(batch.weights.At(i)) {
		rows, err := s.lasting(1, fmt.Sprintf("%sMATCH (a)-[r%s]->(b) WHERE id(b) = $end AND r.%s IS NULL RETURN 1 LIMIT 1",
			anchor, s.types(), graphdb.Quote(s.Weight)),
			graphdb.Params{"ids": []int64{batch.from.At(i).Int()}, "end": batch.to.At(i).Int()})
		if rows == nil {
			s.collector.Skip(skippedChanged)
			return err
		}
	}
	return fmt.Errorf("property %q of the relationship from %.60q to %.60q: %w",
		s.Weight, s.collector.Key(pair[0]), s.collector.Key(pair[1]), refusal)
}

func (s *session) blameHyperedge(id int64, members []hypergraph.Node, weights graphdb.Value, i int, refusal error) error {
	if !aboutData(refusal) {
		return refusal
	}
	match := s.labelled(s.HyperedgeLabel).seek()
	if missing(weights.At(i)) {
		match += " AND n." + graphdb.Quote(s.Weight) + " IS NULL"
	}
	rows, err := s.lasting(1, match+someElementIDs, graphdb.Params{"ids": []int64{id}})
	if rows == nil {
		s.collector.Skip(skippedChanged)
		return err
	}
	var some []string
	for _, v := range members[:min(len(members), 3)] {
		some = append(some, s.collector.Key(v))
	}
	return fmt.Errorf("property %q of the %s node with element id %s, whose members include %.60q: %w",
		s.Weight, s.HyperedgeLabel, rows[0].At(0), some, refusal)
}
