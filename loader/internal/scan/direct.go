package scan

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// A source of hyperedge nodes may also name a type of relationship that joins two members
// directly, such as payments beside shared devices. Each of those is read as an edge.

// findDirect sets k.direct if the database has such a relationship.
func (k *hyperedgeNodes) findDirect(ctx context.Context) error {
	if len(k.Relationships) == 0 {
		return nil
	}
	members := graphdb.AnyOf(k.naming.Labels()...)
	direct := relationships{k.Selection, fmt.Sprintf("NOT _a%s AND NOT _b%[1]s", graphdb.AnyOf(k.labels...))}
	exists := false
	err := k.inSession(ctx, graphdb.Partition{}, func(s *session) error {
		c, types := counter{session: s}, k.relationshipTypes()
		_, amongMembers := c.between(k.naming.Labels(), types, k.naming.Labels())
		if c.err != nil || amongMembers == 0 { // The server knows its counts, so this spares most sources a scan.
			return c.err
		}
		rows, err := s.tx.All(fmt.Sprintf("MATCH (_a%s)%s(_b%[1]s) WHERE %[3]s RETURN 1 LIMIT 1", members, direct.step().link, direct.condition), nil)
		exists = len(rows) > 0
		return err
	})
	if err != nil || !exists {
		return err
	}
	k.direct = &direct
	if k.pinFilter == "" {
		return nil
	}
	// A filter that speaks of the relationship alone applies to these too.
	err = direct.check(ctx)
	if err == nil {
		direct.condition += " AND " + filter(k.Where)
	}
	if errors.Is(err, fault.ErrSettings) {
		return nil
	}
	return err
}

func (k *hyperedgeNodes) readDirect(s *session, l *load) error {
	if k.direct == nil {
		return nil
	}
	return k.direct.readFromMembers(s, l)
}

// count adds the direct relationships to the hyperedge nodes.
func (k *hyperedgeNodes) count(s *session) (map[string]memory.Size, error) {
	sizes, err := k.countNodes(s)
	if err != nil || k.direct == nil {
		return sizes, err
	}
	edges, err := k.direct.countOneByOne(s)
	sizes = maps.Clone(sizes)
	for partition, size := range edges {
		size.Hyperedges += sizes[partition].Hyperedges
		size.Pins += sizes[partition].Pins
		sizes[partition] = size
	}
	return sizes, err
}
