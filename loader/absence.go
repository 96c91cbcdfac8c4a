package loader

import (
	"context"

	"densejob/internal/ingest"
)

// An Absence says why the index holds no node with some key.
type Absence struct {
	// Reason is one of no_such_node, label, node_where, partition, no_links,
	// relationship, where, query, too_small, too_large, invalid_weight and changed.
	Reason string
	// Text says it for a person, in a clause that calls the node "it".
	Text string
}

// PartitionsOf returns, in order, the partitions in which a selected node has the
// key. There may be several, since a key need be unique only within its partition.
func (s *Selection) PartitionsOf(ctx context.Context, key string) ([]string, error) {
	return s.scan.PartitionsOf(ctx, key)
}

// WhyAbsent says why a [Selection.Load] with these arguments gave no node with the
// key. If [Selection.PartitionsOf] finds no partition for the key, give any name.
// For a source with a query, it runs the query once more.
func (s *Selection) WhyAbsent(ctx context.Context, partition, key string, rules Rules) (Absence, error) {
	absence, err := s.scan.WhyAbsent(ctx, partition, key, ingest.Rules(rules))
	return Absence(absence), err
}
