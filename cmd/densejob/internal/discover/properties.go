package discover

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/importer"
	"densejob/internal/graphdb"
)

const (
	// maxCompared is the most nodes whose values the server is asked to hold in
	// its heap, to see whether they differ. Beyond it a key needs a constraint.
	maxCompared  = 1_000_000
	maxKeyLength = 100
)

// identifier matches names such as id, productID and order_key, but not paid.
var identifier = regexp.MustCompile(`(^|[_ ])(?i:id|key|uuid|code|sku|iban)$|[a-z](Id|ID|Key|Code)$`)

// Numeric is a property whose values are all valid weights.
type Numeric struct {
	Name     string
	Complete bool // no node or relationship lacks it
}

// A property counts the values that are present, and those fit for each use.
type property struct {
	name                   string
	present, weights, keys int64
}

type labelFacts struct {
	count   int64
	keys    []string
	display string
	numeric []Numeric
}

// label describes the nodes with a label or, if that is empty, those at the
// ends of a relationship type.
func (s *survey) label(ctx context.Context, label, relationship string) (labelFacts, error) {
	match := fmt.Sprintf("MATCH (x%s) WHERE %s", graphdb.AnyOf(label), isInput("x"))
	if label == "" {
		match += fmt.Sprintf(" AND EXISTS { (x)-[%s]-() }", graphdb.AnyOf(relationship))
	}
	if facts, ok := s.labels[match]; ok {
		return facts, nil
	}
	rows, err := s.db.Query(ctx, match+" RETURN count(*)", nil)
	if err != nil {
		return labelFacts{}, err
	}
	facts := labelFacts{count: rows[0].At(0).Int()}
	properties, err := s.properties(ctx, match)
	if err != nil {
		return labelFacts{}, err
	}
	if facts.keys, err = s.keys(ctx, label, match, properties, facts.count); err != nil {
		return labelFacts{}, err
	}
	facts.numeric = numeric(properties, facts.count)
	for _, p := range properties {
		if isName(p.name) && (facts.display == "" || strings.EqualFold(p.name, "name")) {
			facts.display = p.name
		}
	}
	s.labels[match] = facts
	return facts, nil
}

// properties counts, in one streaming pass, the properties of what match binds
// to x.
func (s *survey) properties(ctx context.Context, match string) ([]property, error) {
	rows, err := s.db.Query(ctx, match+` UNWIND keys(x) AS name WITH name, x[name] AS v
		RETURN name, count(*),
			count(CASE WHEN v IS :: INTEGER | FLOAT AND v >= 0 AND v < Infinity THEN 1
				WHEN v IS :: STRING AND toStringOrNull(v) =~ '[0-9]{1,15}([.][0-9]+)?' THEN 1 END),
			count(CASE WHEN v IS :: INTEGER | STRING AND 0 < size(toStringOrNull(v)) <= $maxKeyLength THEN 1 END)
		ORDER BY name`, graphdb.Params{"maxKeyLength": maxKeyLength})
	properties := make([]property, len(rows))
	for i, row := range rows {
		properties[i] = property{row.At(0).String(), row.At(1).Int(), row.At(2).Int(), row.At(3).Int()}
	}
	return properties, err
}

// numeric picks the properties that could be weights. Identifiers and the
// import's counter are numbers too, but never amounts.
func numeric(properties []property, total int64) []Numeric {
	var found []Numeric
	for _, p := range properties {
		if p.weights == p.present && !identifier.MatchString(p.name) && p.name != importer.Occurrence {
			found = append(found, Numeric{p.name, p.present == total})
		}
	}
	return found
}

// keys returns the properties that every node has and no two share: first those
// under a constraint, then those named like an identifier, then names. A number
// that merely happens to be unique, such as a balance, is no key.
func (s *survey) keys(ctx context.Context, label, match string, properties []property, nodes int64) ([]string, error) {
	rows, err := s.db.Query(ctx, `SHOW CONSTRAINTS YIELD entityType, type, labelsOrTypes, properties
		WHERE entityType = 'NODE' AND (type ENDS WITH 'UNIQUENESS' OR type ENDS WITH 'KEY')
			AND labelsOrTypes = [$label] AND size(properties) = 1
		RETURN collect(properties[0])`, graphdb.Params{"label": label})
	if err != nil {
		return nil, err
	}
	constrained := rows[0].At(0).Strings()

	var keys []string
	for _, p := range properties {
		isKey := p.keys == nodes && slices.Contains(constrained, p.name)
		if !isKey && p.keys == nodes && nodes <= maxCompared && (p.weights < nodes || identifier.MatchString(p.name)) {
			rows, err := s.db.Query(ctx, match+" RETURN count(DISTINCT toStringOrNull(x."+graphdb.Quote(p.name)+"))", nil)
			if err != nil {
				return nil, err
			}
			isKey = rows[0].At(0).Int() == nodes
		}
		if isKey {
			keys = append(keys, p.name)
		}
	}
	doubt := func(name string) int {
		return slices.Index([]bool{slices.Contains(constrained, name), identifier.MatchString(name), isName(name), true}, true)
	}
	slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(doubt(a), doubt(b)) })
	return keys, nil
}

func isName(property string) bool {
	property = strings.ToLower(property)
	return strings.HasSuffix(property, "name") || property == "title"
}
