package scan

import (
	"context"
	"fmt"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
)

// Measure returns the size of each partition, or of the whole source under "".
func Measure(ctx context.Context, db *graphdb.DB, source Source) (sizes map[string]memory.Size, err error) {
	err = db.Read(ctx, func(tx *graphdb.Tx) error {
		if _, err := source.checkNames(tx); err != nil {
			return err
		}
		if source.PartitionBy != "" {
			sizes, err = source.measurePartitions(tx)
		} else {
			sizes = map[string]memory.Size{}
			sizes[""], err = source.measureWhole(tx)
		}
		if err != nil {
			return err
		}
		return source.addNodeCounts(tx, sizes)
	})
	return sizes, err
}

// measureWhole counts hyperedges and pins. It scans only if the server's running
// counts leave the answer open.
func (s Source) measureWhole(tx *graphdb.Tx) (size memory.Size, err error) {
	if s.Query != "" {
		err := s.eachHyperedge(tx, func(members graphdb.Value, _ ingest.Weight) error {
			size.Hyperedges++
			size.Pins += int64(members.Len())
			return nil
		})
		return size, err
	}
	least, most, err := s.bounds(tx)
	if err != nil || least.Pins == most.Pins {
		return most, err
	}
	if s.HyperedgeLabel != "" {
		most.Pins, err = count(tx, fmt.Sprintf("MATCH (%s)%s(n) WHERE %s",
			graphdb.AnyOf(s.HyperedgeLabel), s.pins().pattern, s.candidates().test()))
		return most, err
	}
	size.Hyperedges, err = count(tx, s.matchRelationships())
	size.Pins = 2 * size.Hyperedges
	return size, err
}

// matchRelationships matches those from a candidate a to a candidate n.
func (s Source) matchRelationships() string {
	nodes := s.candidates()
	return fmt.Sprintf("%s WITH n AS a MATCH (a)-[%s]->(n) WHERE %s", nodes.match(), s.types(), nodes.test())
}

// addNodeCounts counts each partition's nodes, and takes the length of their keys from a sample.
func (s Source) addNodeCounts(tx *graphdb.Tx, sizes map[string]memory.Size) error {
	match := s.candidates().match()
	sample, err := tx.One(fmt.Sprintf("%s WITH n LIMIT 1000 RETURN avg(size(toStringOrNull(%s)))", match, s.key()), nil)
	if err != nil {
		return err
	}
	name := "''"
	if s.PartitionBy != "" {
		name = s.partitionName("n")
	}
	return tx.Each(match+" RETURN "+name+", count(*)", nil, func(row graphdb.Row) error {
		if size, ok := sizes[row.At(0).String()]; ok && !row.At(0).IsNull() {
			size.Nodes = row.At(1).Int()
			size.KeyBytes = int64(float64(size.Nodes) * sample.At(0).Float())
			sizes[row.At(0).String()] = size
		}
		return nil
	})
}

// bounds encloses a source's size, without partitions, in constant time.
//
// The server keeps count of a type's relationships, of those that start at a label
// and of those that end at one. Those that do both number at most the smaller of the
// last two, and at least their sum less the first. Mostly the two bounds meet.
func (s Source) bounds(tx *graphdb.Tx) (least, most memory.Size, err error) {
	counter := counter{tx: tx}
	nodes, hyperedges := graphdb.AnyOf(s.NodeLabel), graphdb.AnyOf(s.HyperedgeLabel)
	names := s.distinctTypes()
	if len(names) == 0 {
		names = []string{""}
	}
	var low, high int64
	between := func(from, types, to string) {
		starts, ends := counter.links(from, types, ""), counter.links("", types, to)
		low, high = low+max(0, starts+ends-counter.links("", types, "")), high+min(starts, ends)
	}
	for _, name := range names {
		if hyperedges == "" {
			between(nodes, graphdb.AnyOf(name), nodes)
		} else {
			between(hyperedges, graphdb.AnyOf(name), nodes)
			between(nodes, graphdb.AnyOf(name), hyperedges)
		}
	}
	if hyperedges == "" {
		least, most = memory.Size{Hyperedges: low, Pins: 2 * low}, memory.Size{Hyperedges: high, Pins: 2 * high}
	} else {
		least, most = memory.Size{Pins: low}, memory.Size{Hyperedges: counter.count("(" + hyperedges + ")"), Pins: high}
	}
	if nodes == "" {
		return memory.Size{}, most, counter.err // the counts take in nodes that are no candidates
	}
	least.Nodes = counter.count("(" + nodes + ")")
	return least, most, counter.err
}

// counter counts patterns until one fails.
type counter struct {
	tx  *graphdb.Tx
	err error
}

func (c *counter) count(pattern string) (n int64) {
	if c.err == nil {
		n, c.err = count(c.tx, "MATCH "+pattern)
	}
	return n
}

func (c *counter) links(from, types, to string) int64 {
	return c.count("(" + from + ")-[" + types + "]->(" + to + ")")
}

func count(tx *graphdb.Tx, match string) (int64, error) {
	row, err := tx.One(match+" RETURN count(*)", nil)
	if err != nil {
		return 0, err
	}
	return row.At(0).Int(), nil
}
