package graphdb

import (
	"encoding/json"
	"fmt"
	"hash/fnv"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A stamp is text that tells a node from a later one that was given the same
// element id: the node's key or, where there is none, its fingerprint. Stamps are
// stored in the database, so the stamp of a node must never change.

// These limits bound what a fingerprint reads, whatever else a node holds.
const (
	mostWitnesses = 4
	witnessLength = 64  // characters
	witnessSample = 100 // nodes
)

// Witnesses names, as a JSON list, the few short properties from which
// fingerprints are taken. The zero value stands for all properties. It is there
// to check stamps that are stored that way, and is too costly for a whole graph.
type Witnesses string

// ChooseWitnesses picks the short properties that differ most among the first of
// the nodes n that a match finds.
func (t *Tx) ChooseWitnesses(match string, params Params) (Witnesses, error) {
	return t.ChooseWitnessesExcept(match, params, "")
}

// ChooseWitnessesExcept is ChooseWitnesses without the property that the job writes.
func (t *Tx) ChooseWitnessesExcept(match string, params Params, written string) (Witnesses, error) {
	all := Params{"_written": written}
	maps.Copy(all, params)
	row, err := t.One(fmt.Sprintf(`%s WITH n LIMIT %d UNWIND [name IN keys(n) WHERE name <> $_written] AS name
		WITH name, left(toStringOrNull(n[name]), %d + 1) AS text
		WITH name, count(DISTINCT text) AS variety, max(size(text)) AS longest WHERE longest <= %[3]d
		WITH name ORDER BY variety DESC, name LIMIT %d RETURN collect(name)`,
		match, witnessSample, witnessLength, mostWitnesses), all)
	if err != nil {
		return "", err
	}
	names, err := json.Marshal(row.At(0).Strings())
	return Witnesses(names), err
}

// Identity returns Cypher for what a node's fingerprint is taken from: its
// witnesses, else the start of a few other properties, else the number of its
// relationships. Labels and the job's own relationships are left out, as other
// jobs change them at any time.
func (w Witnesses) Identity(node string) string {
	var names []string
	if json.Unmarshal([]byte(w), &names) != nil {
		return Identity(node)
	}
	text := func(value string) string {
		return fmt.Sprintf("coalesce(left(toStringOrNull(%s), %d), '')", value, witnessLength)
	}
	present, texts := []string{"false"}, []string{"''"}
	for _, name := range names {
		value := node + "." + Quote(name)
		present, texts = append(present, value+" IS NOT NULL"), append(texts, text(value))
	}
	return fmt.Sprintf("CASE WHEN %s THEN %s WHEN size(keys(%s)) > 0 THEN [name IN keys(%[3]s)[..%d] | %s] ELSE %s END",
		strings.Join(present, " OR "), strings.Join(texts, " + '|' + "), node, mostWitnesses, text(node+"[name]"), degree(node))
}

// Identity is [Witnesses.Identity] for the zero value.
func Identity(node string) string {
	return fmt.Sprintf("CASE WHEN size(keys(%[1]s)) > 0 THEN properties(%[1]s) ELSE %s END", node, degree(node))
}

func degree(node string) string {
	return fmt.Sprintf("COUNT { (%[1]s)--() } - COUNT { (%[1]s)-[%s]-() }", node, AnyOf(OwnTypes()...))
}

// Fingerprint hashes a value of [Witnesses.Identity].
func Fingerprint(identity Value) uint64 {
	if identity.Kind() == List { // the server keeps properties in no fixed order
		identity = Value{strings.Join(slices.Sorted(slices.Values(identity.Strings())), "|")}
	}
	hash := fnv.New64a()
	identity.writeCanonical(hash)
	return hash.Sum64()
}

func (v Value) writeCanonical(hash io.Writer) {
	var text string
	switch raw := v.raw.(type) {
	case Params:
		for _, key := range slices.Sorted(maps.Keys(raw)) {
			Value{key}.writeCanonical(hash)
			v.Get(key).writeCanonical(hash)
		}
		text = strconv.Itoa(len(raw))
	case []any:
		for i := range raw {
			v.At(i).writeCanonical(hash)
		}
		text = strconv.Itoa(len(raw))
	case time.Time:
		text = raw.UTC().Format(time.RFC3339Nano)
	default:
		text = v.String()
	}
	_, _ = fmt.Fprintf(hash, "%d%q", v.Kind(), text) // a hash's Write cannot fail
}

// Stamp returns a node's stamp. A fingerprint is written in hexadecimal and
// followed by its witnesses, so that the stamp says how to check it.
func (n Naming) Stamp(node NodeRef) string {
	if n.Keyed() {
		return node.Key
	}
	return strconv.FormatUint(node.Fingerprint, 16) + string(node.Witnesses)
}

// WitnessesOf returns the witnesses that a stamp was taken from. A key has none.
func (n Naming) WitnessesOf(stamp string) Witnesses {
	if n.Keyed() {
		return ""
	}
	return Witnesses(strings.TrimLeft(stamp, "0123456789abcdef"))
}

// Confirm reports, for each element id, whether the node that has it in this
// transaction bears the stamp at the same position. Labels play no part.
func (n Naming) Confirm(tx *Tx, nodes, stamps []string) ([]bool, error) {
	// Nodes whose stamps are checked in the same way share a query.
	type method struct {
		kind      int
		witnesses Witnesses
	}
	positions := map[method][]int{}
	for i, stamp := range stamps {
		var m method
		if n.Keyed() {
			m.kind, _ = n.Split(stamp)
		} else {
			m.witnesses = n.WitnessesOf(stamp)
		}
		if m.kind >= 0 && nodes[i] != "" {
			positions[m] = append(positions[m], i)
		}
	}
	confirmed := make([]bool, len(nodes))
	for m, at := range positions {
		ids := make([]string, len(at))
		for j, i := range at {
			ids[j] = nodes[i]
		}
		found := make(map[string]string, len(ids))
		err := tx.Each("MATCH (n) WHERE elementId(n) IN $ids RETURN "+n.columns(m.kind, m.witnesses), Params{"ids": ids},
			func(row Row) error {
				if node, id, ok := n.readNode(row, m.kind, m.witnesses); ok {
					found[id] = n.Stamp(node)
				}
				return nil
			})
		if err != nil {
			return nil, err
		}
		for _, i := range at {
			stamp, ok := found[nodes[i]]
			confirmed[i] = ok && stamp == stamps[i]
		}
	}
	return confirmed, nil
}
