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
	// IDHint, unless 0, is one more than the id that the node had. The node there
	// is taken if its key still fits. That spares a search, and tells the node from
	// others with its key which a filter had left out.
	IDHint int64
}

// columns returns what [Naming.readNode] needs to know of a node n of kind i.
func (n Naming) columns(i int, witnesses Witnesses) string {
	identity := "null"
	if !n.Keyed() {
		identity = witnesses.Identity("n")
	}
	return fmt.Sprintf("elementId(n), %s, [%s], id(n)", identity, strings.Join(n.Parts(i, "n"), ", "))
}

// readNode returns a node and its element id, unless it has no key.
func (n Naming) readNode(row Row, i int, witnesses Witnesses) (node NodeRef, elementID string, ok bool) {
	parts := make([]Value, row.At(2).Len())
	for p := range parts {
		parts[p] = row.At(2).At(p)
	}
	key, ok := n.AppendKey(nil, i, parts)
	node = NodeRef{Key: string(key), Integer: parts[0].Kind() == Integer, IDHint: row.At(3).Int() + 1}
	if !n.Keyed() {
		node.Fingerprint, node.Witnesses = Fingerprint(row.At(1)), witnesses
	}
	return node, row.At(0).String(), ok
}

// A namesake is a node that has the key which is looked for.
type namesake struct {
	NodeRef
	elementID string
}

// A search matches nodes n of a kind, among which it expects the wanted ones. It
// returns "" if it does not apply.
type search func(n Naming, kind int, wanted []NodeRef, params Params) string

// Locate finds nodes of one load again, and returns for each the element id that
// it has in this transaction. That is "" if the node is gone, has left its label
// or its partition, cannot be told from another with its key or, without a key, has changed.
func (n Naming) Locate(tx *Tx, refs []NodeRef) ([]string, error) {
	located, err := n.locate(tx, refs)
	ids := make([]string, len(refs))
	for i, ref := range refs {
		ids[i] = located[ref].elementID
	}
	return ids, err
}

// Hints is like [Naming.Locate], but returns the IDHint that each node has now, or 0.
func (n Naming) Hints(tx *Tx, refs []NodeRef) ([]int64, error) {
	located, err := n.locate(tx, refs)
	hints := make([]int64, len(refs))
	for i, ref := range refs {
		hints[i] = located[ref].IDHint
	}
	return hints, err
}

func (n Naming) locate(tx *Tx, refs []NodeRef) (map[NodeRef]namesake, error) {
	located := make(map[NodeRef]namesake, len(refs))
	for kind := range n {
		wanted := slices.DeleteFunc(slices.Clone(refs), func(ref NodeRef) bool {
			of, _ := n.Split(ref.Key)
			return of != kind
		})
		for _, by := range []search{byHint, byValue, byText} { // from the cheapest
			if len(wanted) == 0 {
				break
			}
			found, err := n.find(tx, by, kind, wanted)
			if err != nil {
				return nil, err
			}
			wanted = slices.DeleteFunc(wanted, func(ref NodeRef) bool {
				located[ref] = ref.among(found[ref.Key])
				return located[ref].elementID != ""
			})
		}
	}
	return located, nil
}

// Holders returns the element ids of all nodes that have a key, in any partition.
// With anyLabel it looks among all nodes, which costs a scan of the database.
func (n Naming) Holders(tx *Tx, key string, anyLabel bool) ([]string, error) {
	kind, _ := n.Split(key)
	if kind < 0 {
		return nil, nil
	}
	if anyLabel {
		n, kind, key = Naming{{Key: n[kind].Key}}, 0, strings.TrimPrefix(key, n.Prefix(kind))
	}
	var ids []string
	for _, by := range []search{byValue, byText} {
		found, err := n.find(tx, by, kind, []NodeRef{{Key: key, Witnesses: "[]"}})
		if err != nil {
			return nil, err
		}
		for _, holder := range found[key] {
			ids = append(ids, holder.elementID)
		}
	}
	return Distinct(ids), nil
}

// find runs a search, and returns what it finds by key.
func (n Naming) find(tx *Tx, by search, kind int, wanted []NodeRef) (map[string][]namesake, error) {
	witnesses, params := wanted[0].Witnesses, Params{PartitionParam: wanted[0].Partition.Values()}
	match := by(n, kind, wanted, params)
	if match == "" {
		return nil, nil
	}
	found := make(map[string][]namesake, len(wanted))
	query := fmt.Sprintf("%s AND %s AND NOT n%s RETURN %s", match, n.Condition(kind, "n"), AnyOf(OwnLabels()...), n.columns(kind, witnesses))
	return found, tx.Each(query, params, func(row Row) error {
		if node, id, ok := n.readNode(row, kind, witnesses); ok {
			found[node.Key] = append(found[node.Key], namesake{node, id})
		}
		return nil
	})
}

// among returns the one namesake that is the node, or the zero value.
func (r NodeRef) among(namesakes []namesake) namesake {
	rivals := slices.DeleteFunc(slices.Clone(namesakes), func(other namesake) bool {
		return other.Integer != r.Integer || other.Fingerprint != r.Fingerprint
	})
	if len(rivals) != 1 {
		return namesake{}
	}
	return rivals[0]
}

// byHint looks at the ids that the nodes had.
func byHint(n Naming, kind int, wanted []NodeRef, params Params) string {
	var ids []int64
	for _, ref := range wanted {
		if ref.IDHint != 0 {
			ids = append(ids, ref.IDHint-1)
		}
	}
	if ids == nil {
		return ""
	}
	params["ids"] = ids
	match := "MATCH (n) WHERE id(n) IN $ids" + Barrier("DISTINCT n") + "WHERE " + wanted[0].Partition.Condition("n")
	if n[kind].Label != "" {
		match += " AND n" + AnyOf(n[kind].Label)
	}
	return match
}

// byValue looks for the keys with IN, which is a single scan of the label where
// they have no index. It may also match nodes that mix the parts of two keys. The
// barrier keeps the planner from seeking every such mix in a composite index.
func byValue(n Naming, kind int, wanted []NodeRef, params Params) string {
	var tests []string
	for p, texts := range n.partsOf(wanted) {
		var values []any
		for _, text := range texts {
			values = append(values, Spelled(text)...)
		}
		value, name := "elementId(n)", fmt.Sprint("part", p)
		if n.Keyed() {
			value = "n." + Quote(n[kind].Key[p])
		}
		params[name], tests = values, append(tests, value+" IN $"+name)
	}
	return fmt.Sprintf("MATCH (n%s) WHERE %s AND %s%sWHERE %s", AnyOf(n[kind].Label),
		tests[0], wanted[0].Partition.Condition("n"), Barrier("n"), strings.Join(append(tests[1:], "true"), " AND "))
}

// byText scans the label for keys, or for a partition, that the driver cannot send.
func byText(n Naming, kind int, wanted []NodeRef, params Params) string {
	parts, partition := n.partsOf(wanted), wanted[0].Partition
	if !slices.ContainsFunc(append(slices.Concat(parts...), partition.Name), unsendable.MatchString) {
		return ""
	}
	partition.byText = true
	match := fmt.Sprintf("MATCH (n%s) WHERE %s", AnyOf(n[kind].Label), partition.Condition("n"))
	for p, part := range n.Parts(kind, "n") {
		name := fmt.Sprint("part", p)
		params[name], match = parts[p], fmt.Sprintf("%s AND toStringOrNull(%s) IN $%s", match, part, name)
	}
	return match
}

// partsOf returns, for each part of the keys of some nodes of one kind, its distinct texts.
func (n Naming) partsOf(refs []NodeRef) (texts [][]string) {
	for _, ref := range refs {
		_, parts := n.Split(ref.Key)
		if texts == nil {
			texts = make([][]string, len(parts))
		}
		for p, part := range parts {
			texts[p] = append(texts[p], part)
		}
	}
	for p := range texts {
		slices.Sort(texts[p])
		texts[p] = slices.Compact(texts[p])
	}
	return texts
}
