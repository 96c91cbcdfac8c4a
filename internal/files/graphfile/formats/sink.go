package formats

import (
	"densejob/hypergraph"
	"densejob/internal/ingest"
)

// A Sink takes the records of a file. Keys and names are valid during a call only.
//
// A sink that numbers the nodes, from 0 in order of arrival, returns the numbers of
// a record's nodes. They are valid until the next call.
type Sink interface {
	// Begin comes before the first record.
	Begin(Contents) error
	// Expect says that a record with this key will follow soon.
	Expect(key []byte)

	// Edge takes an edge between two nodes.
	Edge(source, target []byte, w ingest.Weight) ([]hypergraph.Node, error)
	// Pin takes one member of a named hyperedge.
	Pin(hyperedge, key []byte, w ingest.Weight) ([]hypergraph.Node, error)
	// Hyperedge takes a whole hyperedge. The name is nil in a file without names.
	Hyperedge(name []byte, keys [][]byte, w ingest.Weight) ([]hypergraph.Node, error)

	// WantsNodes reports whether the sink has a use for nodes that are in no record.
	WantsNodes() bool
	// Node takes a node that the file lists or counts apart from its records. A
	// reader calls it only if the sink wants nodes.
	Node(key []byte) error

	// HyperedgeWeight weighs a hyperedge whose members come as pins.
	HyperedgeWeight(hyperedge []byte, w ingest.Weight) error
	// Unweighted gives weight 1 to every hyperedge whose members came as pins.
	Unweighted()
	// NodeWeight weighs a node.
	NodeWeight(key []byte, w ingest.Weight) error

	// Hold counts bytes that a reader keeps against the memory limit.
	Hold(bytes int) error
	// Warn takes a message for the user.
	Warn(message string)
}

// Contents says what kind of records a file holds.
type Contents struct {
	// Hyperedges is set if they are hyperedges in their own right, and not the
	// edges of a graph.
	Hyperedges bool
	// Named is set if the hyperedges have names, and NamesRepeat if two of them
	// may have the same name or none.
	Named, NamesRepeat bool
	// Kind says what the names stand for, if the file does: it is the heading of
	// their column.
	Kind string
	// Sides holds the two kinds of node of a bipartite graph, whose keys are
	// written side:key. A side holds no colon.
	Sides []string
	// Columns tells the user which columns were read, if the reader had a choice.
	Columns string
}

// Discard is a sink that ignores everything, warnings too. Embed it to take only some
// kinds of record.
type Discard struct{}

// Begin accepts any contents.
func (Discard) Begin(Contents) error { return nil }

// Expect ignores the key.
func (Discard) Expect([]byte) {}

// Edge ignores the edge.
func (Discard) Edge(_, _ []byte, _ ingest.Weight) ([]hypergraph.Node, error) { return nil, nil }

// Pin ignores the pin.
func (Discard) Pin(_, _ []byte, _ ingest.Weight) ([]hypergraph.Node, error) { return nil, nil }

// Hyperedge ignores the hyperedge.
func (Discard) Hyperedge([]byte, [][]byte, ingest.Weight) ([]hypergraph.Node, error) { return nil, nil }

// WantsNodes reports false.
func (Discard) WantsNodes() bool { return false }

// Node ignores the node.
func (Discard) Node([]byte) error { return nil }

// HyperedgeWeight ignores the weight.
func (Discard) HyperedgeWeight([]byte, ingest.Weight) error { return nil }

// Unweighted does nothing.
func (Discard) Unweighted() {}

// NodeWeight ignores the weight.
func (Discard) NodeWeight([]byte, ingest.Weight) error { return nil }

// Hold sets no limit on memory.
func (Discard) Hold(int) error { return nil }

// Warn ignores the message.
func (Discard) Warn(string) {}
