package discover

import (
	"fmt"
	"strings"
)

// Kind says how a candidate reads the database.
type Kind string

// The kinds of candidate.
const (
	Graph       Kind = "graph"       // relationships between nodes of one label
	TwoSided    Kind = "two-sided"   // relationships between two labels, both of which are grouped
	Hypergraph  Kind = "hypergraph"  // each node of one label joins its neighbours of another
	Events      Kind = "events"      // each node of one label joins the parties to it, such as a payer and a payee
	Identifiers Kind = "identifiers" // nodes of several labels each join the few who hold them
)

// Candidate is a graph or hypergraph that a job could read.
type Candidate struct {
	Kind            Kind
	Members         []Members
	Relationships   []string
	HyperedgeLabels []string // none if the relationships are the edges

	Hyperedges int64 // with two members or more, before equal ones are merged
	Pins       int64
	Estimated  bool // the counts come from a sample

	Weights []Numeric // of the relationships or the hyperedge nodes
	Window  string    // a condition that keeps the last $days days, if there is a date

	links   []*link // what it reads
	leftOut string  // the type of a role that is no party to the events, if any
	// isByChance says that a trial found no significant group.
	isByChance bool
	standing
}

// Members describes the nodes of one label that a candidate groups.
type Members struct {
	Label   string   // empty for nodes without a label
	Nodes   int64    // with the label or, without one, at the relationships' ends
	Keys    []string // properties that seem to identify a node, the likeliest first
	Display string   // a property that names the nodes, if any
	Known   string   // a condition that may mark known cases, if any

	constrained []string // properties that the server keeps unique
	confirmed   bool     // the first key has been checked on every node
}

// Pattern returns the candidate as a short, Cypher-like text.
func (c Candidate) Pattern() string {
	others := c.HyperedgeLabels
	if others == nil {
		others = c.nodeLabels()
	}
	return fmt.Sprintf("(%s)-[%s]-(%s)", strings.Join(c.nodeLabels(), "|"), strings.Join(c.Relationships, "|"), strings.Join(others, "|"))
}

func (c Candidate) nodeLabels() []string {
	labels := make([]string, len(c.Members))
	for i, m := range c.Members {
		labels[i] = m.Label
	}
	return labels
}

func (c Candidate) nodes() (total int64) {
	for _, m := range c.Members {
		total += m.Nodes
	}
	return total
}
