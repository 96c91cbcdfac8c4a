package scan

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// Partitions returns, in order, the names of the partitions that have a hyperedge inside,
// and of those without one that the source keeps.
func (sel *Selection) Partitions(ctx context.Context) (names []string, err error) {
	if sel.PartitionBy == "" {
		return nil, fault.New(fault.ErrSettings, "the source has no partitions; name a property in PartitionBy")
	}
	err = sel.inSession(ctx, graphdb.Partition{}, func(s *session) error {
		if err := sel.checkPartitionValues(s); err != nil {
			return err
		}
		names, err = sel.kind.partitions(s)
		if err != nil {
			return err
		}
		unlinked, err := sel.unlinkedPartitions(s, names)
		names = append(names, unlinked...)
		slices.Sort(names)
		return err
	})
	return names, err
}

func namesOf(sizes map[string]memory.Size, err error) ([]string, error) {
	return slices.Sorted(maps.Keys(sizes)), err
}

// partitionName returns Cypher for the name of a node's partition. That is null
// if it lies in none, and "" for every node if the source has no partitions.
func (sel *Selection) partitionName(node string) string {
	if sel.PartitionBy == "" {
		return "''"
	}
	return graphdb.KeyText(sel.partitionValue(node))
}

func (sel *Selection) partitionValue(node string) string {
	return node + "." + graphdb.Quote(sel.PartitionBy)
}

func (sel *Selection) checkPartitionValues(s *session) error {
	if sel.PartitionBy == "" {
		return nil
	}
	rows, err := s.tx.All(fmt.Sprintf("%s WITH n, %s AS value WHERE value IS :: LIST<ANY> NOT NULL RETURN elementId(n), value LIMIT 1",
		sel.candidates().match(), graphdb.KeyValue(sel.partitionValue("n"))), s.params)
	if err != nil || len(rows) == 0 {
		return err
	}
	return fault.Mark(fault.ErrData, fmt.Errorf("property %q of the node with element id %s is %.60q, but a partition is "+
		"named by %s; correct it, or choose another --partition-by", sel.PartitionBy, rows[0].At(0), plain(rows[0].At(1)), graphdb.KeyTypes))
}
