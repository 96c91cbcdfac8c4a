// Package scan streams a graph or hypergraph out of Neo4j.
//
// A record costs the driver and the server far more than a value in it does, and
// collecting a whole scan would fill the server's heap. So the package asks for
// one bounded batch at a time, as a few lists in a single record. It reads the
// nodes first, and then the relationships.
//
// An id is the number that id() gives a node. It is far cheaper to read than a
// key, but holds for one transaction only. Each session therefore keeps its own
// table from ids to nodes, and sessions agree with each other through keys alone.
package scan

import (
	"fmt"
	"slices"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// Source selects a graph or hypergraph. Its hyperedges are the rows of Query if
// that is set, else the nodes with HyperedgeLabel if that is, else relationships.
type Source struct {
	NodeLabel      string   // empty for any node
	NodeKey        string   // empty to name nodes by element id
	Relationships  []string // empty for any type
	HyperedgeLabel string
	Query          string // returns members, a list of keys, and optionally weight
	Weight         string // a property of the relationships or hyperedge nodes
	NodeWeight     string

	// PartitionBy, if set, keeps the nodes on which this property has the value
	// Partition, and the hyperedges that have no other members.
	PartitionBy, Partition string

	// labelsAreClean says that no node written by a job has one of the two labels,
	// which spares a test of each node read.
	labelsAreClean bool
}

func (s Source) partition() graphdb.Partition {
	return graphdb.Partition{Property: s.PartitionBy, Name: s.Partition}
}

// A selection is Cypher for a set of nodes.
type selection struct {
	label     string // as in a pattern; may be empty
	condition string // about the node n
}

func (s selection) match() string { return fmt.Sprintf("MATCH (n%s) WHERE %s", s.label, s.condition) }

// seek matches the selected nodes among $ids. SKIP keeps the planner from
// preferring a scan of the label or an index, which it would repeat for each batch.
func (s selection) seek() string {
	return "MATCH (n) WHERE id(n) IN $ids WITH n SKIP 0 WHERE " + s.test()
}

func (s selection) test() string {
	if s.label == "" {
		return s.condition
	}
	return "n" + s.label + " AND " + s.condition
}

func (s Source) labelled(label string) selection {
	if label != "" && s.labelsAreClean {
		return selection{label: graphdb.AnyOf(label), condition: "true"}
	}
	return selection{label: graphdb.AnyOf(label), condition: "NOT n" + graphdb.AnyOf(graphdb.OwnLabels()...)}
}

// candidates selects the nodes that can be members, in any partition.
func (s Source) candidates() selection {
	nodes := s.labelled(s.NodeLabel)
	switch {
	case s.Query != "" && s.NodeKey != "":
		nodes.condition += " AND " + s.key() + " IS NOT NULL" // the query cannot name the others
	case s.Query != "" || s.NodeLabel != "":
	case s.HyperedgeLabel != "":
		label := graphdb.AnyOf(s.HyperedgeLabel)
		nodes.condition += fmt.Sprintf(" AND NOT n%s AND EXISTS { (n)-[%s]-(%[1]s) }", label, s.types())
	default:
		nodes.condition += fmt.Sprintf(" AND EXISTS { (n)-[%s]-() }", s.types())
	}
	return nodes
}

// members selects the candidates in the partition.
func (s Source) members() selection {
	nodes := s.candidates()
	nodes.condition += " AND " + s.partition().Condition("n")
	return nodes
}

func (s Source) distinctTypes() []string {
	return slices.Compact(slices.Sorted(slices.Values(s.Relationships)))
}

func (s Source) types() string { return graphdb.AnyOf(s.distinctTypes()...) }

func (s Source) key() string {
	if s.NodeKey == "" {
		return "elementId(n)"
	}
	return "n." + graphdb.Quote(s.NodeKey)
}

// noList is a null that, unlike the literal, is no grouping key: an aggregation
// with it still returns its one row when nothing matched.
const noList = "max(null)"

// collected returns Cypher for the list of a property's values, or for null if
// no property is named. As collect drops nulls, an empty map, which no property
// can hold, stands for a missing value.
func collected(variable, property string) string {
	if property == "" {
		return noList
	}
	return fmt.Sprintf("collect(coalesce(%s.%s, {}))", variable, graphdb.Quote(property))
}

func missing(v graphdb.Value) bool { return v.IsNull() || v.Kind() == graphdb.Map && v.Len() == 0 }

// weightAt returns item i of a list from collected, and 1 if there is no list.
func weightAt(list graphdb.Value, i int) ingest.Weight {
	if list.IsNull() {
		return ingest.Number(1)
	}
	return weight(list.At(i))
}

func weight(v graphdb.Value) ingest.Weight {
	switch kind := v.Kind(); {
	case kind == graphdb.Float || kind == graphdb.Integer:
		return ingest.Number(v.Float())
	case kind == graphdb.Text:
		return ingest.ParseWeight([]byte(v.String()))
	case missing(v):
		return ingest.Weight{}
	default:
		return ingest.NotANumber(fmt.Sprintf("%.40q", v))
	}
}
