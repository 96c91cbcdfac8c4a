package discover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"densejob/internal/graphdb"
)

// maxCompared is the most nodes whose keys are fetched, to see whether they
// differ. Beyond it a key needs a constraint.
const maxCompared = 1_000_000

// keys returns the properties that every node has and no two share: first those
// under a constraint, then those named like an identifier, then names. A number
// or a time that merely happens to be unique, such as a balance, is no key.
func (of profile) keys(constrained []string) (keys []string) {
	for _, p := range of.properties {
		meant := slices.Contains(constrained, p.name) || identifier.MatchString(p.name)
		if p.distinctKeys == of.size && (meant || p.weights < of.size && p.clock == nil) {
			keys = append(keys, p.name)
		}
	}
	doubt := func(name string) int {
		return slices.Index([]bool{slices.Contains(constrained, name), identifier.MatchString(name), isName(name), true}, true)
	}
	slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(doubt(a), doubt(b)) })
	return keys
}

// ConfirmKeys checks the likely keys of each label on all its nodes, until one
// holds, and drops those that fail. One repeated key, which a sample would miss,
// stops a run. Config uses only a key that has been confirmed.
func (c *Candidate) ConfirmKeys(ctx context.Context, db *graphdb.DB) error {
	for i := range c.Members {
		m := &c.Members[i]
		for !m.confirmed && len(m.Keys) > 0 && (m.Nodes <= maxCompared || slices.Contains(m.constrained, m.Keys[0])) {
			var err error
			if m.confirmed, err = m.identifiedBy(ctx, db, m.Keys[0], c.Relationships); err != nil {
				return fmt.Errorf("check the key %q: %w", m.Keys[0], err)
			}
			if !m.confirmed {
				m.Keys = m.Keys[1:]
			}
		}
	}
	return nil
}

var errNoKey = errors.New("the property is no key")

// identifiedBy reports whether no two nodes share a key, and every linked node has one.
func (m Members) identifiedBy(ctx context.Context, db *graphdb.DB, key string, relationships []string) (bool, error) {
	match, value := "MATCH (x"+graphdb.AnyOf(m.Label)+") WHERE ", "x."+graphdb.Quote(key)
	linked := "EXISTS { (x)-[" + graphdb.AnyOf(relationships...) + "]-() }"
	usable := "toStringOrNull(" + graphdb.KeyValue(value) + ")"
	if slices.Contains(m.constrained, key) {
		// The constraint's index has the values, which spares reading the nodes.
		keyed, err := count(ctx, db, fmt.Sprintf("%s%s IS NOT NULL RETURN count(%s)", match, value, usable))
		if err != nil || keyed == m.Nodes || m.Nodes > maxCompared {
			return keyed == m.Nodes, err
		}
	}
	if match += isInput("x"); m.Label == "" {
		match += " AND " + linked
	}
	// The keys are compared here, since a transaction's memory may not hold them.
	err := db.Read(ctx, func(tx *graphdb.Tx) error {
		seen := map[string]bool{}
		return tx.Each(fmt.Sprintf("%s WITH x, %s AS key WHERE key IS NOT NULL OR %s RETURN key", match, usable, linked), nil,
			func(row graphdb.Row) error {
				key := row.At(0).String()
				if key == "" || seen[key] {
					return errNoKey
				}
				seen[key] = true
				return nil
			})
	})
	if errors.Is(err, errNoKey) {
		return false, nil
	}
	return err == nil, err
}
