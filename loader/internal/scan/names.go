package scan

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/suggest"
)

// A setting is a name in the database, and the flag that gave it.
type setting struct{ flag, name string }

// A vocabulary is the labels or the relationship types.
type vocabulary struct {
	noun      string
	procedure string // lists those in use
	pattern   string // matches one, given as %s
	output    []string
}

var (
	labels = vocabulary{"label", "db.labels", "(:%s)", append(graphdb.OwnLabels(), graphdb.MemberLabel)}
	types  = vocabulary{"relationship type", "db.relationshipTypes", "()-[:%s]->()", graphdb.OwnTypes()}

	outputInQuery = regexp.MustCompile("[:|&]\\s*`?(" + strings.Join(slices.Concat(labels.output, types.output), "|") + `)\b`)
)

// checkNames refuses names that the database lacks, which the server would take
// for an empty graph, and names of a job's output.
func (s Source) checkNames(tx *graphdb.Tx) (warnings []string, err error) {
	warnings, err = labels.check(tx, setting{"node-label", s.NodeLabel}, setting{"hyperedge-label", s.HyperedgeLabel})
	if err != nil {
		return nil, err
	}
	var relationships []setting
	for _, name := range s.distinctTypes() {
		relationships = append(relationships, setting{"relationship", name})
	}
	more, err := types.check(tx, relationships...)
	if err != nil {
		return nil, err
	}
	if match := outputInQuery.FindStringSubmatch(s.Query); match != nil && !s.negates(match[1]) {
		return nil, readsOutput(setting{"query", match[1]})
	}
	return append(warnings, more...), checkProperties(tx, setting{"node-key", s.NodeKey}, setting{"weight", s.Weight},
		setting{"node-weight", s.NodeWeight}, setting{"partition-by", s.PartitionBy})
}

// checkLabelsAreClean looks for a community or a run to which a user has given one of the source's labels.
func (s Source) checkLabelsAreClean(tx *graphdb.Tx) (bool, error) {
	label := graphdb.AnyOf(s.NodeLabel, s.HyperedgeLabel)
	if label == "" {
		return false, nil
	}
	own, err := count(tx, fmt.Sprintf("MATCH (n%s) WITH n SKIP 0 WHERE n%s", graphdb.AnyOf(graphdb.OwnLabels()...), label))
	return own == 0, err
}

// negates reports whether the query names a label or type to leave it out, as in NOT n:DenseRun.
func (s Source) negates(name string) bool {
	return regexp.MustCompile("(?i:NOT)[\\s(]+\\w+:`?" + name).MatchString(s.Query)
}

func readsOutput(s setting) error {
	return fault.Mark(fault.ErrSettings, fmt.Errorf(
		"--%s names %s, which jobs write, and no job reads a job's output; select your own data", s.flag, s.name))
}

// check only warns of a name that was in use once, since data can run out for a night.
func (v vocabulary) check(tx *graphdb.Tx, settings ...setting) (warnings []string, err error) {
	inUse, err := list(tx, v.procedure)
	if err != nil {
		return nil, err
	}
	inUse = slices.DeleteFunc(inUse, func(name string) bool { return slices.Contains(v.output, name) })
	for _, s := range settings {
		if slices.Contains(v.output, s.name) {
			return nil, readsOutput(s)
		}
		if s.name == "" || slices.Contains(inUse, s.name) {
			continue
		}
		known, err := tx.Knows(fmt.Sprintf(v.pattern, graphdb.Quote(s.name)))
		if err != nil {
			return nil, err
		}
		if !known {
			return nil, lacking(v.noun, s, inUse)
		}
		warnings = append(warnings, fmt.Sprintf("nothing has the %s %q now", v.noun, s.name))
	}
	return warnings, nil
}

func checkProperties(tx *graphdb.Tx, settings ...setting) error {
	known, err := list(tx, "db.propertyKeys")
	if err != nil {
		return err
	}
	for _, s := range settings {
		if s.name != "" && !slices.Contains(known, s.name) {
			return lacking("property", s, known)
		}
	}
	return nil
}

func lacking(noun string, s setting, known []string) error {
	return fault.Mark(fault.ErrSettings, fmt.Errorf("--%s: the database has no %s %q; %s", s.flag, noun, s.name,
		cmp.Or(suggest.Hint(s.name, known), "it has none at all, so check NEO4J_URI and NEO4J_DATABASE")))
}

func list(tx *graphdb.Tx, procedure string) (names []string, err error) {
	err = tx.Each("CALL "+procedure+"()", nil, func(row graphdb.Row) error {
		names = append(names, row.At(0).String())
		return nil
	})
	return names, err
}
