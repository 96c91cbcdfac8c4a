package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/ingest"
)

// maxKeyBytes is a little under what Neo4j's indexes take.
const maxKeyBytes = 8000

// records holds the kept hyperedges as the file gives them, equal ones unmerged.
type records struct {
	graph   *ingest.Graph
	members []hypergraph.Node // provisional numbers until setKeys, then those of graph
	ends    []int             // by hyperedge, where its members end
	weights []float64
	names   []string // nil if the file does not name its hyperedges
}

// add returns the bytes that the record takes, its place in byPair included.
func (r *records) add(name []byte, members []hypergraph.Node, weight float64) (kept int) {
	const perMember, perRecord, perName = 4, 24, 16
	kept = perRecord + perMember*len(members)
	r.members = append(r.members, members...)
	r.ends = append(r.ends, len(r.members))
	r.weights = append(r.weights, weight)
	if name != nil {
		r.names = append(r.names, string(name))
		kept += perName + len(name)
	}
	return kept
}

// setKeys makes the members nodes of g, and checks that Neo4j can index every key.
func (r *records) setKeys(g *ingest.Graph) error {
	r.graph = g
	if len(r.members) == 0 {
		return nil
	}
	final := make([]hypergraph.Node, slices.Max(r.members)+1)
	for v := range hypergraph.Node(g.Index.Nodes()) {
		final[ingest.Provisional(g, v)] = v
	}
	for i, v := range r.members {
		r.members[i] = final[v]
	}
	longest := g.Key(slices.Max(r.members))
	for _, name := range r.names {
		if len(name) > len(longest) {
			longest = name
		}
	}
	if len(longest) > maxKeyBytes {
		return fault.New(fault.ErrData, fmt.Sprintf(
			"the key that starts with %.30q is too long for a Neo4j index; shorten it to %d bytes", longest, maxKeyBytes))
	}
	return nil
}

func (r *records) membersOf(e int) []hypergraph.Node {
	if e == 0 {
		return r.members[:r.ends[0]]
	}
	return r.members[r.ends[e-1]:r.ends[e]]
}

// name returns the file's name for a hyperedge, or else its position from 1.
func (r *records) name(e int) string {
	if r.names == nil {
		return strconv.Itoa(e + 1)
	}
	return r.names[e]
}

// byPair orders the edges of a graph by source, target and weight. That puts
// parallel edges side by side, in an order that does not depend on the file's.
func (r *records) byPair() []int {
	order := make([]int, len(r.ends))
	for e := range order {
		order[e] = e
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(slices.Compare(r.membersOf(a), r.membersOf(b)), cmp.Compare(r.weights[a], r.weights[b]))
	})
	return order
}
