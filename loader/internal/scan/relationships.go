package scan

import (
	"context"
	"fmt"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// relationships is the kind in which each relationship between two nodes is an edge.
type relationships struct {
	*Selection
	condition string // It selects among the relationships r from _a to _b.
}

func newRelationships(sel *Selection) kind { return relationships{sel, filter(sel.Where)} }

func (k relationships) describe() string {
	if len(k.Relationships) == 0 {
		return ""
	}
	return "joined by " + strings.Join(k.relationshipTypes(), ", ")
}

func (k relationships) check(ctx context.Context) error {
	sample := "MATCH ()-[r" + k.types() + "]->()"
	if labels := graphdb.AnyOf(k.naming.Labels()...); labels != "" {
		sample = fmt.Sprintf("MATCH (%s)-[r%s]->()", labels, k.types())
	}
	_, err := k.checkFilter(ctx, setting{"where", k.Where}, sample, "r")
	return err
}

func (k relationships) members() string {
	if k.KeepUnlinked && len(k.Relationships) == 0 {
		return "true"
	}
	return "EXISTS { (n)-[" + k.types() + "]-() }"
}

func (k relationships) step() step {
	return step{from: "_a", to: "_b", link: "-[r" + k.types() + "]->", condition: k.condition, weight: k.Weight}
}

// bounds encloses the size of the whole source, in constant time.
func (k relationships) bounds(s *session) (least, most memory.Size, err error) {
	c := counter{session: s}
	low, high := c.between(k.naming.Labels(), k.relationshipTypes(), k.naming.Labels())
	return k.leastSize(&c, low, 2*low), memory.Size{Hyperedges: high, Pins: 2 * high}, c.err
}

// onward leads from a candidate _a over each selected relationship to a candidate n.
func (k relationships) onward() string {
	by := k.step()
	return fmt.Sprintf("MATCH (_a)%s(_b) WHERE %s%s%s", by.link, by.condition, narrowTo("_a, _b AS n"), k.candidates().test())
}

func (k relationships) starts() string { return k.candidates().match() + " WITH n AS _a " }

func (k relationships) inOnePartition() string {
	return " AND _a <> n AND " + k.partitionName("_a") + " = " + k.partitionName("n")
}

func (k relationships) count(s *session) (map[string]memory.Size, error) {
	if k.PartitionBy == "" {
		least, most, err := k.bounds(s)
		if err != nil || least.Pins == most.Pins {
			return map[string]memory.Size{"": most}, err
		}
	}
	return k.countOneByOne(s)
}

func (k relationships) countOneByOne(s *session) (map[string]memory.Size, error) {
	if k.PartitionBy != "" {
		return s.tally(k.starts() + k.onward() + k.inOnePartition() + " RETURN " + k.partitionName("_a") + ", count(*), 2 * count(*)")
	}
	return s.tally(k.starts() + k.onward() + " RETURN '', count(*), 2 * count(*)")
}

// partitions need not count: one relationship of each node is enough to tell.
func (k relationships) partitions(s *session) ([]string, error) {
	return namesOf(s.tally(fmt.Sprintf("%sWITH _a WHERE EXISTS { %s%s RETURN 1 } RETURN DISTINCT %s, 0 AS edges, 0 AS pins",
		k.starts(), k.onward(), k.inOnePartition(), k.partitionName("_a"))))
}

// read takes each relationship once: by its id if the ids lie close together,
// and else from its start node.
func (k relationships) read(s *session, l *load) error {
	if labels := k.naming.Labels(); labels != nil {
		l.ifEmpty = fmt.Sprintf("a relationship counts only between two %s nodes, so if they are linked to nodes of another "+
			"label, give that as --hyperedge-label or as a further --node-label", quoteAll(labels, " or "))
	}
	var runs []int64
	if k.PartitionBy == "" {
		least, most, err := k.bounds(s)
		if err != nil {
			return err
		}
		if err := l.expect(least, most); err != nil {
			return err
		}
		if runs, err = s.findRuns(k.relationshipTypes(), most.Hyperedges); err != nil {
			return err
		}
	}
	if err := l.readNodes(s); err != nil {
		return err
	}
	if runs == nil {
		return k.readFromMembers(s, l)
	}
	return s.share(len(runs), func(s *session, i int) error {
		batch, err := s.readRun(runs[i], k.relationshipTypes(), k.step())
		if err != nil {
			return err
		}
		return k.add(s, l, batch)
	})
}

func (k relationships) readFromMembers(s *session, l *load) error {
	return l.shareMembers(s, func(s *session, ids []int64) error {
		return s.expand(ids, k.step(), func(batch links) error { return k.add(s, l, batch) })
	})
}

func (k relationships) add(s *session, l *load, batch links) error {
	starts, err := l.resolve(s, batch.from)
	if err != nil {
		return err
	}
	ends, err := l.resolve(s, batch.to)
	if err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.weighed = l.weighed || anyGiven(batch.weights)
	pair := make([]hypergraph.Node, 2)
	for i := range ends {
		if pair[0], pair[1] = starts[i], ends[i]; pair[0] == unrelated || pair[1] == unrelated {
			continue
		}
		err := l.add(s, pair, weightAt(batch.weights, i), func(refusal error) error {
			return k.blame(s, l, batch, i, fmt.Errorf("property %q of the relationship from %.60q to %.60q: %w",
				k.Weight, l.collector.Key(pair[0]), l.collector.Key(pair[1]), refusal))
		})
		if err != nil {
			return err
		}
	}
	l.reportProgress()
	return nil
}

// blame returns the refusal of relationship i, unless its weight was missing only for a moment.
func (k relationships) blame(s *session, l *load, batch links, i int, refusal error) error {
	if !missing(batch.weights.At(i)) {
		return refusal
	}
	err := lasting(func() error {
		row, err := s.one(k.step().match()+" AND id(_b) = $_end AND r."+graphdb.Quote(k.Weight)+" IS NULL RETURN count(*)",
			graphdb.Params{"_ids": batch.from[i : i+1], "_end": batch.to[i]})
		if err != nil || row.At(0).Int() == 0 {
			return err
		}
		return refusal
	})
	l.collector.Skip(skippedChanged)
	return err
}

// name finds nothing, since an edge is named well enough by its ends.
func (relationships) name(context.Context, *lookup) error { return nil }
