package graphdb

import (
	"fmt"
	"slices"
	"strings"
)

// NodeRef is what it takes to find a node again in a later transaction.
type NodeRef struct {
	// Key names the node, as its [Naming] writes it.
	Key string
	// Integer says that the key's first property is stored as a number, not as a string.
	Integer bool
	// Fingerprint tells the node from a later one that was given the same
	// element id. It is set only where there is no key, and taken from Witnesses.
	Fingerprint uint64
	Witnesses   Witnesses
	// Partition is where the node was read. A key need be unique only there.
	Partition Partition
	// IDHint, unless 0, is one more than the id that the node had. It tells the
	// node from others with its key, which a filter had left out.
	IDHint int64
}

// Partition is the nodes whose Property has the value that is written Name. The
// zero value is all nodes.
type Partition struct{ Property, Name string }

// PartitionParam is the parameter that [Partition.Condition] uses.
const PartitionParam = "_partition"

// Condition returns Cypher that is true if a node lies in the partition. The
// query must be given Values as [PartitionParam].
func (p Partition) Condition(node string) string {
	if p.Property == "" {
		return "true"
	}
	return node + "." + Quote(p.Property) + " IN $" + PartitionParam
}

// Values returns the values that belong to the partition.
func (p Partition) Values() []any { return Spelled(p.Name) }

// columns returns what [Naming.readNode] needs to know of a node n of kind i.
func (n Naming) columns(i int, witnesses Witnesses) string {
	identity := "null"
	if !n.Keyed() {
		identity = witnesses.Identity("n")
	}
	return fmt.Sprintf("elementId(n), id(n), %s, [%s]", identity, strings.Join(n.Parts(i, "n"), ", "))
}

// readNode returns a node and its element id, unless it has no key.
func (n Naming) readNode(row Row, i int, witnesses Witnesses) (node NodeRef, elementID string, ok bool) {
	parts := make([]Value, row.At(3).Len())
	for p := range parts {
		parts[p] = row.At(3).At(p)
	}
	key, ok := n.AppendKey(nil, i, parts)
	node = NodeRef{Key: string(key), Integer: parts[0].Kind() == Integer, IDHint: row.At(1).Int() + 1}
	if !n.Keyed() {
		node.Fingerprint, node.Witnesses = Fingerprint(row.At(2)), witnesses
	}
	return node, row.At(0).String(), ok
}

// A namesake is a node that has the key which is looked for.
type namesake struct {
	NodeRef
	elementID string
}

// Locate finds nodes of one load again, and returns for each the element id that
// it has in this transaction. That is "" if the node is gone, has left its label
// or its partition, shares its key with another node or, without a key, has changed.
func (n Naming) Locate(tx *Tx, refs []NodeRef) ([]string, error) {
	keys := make([][][]string, len(n)) // by kind and node, the parts
	for _, ref := range refs {
		if kind, parts := n.Split(ref.Key); kind >= 0 {
			keys[kind] = append(keys[kind], parts)
		}
	}
	found := make(map[string][]namesake, len(refs))
	for kind := range n {
		if keys[kind] == nil {
			continue
		}
		match, params := n.matchKeys(kind, keys[kind], refs[0].Partition)
		err := tx.Each(match+" RETURN "+n.columns(kind, refs[0].Witnesses), params, func(row Row) error {
			if node, id, ok := n.readNode(row, kind, refs[0].Witnesses); ok {
				found[node.Key] = append(found[node.Key], namesake{node, id})
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	ids := make([]string, len(refs))
	for i, ref := range refs {
		ids[i] = ref.among(found[ref.Key])
	}
	return ids, nil
}

// among returns the element id of the one namesake that is the node, or "".
func (r NodeRef) among(namesakes []namesake) string {
	rivals := slices.DeleteFunc(slices.Clone(namesakes), func(other namesake) bool {
		return other.Integer != r.Integer || other.Fingerprint != r.Fingerprint
	})
	if len(rivals) > 1 {
		rivals = slices.DeleteFunc(rivals, func(other namesake) bool { return other.IDHint != r.IDHint })
	}
	if len(rivals) != 1 {
		return ""
	}
	return rivals[0].elementID
}

// matchKeys matches the nodes n of a kind that have one of the keys, and maybe
// some that mix the parts of two. With IN, that is a single scan of the label
// where the key has no index. SKIP keeps the planner from seeking every
// combination of parts in a composite index.
func (n Naming) matchKeys(kind int, keys [][]string, partition Partition) (string, Params) {
	params := Params{PartitionParam: partition.Values()}
	var tests []string
	for p := range keys[0] {
		texts := make([]string, len(keys))
		for i, parts := range keys {
			texts[i] = parts[p]
		}
		slices.Sort(texts)
		var values []any
		for _, text := range slices.Compact(texts) {
			values = append(values, Spelled(text)...)
		}
		value, name := "elementId(n)", fmt.Sprint("part", p)
		if n.Keyed() {
			value = "n." + Quote(n[kind].Key[p])
		}
		params[name], tests = values, append(tests, value+" IN $"+name)
	}
	return fmt.Sprintf("MATCH (n%s) WHERE %s AND %s WITH n SKIP 0 WHERE %s AND NOT n%s",
		AnyOf(n[kind].Label), tests[0], partition.Condition("n"),
		strings.Join(append(tests[1:], n.Condition(kind, "n")), " AND "), AnyOf(OwnLabels()...)), params
}
