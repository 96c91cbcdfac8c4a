// Package discover looks through a database for inputs that a job could read,
// and writes the config file for one of them.
//
// A candidate is a relationship type with labels for its ends. Between nodes of
// one label it is a graph. Between two labels it is a hypergraph, either way
// round. All counts and checks cover the whole database, so that a config runs
// as it is. The package only reads, and ignores what jobs have written.
package discover

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"densejob/internal/graphdb"
)

// Candidate is a graph or hypergraph that a job could read.
type Candidate struct {
	NodeLabel      string // empty for nodes without a label
	Relationship   string
	HyperedgeLabel string // empty for a graph

	Nodes      int64 // with NodeLabel or, without one, at the relationships' ends
	Hyperedges int64 // with two members or more, before equal ones are merged
	Pins       int64

	Keys        []string  // properties that identify every node, the likeliest first
	Display     string    // a property that names the nodes, if any
	Weights     []Numeric // of the relationships or the hyperedge nodes
	NodeWeights []Numeric
}

// Pattern returns the candidate as a short, Cypher-like text.
func (c Candidate) Pattern() string {
	return fmt.Sprintf("(%s)-[%s]-(%s)", c.NodeLabel, c.Relationship, cmp.Or(c.HyperedgeLabel, c.NodeLabel))
}

// Kind returns "graph" or "hypergraph".
func (c Candidate) Kind() string {
	if c.HyperedgeLabel == "" {
		return "graph"
	}
	return "hypergraph"
}

// Find returns the candidates, those with the most hyperedges first. It calls
// progress with the number of relationship types done, and their total.
func Find(ctx context.Context, db *graphdb.DB, progress func(done, total int64)) ([]Candidate, error) {
	types, err := column(ctx, db, "CALL db.relationshipTypes()")
	if err != nil {
		return nil, err
	}
	types = slices.DeleteFunc(types, func(t string) bool { return slices.Contains(graphdb.OwnTypes(), t) })
	added, err := column(ctx, db, "MATCH ()-[m:"+graphdb.MembershipType+"]->() WHERE m.ownsLabel RETURN DISTINCT m.memberLabel")
	if err != nil {
		return nil, err
	}
	s := survey{db: db, addedLabels: append(added, graphdb.MemberLabel), labels: map[string]labelFacts{}}

	var found []Candidate
	for i, relationship := range types {
		progress(int64(i), int64(len(types)))
		candidates, err := s.candidates(ctx, relationship)
		if err != nil {
			return nil, fmt.Errorf("look at the relationship type %q: %w", relationship, err)
		}
		for _, c := range candidates {
			if err := s.describe(ctx, &c); err != nil {
				return nil, fmt.Errorf("look at %s: %w", c.Pattern(), err)
			}
			if c.Hyperedges > 0 {
				found = append(found, c)
			}
		}
	}
	slices.SortFunc(found, func(a, b Candidate) int {
		return cmp.Or(cmp.Compare(b.Hyperedges, a.Hyperedges), cmp.Compare(a.Pattern(), b.Pattern()))
	})
	return found, nil
}

// A survey remembers what it learned about each label.
type survey struct {
	db          *graphdb.DB
	addedLabels []string // those that jobs put on members
	labels      map[string]labelFacts
}

// candidates returns the ways to read a relationship type, not yet counted.
func (s *survey) candidates(ctx context.Context, relationship string) ([]Candidate, error) {
	rows, err := s.db.Query(ctx, fmt.Sprintf(
		`MATCH (a)-[%s]->(b) WHERE %s AND %s
		RETURN DISTINCT [l IN labels(a) WHERE NOT l IN $added], [l IN labels(b) WHERE NOT l IN $added]`,
		graphdb.AnyOf(relationship), isInput("a"), isInput("b")), graphdb.Params{"added": s.addedLabels})
	if err != nil {
		return nil, err
	}
	shapes := map[[2]string]bool{}
	for _, row := range rows {
		for _, shape := range readings(row.At(0).Strings(), row.At(1).Strings()) {
			shapes[shape] = true
		}
	}
	var candidates []Candidate
	for shape := range shapes {
		candidates = append(candidates, Candidate{NodeLabel: shape[0], HyperedgeLabel: shape[1], Relationship: relationship})
	}
	return candidates, nil
}

// readings returns the pairs of node label and hyperedge label that suit a
// relationship whose ends have the given labels.
func readings(from, to []string) [][2]string {
	var graphs, hypergraphs [][2]string
	for _, a := range from {
		if slices.Contains(to, a) {
			graphs = append(graphs, [2]string{a, ""})
			continue
		}
		for _, b := range to {
			if !slices.Contains(from, b) {
				hypergraphs = append(hypergraphs, [2]string{a, b}, [2]string{b, a})
			}
		}
	}
	if len(from) == 0 || len(to) == 0 {
		return [][2]string{{"", ""}}
	}
	return append(graphs, hypergraphs...)
}

// describe fills in the counts and the properties.
func (s *survey) describe(ctx context.Context, c *Candidate) error {
	count := s.countGraph
	if c.HyperedgeLabel != "" {
		count = s.countHypergraph
	}
	if err := count(ctx, c); err != nil || c.Hyperedges == 0 {
		return err
	}
	nodes, err := s.label(ctx, c.NodeLabel, c.Relationship)
	c.Nodes, c.Keys, c.Display, c.NodeWeights = nodes.count, nodes.keys, nodes.display, nodes.numeric
	return err
}

func (s *survey) countGraph(ctx context.Context, c *Candidate) error {
	match := fmt.Sprintf("MATCH (a%s)-[x%s]->(b%[1]s) WHERE %[3]s AND %s",
		graphdb.AnyOf(c.NodeLabel), graphdb.AnyOf(c.Relationship), isInput("a"), isInput("b"))
	rows, err := s.db.Query(ctx, match+" RETURN count(*), count(CASE WHEN a <> b THEN 1 END)", nil)
	if err != nil {
		return err
	}
	c.Hyperedges = rows[0].At(1).Int()
	c.Pins = 2 * c.Hyperedges
	properties, err := s.properties(ctx, match)
	c.Weights = numeric(properties, rows[0].At(0).Int())
	return err
}

func (s *survey) countHypergraph(ctx context.Context, c *Candidate) error {
	rows, err := s.db.Query(ctx, fmt.Sprintf(
		`MATCH (h%s) WHERE %s WITH COUNT { MATCH (h)-[%s]-(n%s) WHERE %s RETURN DISTINCT n } AS size
		WHERE size > 1 RETURN count(*), sum(size)`,
		graphdb.AnyOf(c.HyperedgeLabel), isInput("h"), graphdb.AnyOf(c.Relationship), graphdb.AnyOf(c.NodeLabel), isInput("n")), nil)
	if err != nil {
		return err
	}
	c.Hyperedges, c.Pins = rows[0].At(0).Int(), rows[0].At(1).Int()
	hyperedges, err := s.label(ctx, c.HyperedgeLabel, c.Relationship)
	c.Weights = hyperedges.numeric
	return err
}

// isInput returns Cypher that is true unless a job created the node.
func isInput(node string) string { return "NOT " + node + graphdb.AnyOf(graphdb.OwnLabels()...) }

// column returns the first value of each row of a query.
func column(ctx context.Context, db *graphdb.DB, query string) ([]string, error) {
	rows, err := db.Query(ctx, query, nil)
	values := make([]string, len(rows))
	for i, row := range rows {
		values[i] = row.At(0).String()
	}
	return values, err
}
