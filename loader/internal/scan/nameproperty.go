package scan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/suggest"
)

// noName, as in SSN:none, withholds the names of one label.
const noName = "none"

// givenNameProperty returns the property that --hyperedge-name gives a label, or "".
// Label:property wins over a property for every label.
func (k *hyperedgeNodes) givenNameProperty(label string) (property string) {
	for _, given := range k.HyperedgeNames {
		if own, ok := strings.CutPrefix(given, label+":"); ok {
			return own
		}
		if !k.startsWithLabel(given) {
			property = cmp.Or(property, given)
		}
	}
	return property
}

func (k *hyperedgeNodes) checkNameProperties(tx *graphdb.Tx) error {
	if err := k.checkNamedLabels(tx); err != nil {
		return err
	}
	for _, label := range k.labels {
		property := k.givenNameProperty(label)
		if property == "" || property == noName {
			continue
		}
		if err := checkProperties(tx, setting{"hyperedge-name", property}); err != nil {
			return err
		}
		row, err := tx.One(fmt.Sprintf("MATCH (h%s) WITH h LIMIT %d RETURN count(h), count(%s)",
			graphdb.AnyOf(label), sampleSize, nameText("h."+graphdb.Quote(property))), nil)
		if err != nil {
			return err
		}
		if sampled, named := row.At(0).Int(), row.At(1).Int(); named < sampled {
			k.warn(fmt.Sprintf("--hyperedge-name: %d of %d sampled %s nodes have no name in the property %q, and such nodes "+
				"are left out of the evidence; give %[3]s:PROPERTY, or %[3]s:none if that is meant", sampled-named, sampled, label, property))
		}
	}
	return nil
}

// checkNamedLabels refuses Label:property for a label that is not selected, unless
// the whole text is a property.
func (k *hyperedgeNodes) checkNamedLabels(tx *graphdb.Tx) error {
	properties, err := list(tx, "db.propertyKeys")
	if err != nil {
		return err
	}
	for _, given := range k.HyperedgeNames {
		if label, _, found := strings.Cut(given, ":"); found && !k.startsWithLabel(given) && !slices.Contains(properties, given) {
			return fault.New(fault.ErrSettings, fmt.Sprintf("--hyperedge-name: the label %q is not a --hyperedge-label; %s",
				label, suggest.Hint(label, k.labels)))
		}
	}
	return nil
}

func (k *hyperedgeNodes) startsWithLabel(given string) bool {
	return slices.ContainsFunc(k.labels, func(label string) bool { return strings.HasPrefix(given, label+":") })
}

// chooseNameProperties settles, once, which property names the nodes of each label.
func (k *hyperedgeNodes) chooseNameProperties(ctx context.Context) error {
	if k.nameProperties != nil {
		return nil
	}
	properties := make([]string, len(k.labels))
	for i, label := range k.labels {
		if given := k.givenNameProperty(label); given != "" {
			if given != noName {
				properties[i] = given
			}
			continue
		}
		sample, err := k.sampleProperties(ctx, label)
		if err != nil {
			return err
		}
		properties[i] = sample.likeliestName(label)
	}
	k.nameProperties = properties
	return nil
}

// A propertySample describes the properties that most nodes of a label have. Each list is sorted.
type propertySample struct {
	all    []string
	text   []string // those that hold strings
	unique []string // those under a constraint of their own
}

// sampleProperties reads the names and types of properties, and none of their values.
func (k *hyperedgeNodes) sampleProperties(ctx context.Context, label string) (sample propertySample, err error) {
	rows, err := k.db.Query(ctx, fmt.Sprintf(`MATCH (h%s) WITH h LIMIT %d WITH collect(h) AS nodes
		UNWIND nodes AS h UNWIND keys(h) AS key
		WITH key, size(nodes) AS nodes, count(toStringOrNull(h[key])) AS usable, count(CASE WHEN h[key] IS :: STRING THEN 1 END) AS strings
		WHERE 2 * usable > nodes AND NOT key IN $others RETURN key, strings = usable ORDER BY key`, graphdb.AnyOf(label), sampleSize),
		graphdb.Params{"others": []string{k.Weight, k.PartitionBy}})
	if err != nil {
		return sample, err
	}
	for _, row := range rows {
		if sample.all = append(sample.all, row.At(0).String()); row.At(1).Bool() {
			sample.text = append(sample.text, row.At(0).String())
		}
	}
	rows, err = k.db.Query(ctx, `SHOW CONSTRAINTS YIELD entityType, type, labelsOrTypes, properties
		WHERE entityType = 'NODE' AND (type ENDS WITH 'UNIQUENESS' OR type ENDS WITH 'KEY')
			AND labelsOrTypes = [$label] AND size(properties) = 1
		RETURN collect(properties[0])`, graphdb.Params{"label": label})
	if graphdb.Code(err) == "Neo.ClientError.Security.Forbidden" {
		return sample, nil // a reader need not be allowed to see the schema
	} else if err != nil {
		return sample, err
	}
	sample.unique = slices.Sorted(slices.Values(rows[0].At(0).Strings()))
	return sample, nil
}

// likeliestName returns the property by which a person would tell the label's nodes apart, or "".
func (s propertySample) likeliestName(label string) string {
	fold := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }
	label = fold(label)
	obvious := func(properties []string) string {
		for _, word := range []string{"name", "title", label, "value", "address", "number", "id", label + "id", "key", "code", "uuid"} {
			if i := slices.IndexFunc(properties, func(property string) bool { return fold(property) == word }); i >= 0 {
				return properties[i]
			}
		}
		return ""
	}
	if len(s.unique) > 0 {
		return cmp.Or(obvious(s.unique), s.unique[0])
	}
	if property := obvious(s.all); property != "" || len(s.text) != 1 {
		return property
	}
	return s.text[0]
}
