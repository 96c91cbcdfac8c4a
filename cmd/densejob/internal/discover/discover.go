// Package discover looks through a database for inputs that a job could read,
// and writes the config file for one of them.
//
// It samples each relationship type, and sorts the sample into links: a type
// with a label for each end. How many such relationships a node has tells
// events, identifiers and two-sided graphs apart; what a label or a type is
// called plays no part. The candidates that result are measured and ranked, and
// the best few are tried for some seconds.
//
// Apart from those trials and [Candidate.ConfirmKeys], the work depends on the schema and not on
// the amount of data. The package only reads, and ignores what jobs have written.
package discover

import (
	"context"
	"fmt"
	"slices"

	"densejob/internal/graphdb"
)

// A survey holds what is known of one database.
type survey struct {
	db          *graphdb.DB
	addedLabels []string            // those that jobs put on members
	nodes       map[string]int64    // how many have each label
	constrained map[string][]string // the unique properties of each label
	links       []*link
	profiles    map[string]profile // of each label's nodes
}

// Find returns the candidates, the most promising first. It calls progress with
// the number of steps done, and the total that is known so far.
func Find(ctx context.Context, db *graphdb.DB, progress func(done, total int64)) ([]Candidate, error) {
	s := survey{db: db, nodes: map[string]int64{}, profiles: map[string]profile{}}
	types, err := s.readSchema(ctx)
	if err != nil {
		return nil, err
	}
	for i, relationship := range types {
		progress(int64(i), int64(len(types)))
		if err := s.addLinks(ctx, relationship); err != nil {
			return nil, fmt.Errorf("look at the relationship type %q: %w", relationship, err)
		}
	}
	proposed := s.propose()
	var found []Candidate
	for i, c := range proposed {
		progress(int64(len(types)+i), int64(len(types)+len(proposed)))
		if err = s.measure(ctx, &c); err == nil && c.Hyperedges > 0 {
			err = s.describe(ctx, &c)
			found = append(found, c)
		}
		if err != nil {
			return nil, fmt.Errorf("look at %s: %w", c.Pattern(), err)
		}
	}
	found = s.rank(found)
	s.putStrongestFirst(ctx, found)
	return found, ctx.Err()
}

// readSchema notes the constraints and the jobs' labels, and returns the user's relationship types.
func (s *survey) readSchema(ctx context.Context) (types []string, err error) {
	rows, err := s.db.Query(ctx, `SHOW CONSTRAINTS YIELD entityType, type, labelsOrTypes, properties
		WHERE entityType = 'NODE' AND (type ENDS WITH 'UNIQUENESS' OR type ENDS WITH 'KEY') AND size(properties) = 1
		RETURN labelsOrTypes[0] AS label, collect(properties[0]) AS names`, nil)
	if err != nil {
		return nil, err
	}
	s.constrained = map[string][]string{}
	for _, row := range rows {
		s.constrained[row.At(0).String()] = row.At(1).Strings()
	}
	added, err := s.column(ctx, "MATCH ()-[m:"+graphdb.MembershipType+"]->() WHERE m.ownsLabel RETURN DISTINCT m.memberLabel", nil)
	if err != nil {
		return nil, err
	}
	s.addedLabels = append(slices.Clip(added), graphdb.MemberLabel)
	types, err = s.column(ctx, "CALL db.relationshipTypes()", nil)
	slices.Sort(types)
	return slices.DeleteFunc(types, func(t string) bool { return slices.Contains(graphdb.OwnTypes(), t) }), err
}

// isInput returns Cypher that is true unless a job created the node.
func isInput(node string) string { return "NOT " + node + graphdb.AnyOf(graphdb.OwnLabels()...) }

// column returns the first value of each row of a query.
func (s *survey) column(ctx context.Context, query string, params graphdb.Params) ([]string, error) {
	rows, err := s.db.Query(ctx, query, params)
	values := make([]string, len(rows))
	for i, row := range rows {
		values[i] = row.At(0).String()
	}
	return values, err
}

// count returns the one integer that a query returns.
func count(ctx context.Context, db *graphdb.DB, query string) (int64, error) {
	rows, err := db.Query(ctx, query, nil)
	if err != nil {
		return 0, err
	}
	return rows[0].At(0).Int(), nil
}
