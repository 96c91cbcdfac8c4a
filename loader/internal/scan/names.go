package scan

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/suggest"
)

// A setting is a name in the database or a piece of Cypher, and the flag that gave it.
type setting struct{ flag, name string }

// A vocabulary is the labels or the relationship types.
type vocabulary struct {
	noun      string
	procedure string // lists those in use
	pattern   string // matches one, given as %s
	output    []string
}

var (
	labels = vocabulary{"label", "db.labels", "(:%s)", graphdb.OutputLabels()}
	types  = vocabulary{"relationship type", "db.relationshipTypes", "()-[:%s]->()", graphdb.OwnTypes()}
)

// checkNames refuses names that the database lacks, which the server would take
// for an empty graph, and names of a job's output.
func (sel *Selection) checkNames(tx *graphdb.Tx) error {
	labelSettings := slices.Concat(settings("node-label", sel.nodeLabels()),
		settings("hyperedge-label", sel.hyperedgeLabels()), []setting{{"each", sel.Each}})
	ofLabels, err := labels.check(tx, labelSettings...)
	if err != nil {
		return err
	}
	ofTypes, err := types.check(tx, settings("relationship", sel.relationshipTypes())...)
	if err != nil {
		return err
	}
	sel.warnings = append(ofLabels, ofTypes...)
	var properties []setting
	for _, kind := range sel.naming {
		properties = append(properties, settings("node-key", kind.Key)...)
	}
	if err := checkProperties(tx, append(properties, setting{"weight", sel.Weight}, setting{"time-property", sel.TimeProperty},
		setting{"node-weight", sel.NodeWeight}, setting{"partition-by", sel.PartitionBy})...); err != nil {
		return err
	}
	return sel.checkLabelsAreClean(tx, labelSettings)
}

// checkLabelsAreClean looks for a community or a run to which a user has given one
// of the source's labels.
func (sel *Selection) checkLabelsAreClean(tx *graphdb.Tx, given []setting) error {
	var names []string
	for _, label := range given {
		names = append(names, label.name)
	}
	if graphdb.AnyOf(names...) == "" {
		return nil
	}
	row, err := tx.One(fmt.Sprintf("MATCH (n%s)%sWHERE n%s RETURN count(*)",
		graphdb.AnyOf(graphdb.OwnLabels()...), graphdb.Barrier("n"), graphdb.AnyOf(names...)), nil)
	sel.labelsAreClean = err == nil && row.At(0).Int() == 0
	return err
}

func settings(flag string, names []string) []setting {
	all := make([]setting, len(names))
	for i, name := range names {
		all[i] = setting{flag, name}
	}
	return all
}

func quoteAll(names []string, separator string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return strings.Join(quoted, separator)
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
	hint := cmp.Or(suggest.Hint(s.name, known), "it has none at all, so check NEO4J_URI and NEO4J_DATABASE")
	if label, _, found := strings.Cut(s.name, ":"); found && s.flag == "node-key" {
		hint = fmt.Sprintf("to mean a key for the label %q, give that as a --node-label", label)
	}
	return fault.Mark(fault.ErrSettings, fmt.Errorf("--%s: the database has no %s %q; %s", s.flag, noun, s.name, hint))
}

func list(tx *graphdb.Tx, procedure string) (names []string, err error) {
	err = tx.Each("CALL "+procedure+"()", nil, func(row graphdb.Row) error {
		names = append(names, row.At(0).String())
		return nil
	})
	return names, err
}
