package loader

import (
	"context"

	"densejob/database"
	"densejob/hypergraph"
	"densejob/internal/ingest"
	"densejob/loader/internal/scan"
)

// Neo4jSource selects a graph or hypergraph in a database. Its hyperedges are the
// rows of Query if that is set, else the nodes with a hyperedge label if there is
// one, else relationships. Where a field has a plural, the two are joined.
type Neo4jSource struct {
	// The labels of the nodes to group; none for any node. With several, a key is
	// written Label:key, and a node that has two of them goes by the first.
	NodeLabel  string
	NodeLabels []string
	// The properties that identify a node; none for its element id. Label:property
	// applies to one label only. Several properties make a key written part|part.
	NodeKey  string
	NodeKeys []string
	// NodeWhere is a Cypher condition on the node n. One that fails it is in no hyperedge.
	NodeWhere  string
	NodeWeight string // a property of the nodes
	// Known is a Cypher condition on the node n that marks known cases. It changes
	// nothing in the index. See [Neo4jGraph.Known].
	Known string
	// KeepUnlinked keeps the selected nodes that are in no hyperedge, and the partitions
	// that have only such nodes. Each then needs a key of its own. Without a node label,
	// the selected nodes are those that the source's links or rows touch, or all nodes if
	// it names no relationship type, hyperedge label or query either.
	KeepUnlinked bool

	Relationships   []string // the types to follow, in either direction; none for any
	HyperedgeLabel  string
	HyperedgeLabels []string
	// HyperedgeNames holds the property that names hyperedge nodes, or Label:property
	// for one label. For a label without one, the likeliest is chosen.
	HyperedgeNames []string
	// TimeProperty holds the date or time of a relationship or hyperedge node, for [Neo4jGraph.Records].
	TimeProperty string
	// Where is a Cypher condition on the relationship r. With hyperedge labels it is
	// on the hyperedge node h, and may also use a membership r and its member n.
	Where  string
	Weight string // a property of the relationships or hyperedge nodes

	// Query is read-only Cypher that returns members, a list of nodes or of keys, or
	// else source and target. It may also return weight, name and kind.
	Query string
	// Each, if set, runs Query for each node n with this label, in packed batches.
	Each string

	// Params holds the parameters of the Cypher in the other fields. A value that is
	// valid JSON is read as that, and any other as text.
	Params map[string]string

	// PartitionBy, if set, keeps the nodes on which this property has the value
	// Partition, and the hyperedges that have no other members.
	PartitionBy, Partition string

	// WrittenLabel and WrittenProperty are what the job puts on members. Cypher that
	// selects by them is refused, since each run would feed on the last.
	WrittenLabel, WrittenProperty string
}

// Describe says in a few words what the source selects, as in "Account nodes joined by PAID".
func (s Neo4jSource) Describe() string { return scan.Source(s).Describe() }

// Neo4jGraph is a [Graph] whose nodes can be found again in the database.
type Neo4jGraph struct {
	*Graph
	nodes scan.Graph
}

// Ref returns what it takes to find a node of the index again.
func (g *Neo4jGraph) Ref(v hypergraph.Node) database.NodeRef { return g.nodes.Ref(v) }

// Known returns, in order, the nodes of the index that met the source's condition
// Known during the load. It also counts the nodes of the same labels and partition
// that met it but are not in the index.
func (g *Neo4jGraph) Known() (nodes []hypergraph.Node, absent int) {
	return g.nodes.Known, g.nodes.KnownAbsent
}

// Classes returns, for each node of the index, the position of its label among the
// source's node labels, up to 255. It returns nil if the source has fewer than two.
func (g *Neo4jGraph) Classes() []uint8 { return g.nodes.Classes() }

// DisplayNames returns each node's value of a property, or its key if it has none or is gone.
func (g *Neo4jGraph) DisplayNames(ctx context.Context, db *database.DB, property string, nodes []hypergraph.Node) ([]string, error) {
	return g.nodes.DisplayNames(ctx, db, property, nodes)
}

// NamesOfKeys is DisplayNames by key. It also finds nodes that are not in the index.
func (g *Neo4jGraph) NamesOfKeys(ctx context.Context, db *database.DB, property string, keys []string) (map[string]string, error) {
	return g.nodes.NamesOfKeys(ctx, db, property, keys)
}

// A Selection is a source that has been checked against a database. Use one to
// find mistakes early, and to read several partitions without repeating work. It
// is not safe for concurrent use.
type Selection struct{ scan *scan.Selection }

// Select refuses a source that names what the database lacks, or whose Cypher is
// wrong. It ignores the field Partition.
func Select(ctx context.Context, db *database.DB, source Neo4jSource) (*Selection, error) {
	selection, err := scan.Select(ctx, db, scan.Source(source))
	if err != nil {
		return nil, err
	}
	return &Selection{selection}, nil
}

// Load reads the named partition, or the whole if the source has none. After a
// transient failure it starts over.
//
// The read is no snapshot. What stays unchanged while it lasts is read exactly
// once. What is created, changed or deleted meanwhile is read at most once, and
// may be caught half changed. For a source with Each, the read counts as begun
// with the last call of [Selection.Partitions].
func (s *Selection) Load(ctx context.Context, partition string, rules Rules) (*Neo4jGraph, error) {
	g, err := s.scan.Load(ctx, partition, ingest.Rules(rules))
	if err != nil {
		return nil, err
	}
	return &Neo4jGraph{Graph: newGraph(g.Graph), nodes: *g}, nil
}

// Partitions returns, in order, the names of the partitions that have a hyperedge
// inside. If there is one and the source keeps unlinked nodes, it returns all that
// have a node. A node without the property lies in no partition.
func (s *Selection) Partitions(ctx context.Context) ([]string, error) { return s.scan.Partitions(ctx) }

// Measure counts what is selected without loading it. It returns the size of each
// partition by name, or, if the source has none, one size under the name "".
func (s *Selection) Measure(ctx context.Context) (map[string]Size, error) {
	counted, err := s.scan.Measure(ctx)
	if err != nil {
		return nil, err
	}
	sizes := make(map[string]Size, len(counted))
	for name, size := range counted {
		sizes[name] = Size(size)
	}
	return sizes, nil
}

// Neo4j is [Select] followed by [Selection.Load] of the source's Partition.
func Neo4j(ctx context.Context, db *database.DB, source Neo4jSource, rules Rules) (*Neo4jGraph, error) {
	selection, err := Select(ctx, db, source)
	if err != nil {
		return nil, err
	}
	return selection.Load(ctx, source.Partition, rules)
}

// Partitions is [Select] followed by [Selection.Partitions].
func Partitions(ctx context.Context, db *database.DB, source Neo4jSource) ([]string, error) {
	selection, err := Select(ctx, db, source)
	if err != nil {
		return nil, err
	}
	return selection.Partitions(ctx)
}

// Measure is [Select] followed by [Selection.Measure].
func Measure(ctx context.Context, db *database.DB, source Neo4jSource) (map[string]Size, error) {
	selection, err := Select(ctx, db, source)
	if err != nil {
		return nil, err
	}
	return selection.Measure(ctx)
}
