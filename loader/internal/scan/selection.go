package scan

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// A Selection is a source that has been checked against a database. It is not
// safe for concurrent use.
type Selection struct {
	Source
	db       *graphdb.DB
	naming   graphdb.Naming
	kind     kind
	params   graphdb.Params // the user's
	warnings []string

	// labelsAreClean says that no node written by a job has one of the source's
	// labels, which spares a test of each node read.
	labelsAreClean bool
}

// Select refuses a source whose names or Cypher are wrong.
func Select(ctx context.Context, db *graphdb.DB, source Source) (*Selection, error) {
	sel := &Selection{Source: source, db: db}
	sel.kind = sel.chooseKind()
	var err error
	if sel.naming, err = graphdb.NewNaming(source.nodeLabels(), joined(source.NodeKey, source.NodeKeys)); err != nil {
		return nil, err
	}
	if sel.params, err = parseParams(source.Params); err != nil {
		return nil, err
	}
	if err := db.Read(ctx, sel.checkNames); err != nil {
		return nil, err
	}
	nodes := "MATCH (n" + graphdb.AnyOf(sel.naming.Labels()...) + ")"
	if _, err := sel.checkFilter(ctx, setting{"node-where", sel.NodeWhere}, nodes, "n"); err != nil {
		return nil, err
	}
	if err := sel.kind.check(ctx); err != nil {
		return nil, err
	}
	if err := sel.warnOfIdleNames(ctx); err != nil {
		return nil, err
	}
	return sel, sel.checkKnown(ctx, nodes)
}

func (sel *Selection) warn(warning string) {
	if !slices.Contains(sel.warnings, warning) {
		sel.warnings = append(sel.warnings, warning)
	}
}

// inSession runs work in a read-only transaction, and again after a transient failure.
func (sel *Selection) inSession(ctx context.Context, partition graphdb.Partition, work func(*session) error) error {
	err := sel.db.Read(ctx, func(tx *graphdb.Tx) error {
		s := newSession(tx, batches.shrunk(tx.Shortages()), sel.params)
		s.params[graphdb.PartitionParam] = partition.Values()
		return work(s)
	})
	if flags := sel.cypherFlags(); flags != nil && isCypherMistake(err) {
		return fault.Mark(fault.ErrSettings, fmt.Errorf("%s, which may only read, failed: %w%s", strings.Join(flags, " or "), err, sel.paramHint()))
	}
	return err
}

// A nodeSet is Cypher for a set of nodes.
type nodeSet struct {
	variable  string
	label     string // as in a pattern; may be empty
	scope     string // a condition that an index may serve
	condition string // the rest
}

func (set nodeSet) and(condition string) nodeSet {
	set.condition += " AND " + condition
	return set
}

// enclosing matches the set and maybe more, at the least cost.
func (set nodeSet) enclosing() string {
	return fmt.Sprintf("MATCH (%s%s) WHERE %s", set.variable, set.label, set.scope)
}

func (set nodeSet) match() string { return set.enclosing() + " AND " + set.condition }

// seek matches the set's nodes among $_ids.
func (set nodeSet) seek() string { return seek(set.variable) + " WHERE " + set.test() }

// seek matches the nodes of $_ids.
func seek(variable string) string {
	return fmt.Sprintf("MATCH (%[1]s) WHERE id(%[1]s) IN $_ids", variable) + graphdb.Barrier(variable)
}

func (set nodeSet) test() string {
	test := set.scope + " AND " + set.condition
	if set.label == "" {
		return test
	}
	return set.variable + set.label + " AND " + test
}

// labelled returns the user's nodes that have one of the labels, or any if there are none.
func (sel *Selection) labelled(variable string, labels ...string) nodeSet {
	set := nodeSet{variable: variable, label: graphdb.AnyOf(labels...), scope: "true", condition: "true"}
	if set.label == "" || !sel.labelsAreClean {
		set.condition = "NOT " + variable + graphdb.AnyOf(graphdb.OwnLabels()...)
	}
	return set
}

// candidates returns the nodes n that can be members, in any partition.
func (sel *Selection) candidates() nodeSet {
	set := sel.labelled("n", sel.naming.Labels()...)
	if set.label == "" {
		set = set.and(sel.kind.members())
	}
	return set.and(filter(sel.NodeWhere))
}

// candidatesOf returns the candidates of the naming's kind i that lie in a partition.
func (sel *Selection) candidatesOf(i int, partition graphdb.Partition) nodeSet {
	set := sel.candidates().and(sel.naming.Condition(i, "n"))
	set.label, set.scope = graphdb.AnyOf(sel.naming[i].Label), partition.Condition("n")
	return set
}

// narrowTo ends a query's part with the given variables, so that the user's
// Cypher in the WHERE that follows can use any other name for its own ends.
// After a single WITH, a WHERE still sees the variables that were dropped.
func narrowTo(variables string) string { return " WITH " + variables + " WITH * WHERE " }
