package scan

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"densejob/internal/graphdb"
	"densejob/internal/memory"
)

// Measure returns the size of each partition, or of the whole source under "".
func (sel *Selection) Measure(ctx context.Context) (sizes map[string]memory.Size, err error) {
	err = sel.inSession(ctx, graphdb.Partition{}, func(s *session) error {
		if err := sel.checkPartitionValues(s); err != nil {
			return err
		}
		if sizes, err = sel.kind.count(s); err != nil {
			return err
		}
		unlinked, err := sel.unlinkedPartitions(s, slices.Sorted(maps.Keys(sizes)))
		if err != nil {
			return err
		}
		for _, name := range unlinked {
			sizes[name] = memory.Size{}
		}
		if _, counted := sizes[""]; !counted && sel.PartitionBy == "" {
			sizes[""] = memory.Size{}
		}
		for i := range sel.naming {
			if err := sel.addNodeCounts(s, i, sizes); err != nil {
				return err
			}
		}
		return nil
	})
	return sizes, err
}

// addNodeCounts counts the nodes of the naming's kind i in each partition, and
// takes the length of their keys from a sample.
func (sel *Selection) addNodeCounts(s *session, i int, sizes map[string]memory.Size) error {
	match, parts := sel.candidatesOf(i, graphdb.Partition{}).match(), sel.naming.Parts(i, "n")
	for p, part := range parts {
		parts[p] = "size(toStringOrNull(" + part + "))"
	}
	sample, err := s.one(fmt.Sprintf("%s WITH n LIMIT %d RETURN avg(%s)", match, sampleSize, strings.Join(parts, " + 1 + ")), nil)
	if err != nil {
		return err
	}
	keyLength := float64(len(sel.naming.Prefix(i))) + sample.At(0).Float()
	return s.tx.Each(match+" RETURN "+sel.partitionName("n")+", count(*)", s.params, func(row graphdb.Row) error {
		if size, ok := sizes[row.At(0).String()]; ok && !row.At(0).IsNull() {
			size.Nodes += row.At(1).Int()
			size.KeyBytes += int64(row.At(1).Float() * keyLength)
			sizes[row.At(0).String()] = size
		}
		return nil
	})
}

// tally runs a query that returns a partition's name, hyperedges and pins in each row.
func (s *session) tally(query string) (map[string]memory.Size, error) {
	sizes := map[string]memory.Size{}
	err := s.tx.Each(query, s.params, func(row graphdb.Row) error {
		sizes[row.At(0).String()] = memory.Size{Hyperedges: row.At(1).Int(), Pins: row.At(2).Int()}
		return nil
	})
	return sizes, err
}

// leastSize completes a lower bound from the server's running counts. Those know
// nothing of filters, and without a label they take in nodes that are no candidates.
func (sel *Selection) leastSize(c *counter, hyperedges, pins int64) memory.Size {
	labels := sel.naming.Labels()
	if labels == nil || sel.filtered() {
		return memory.Size{}
	}
	return memory.Size{Nodes: c.nodes(labels[:1]), Hyperedges: hyperedges, Pins: pins}
}

// A counter asks for the server's running counts, each in constant time, until one fails.
type counter struct {
	session *session
	err     error
}

func (c *counter) count(pattern string) (n int64) {
	if c.err == nil {
		n, c.err = c.session.count("MATCH " + pattern)
	}
	return n
}

// nodes counts a node once for each of the labels that it has.
func (c *counter) nodes(labels []string) (n int64) {
	for _, label := range labels {
		n += c.count("(" + graphdb.AnyOf(label) + ")")
	}
	return n
}

// between encloses the number of relationships that have one of the types and
// lead from one of some labels to one of some others. An empty list allows any.
//
// The server keeps count of a type's relationships, of those that start at a label
// and of those that end at one. Those that do both number at most the smaller of the
// last two, and at least their sum less the first. For single labels the two bounds
// mostly meet. Several labels may share nodes, so only the largest of them is sure.
func (c *counter) between(from, types, to []string) (low, high int64) {
	for _, name := range orAny(types) {
		link := "-[" + graphdb.AnyOf(name) + "]->"
		all := c.count("()" + link + "()")
		fewestStarts, mostStarts := c.atLabels(from, func(node string) string { return node + link + "()" })
		fewestEnds, mostEnds := c.atLabels(to, func(node string) string { return "()" + link + node })
		low, high = low+max(0, fewestStarts+fewestEnds-all), high+min(all, mostStarts, mostEnds)
	}
	return low, high
}

func (c *counter) atLabels(labels []string, pattern func(node string) string) (largest, sum int64) {
	for _, label := range orAny(labels) {
		n := c.count(pattern("(" + graphdb.AnyOf(label) + ")"))
		largest, sum = max(largest, n), sum+n
	}
	return largest, sum
}

func orAny(names []string) []string {
	if len(names) == 0 {
		return []string{""}
	}
	return names
}
