package scan

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
)

// Partitions returns the names of the partitions that have a hyperedge inside.
func Partitions(ctx context.Context, db *graphdb.DB, source Source) ([]string, error) {
	var sizes map[string]memory.Size
	err := db.Read(ctx, func(tx *graphdb.Tx) (err error) {
		if _, err := source.checkNames(tx); err != nil {
			return err
		}
		if source.Query != "" || source.HyperedgeLabel != "" {
			sizes, err = source.measurePartitions(tx)
			return err
		}
		// One relationship of each node is enough to tell, so this need not count them.
		nodes := source.candidates()
		sizes, err = source.tally(tx, fmt.Sprintf(
			"%s WITH n AS a MATCH (a) WHERE EXISTS { (a)-[%s]->(n) WHERE %s AND %s } RETURN DISTINCT %s, 0 AS hyperedges, 0 AS pins",
			nodes.match(), source.types(), nodes.test(), source.samePartition(), source.partitionName("a")))
		return err
	})
	return slices.Sorted(maps.Keys(sizes)), err
}

func (s Source) partitionName(node string) string {
	return fmt.Sprintf("toStringOrNull(%s.%s)", node, graphdb.Quote(s.PartitionBy))
}

func (s Source) samePartition() string {
	return "a <> n AND " + s.partitionName("a") + " = " + s.partitionName("n")
}

// measurePartitions counts the hyperedges and pins inside each partition that has any.
func (s Source) measurePartitions(tx *graphdb.Tx) (map[string]memory.Size, error) {
	switch {
	case s.Query != "":
		return s.measureQueryPartitions(tx)
	case s.HyperedgeLabel != "":
		return s.tally(tx, fmt.Sprintf(`%s WITH n AS a
			CALL (a) {
				MATCH (a)%s(n) WHERE %s WITH id(n) AS id, %s AS name
				RETURN min(name) AS name, count(*) AS pins,
					min(id) < max(id) AND min(name) = max(name) AND count(name) = count(*) AS inside
			}
			WITH name, pins WHERE inside RETURN name, count(*), sum(pins)`,
			s.labelled(s.HyperedgeLabel).match(), s.pins().pattern, s.candidates().test(), s.partitionName("n")))
	default:
		return s.tally(tx, fmt.Sprintf("%s AND %s RETURN %s, count(*), 2 * count(*)",
			s.matchRelationships(), s.samePartition(), s.partitionName("a")))
	}
}

// tally runs a query that returns a partition's name, hyperedges and pins in each row.
func (s Source) tally(tx *graphdb.Tx, query string) (map[string]memory.Size, error) {
	if err := s.checkPartitionValues(tx); err != nil {
		return nil, err
	}
	sizes := map[string]memory.Size{}
	err := tx.Each(query, nil, func(row graphdb.Row) error {
		sizes[row.At(0).String()] = memory.Size{Hyperedges: row.At(1).Int(), Pins: row.At(2).Int()}
		return nil
	})
	return sizes, err
}

func (s Source) checkPartitionValues(tx *graphdb.Tx) error {
	rows, err := tx.All(fmt.Sprintf("%s AND NOT n.%s IS :: STRING | INTEGER | BOOLEAN RETURN elementId(n), n.%[2]s LIMIT 1",
		s.candidates().match(), graphdb.Quote(s.PartitionBy)), nil)
	if err != nil || len(rows) == 0 {
		return err
	}
	return fault.Mark(fault.ErrData, fmt.Errorf("property %q of the node with element id %s is %.60q, but a partition is "+
		"named by a string, an integer or a boolean; correct it, or choose another --partition-by",
		s.PartitionBy, rows[0].At(0), rows[0].At(1)))
}

// measureQueryPartitions must hold every node's key, as a query's rows say nothing else.
func (s Source) measureQueryPartitions(tx *graphdb.Tx) (map[string]memory.Size, error) {
	partitionOf, err := s.partitionsByKey(tx)
	if err != nil {
		return nil, err
	}
	sizes := map[string]memory.Size{}
	err = s.eachHyperedge(tx, func(members graphdb.Value, _ ingest.Weight) error {
		keys := slices.Compact(members.Strings())
		if len(keys) < 2 {
			return nil
		}
		name := partitionOf[keys[0]]
		for _, key := range keys {
			if other, ok := partitionOf[key]; !ok || other != name {
				return nil
			}
		}
		sizes[name] = memory.Size{Hyperedges: sizes[name].Hyperedges + 1, Pins: sizes[name].Pins + int64(len(keys))}
		return nil
	})
	return sizes, err
}

func (s Source) partitionsByKey(tx *graphdb.Tx) (map[string]string, error) {
	if err := s.checkPartitionValues(tx); err != nil {
		return nil, err
	}
	partitionOf := map[string]string{}
	query := fmt.Sprintf("%s WITH %s AS key, %s AS name WHERE name IS NOT NULL RETURN key, name",
		s.candidates().match(), s.key(), s.partitionName("n"))
	err := tx.Each(query, nil, func(row graphdb.Row) error {
		key, name := row.At(0).String(), row.At(1).String()
		if other, ok := partitionOf[key]; ok && other != name {
			return fault.Mark(fault.ErrData, fmt.Errorf("the key %q is %.60q in both partition %.60q and %.60q, and the rows "+
				"of --query cannot say which is meant; choose a --node-key that is unique across them", s.NodeKey, key, other, name))
		}
		partitionOf[key] = name
		return nil
	})
	return partitionOf, err
}
