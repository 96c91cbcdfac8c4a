package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/files/graphfile"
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
	names   []string // ends with the last hyperedge that the file names
	sides   []string // of a bipartite graph
}

// add returns the bytes that the record takes, its place in byPair included.
func (r *records) add(name []byte, members []hypergraph.Node, weight float64) (kept int) {
	const perMember, perRecord, perName = 4, 24, 16
	kept = perRecord + perMember*len(members)
	r.members = append(r.members, members...)
	r.ends = append(r.ends, len(r.members))
	r.weights = append(r.weights, weight)
	if name != nil {
		r.names = append(r.names, make([]string, len(r.ends)-len(r.names))...)
		r.names[len(r.names)-1] = string(name)
		kept += perName + len(name)
	}
	return kept
}

// setKeys makes the members nodes of g, and checks that Neo4j can index every key.
func (r *records) setKeys(g *ingest.Graph, contents graphfile.Contents) error {
	if r.graph, r.sides = g, contents.Sides; contents.NamesRepeat {
		r.makeNamesUnique()
	}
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

// makeNamesUnique keeps apart the hyperedges that the file gives one name, since
// the database would merge them. The second "a" becomes "a (2)". One without a name
// goes by its position.
func (r *records) makeNamesUnique() {
	r.names = append(r.names, make([]string, len(r.ends)-len(r.names))...)
	taken := make(map[string]bool, len(r.names))
	for _, name := range r.names {
		taken[name] = true
	}
	last := map[string]int{} // by name, the last number that it was given
	for e, given := range r.names {
		if last[given]++; given != "" && last[given] == 1 {
			continue
		}
		base := cmp.Or(given, strconv.Itoa(e+1))
		name := base
		for n := max(2, last[base]); taken[name]; n++ {
			name = fmt.Sprintf("%s (%d)", base, n)
		}
		r.names[e], taken[name] = name, true
	}
}

// key returns the side of a node, which is 0 unless the graph is bipartite, and the
// key that it has under that side's label.
func (r *records) key(v hypergraph.Node) (side int, key string) {
	if r.sides == nil {
		return 0, r.graph.Key(v)
	}
	name, key, _ := strings.Cut(r.graph.Key(v), ":")
	return slices.Index(r.sides, name), key
}

// find is the inverse of key.
func (r *records) find(side int, key string) (hypergraph.Node, bool) {
	if r.sides != nil {
		key = r.sides[side] + ":" + key
	}
	return r.graph.Find(key)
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
