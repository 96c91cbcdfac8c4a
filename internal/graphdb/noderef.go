package graphdb

import (
	"fmt"
	"hash/fnv"
	"io"
	"maps"
	"slices"
	"strconv"
	"time"
)

// NodeRef is what it takes to find a node again in a later transaction.
type NodeRef struct {
	// Key is the value of the key property, or the element id if there is no key.
	Key string
	// Integer says that the key is stored as an integer, not as a string.
	Integer bool
	// Fingerprint tells the node from a later one that was given the same
	// element id. It is set only where there is no key.
	Fingerprint uint64
	// Partition is where the node was read. A key need be unique only there.
	Partition Partition
}

// Partition is the nodes whose Property has the value that is written Name. The
// zero value is all nodes.
type Partition struct{ Property, Name string }

// Condition returns Cypher that is true if a node lies in the partition. The
// query must be given Values as $partition.
func (p Partition) Condition(node string) string {
	if p.Property == "" {
		return "true"
	}
	return node + "." + Quote(p.Property) + " IN $partition"
}

// Values returns the values that belong to the partition.
func (p Partition) Values() []any { return Spelled(p.Name) }

// Spelled returns the string, and the integer or boolean if any, that are written
// as text. Unlike a comparison of strings, IN such a list can use an index.
func Spelled(text string) []any {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && strconv.FormatInt(n, 10) == text {
		return []any{text, n}
	}
	if text == "true" || text == "false" {
		return []any{text, text == "true"}
	}
	return []any{text}
}

// Identity returns Cypher for what a node's fingerprint is taken from: its
// properties or, if it has none, the number of its relationships. Labels and the
// job's own relationships are left out, as other jobs change them at any time.
func Identity(node string) string {
	return fmt.Sprintf("CASE WHEN size(keys(%[1]s)) > 0 THEN properties(%[1]s) "+
		"ELSE COUNT { (%[1]s)--() } - COUNT { (%[1]s)-[%[2]s]-() } END", node, AnyOf(OwnTypes()...))
}

// Fingerprint hashes a value of [Identity]. Fingerprints are stored in the
// database, so the hash of a value must never change.
func Fingerprint(identity Value) uint64 {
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

// Locate finds nodes of one partition again, and returns for each the element id
// that it has in this transaction. That is "" if the node is gone, has left the
// label or the partition, shares its key with another node or, where keyProperty
// is empty, has changed.
func (t *Tx) Locate(label, keyProperty string, refs []NodeRef) ([]string, error) {
	if len(refs) == 0 {
		return nil, nil
	}
	partition := refs[0].Partition
	key, identity := "n."+Quote(keyProperty), "null"
	if keyProperty == "" {
		key, identity = "elementId(n)", Identity("n")
	}
	// One pass with IN costs a single label scan where the key has no index.
	query := fmt.Sprintf("MATCH (n%s) WHERE %s IN $keys AND %s AND NOT n%s RETURN %[2]s AS key, elementId(n), %[5]s",
		AnyOf(label), key, partition.Condition("n"), AnyOf(OwnLabels()...), identity)

	found := make(map[NodeRef][]string, len(refs))
	err := t.Each(query, Params{"keys": typedKeys(refs), "partition": partition.Values()}, func(row Row) error {
		ref := NodeRef{Key: row.At(0).String(), Integer: row.At(0).Kind() == Integer, Partition: partition}
		if keyProperty == "" {
			ref.Fingerprint = Fingerprint(row.At(2))
		}
		found[ref] = append(found[ref], row.At(1).String())
		return nil
	})
	ids := make([]string, len(refs))
	for i, ref := range refs {
		if len(found[ref]) == 1 {
			ids[i] = found[ref][0]
		}
	}
	return ids, err
}

func typedKeys(refs []NodeRef) []any {
	keys := make([]any, len(refs))
	for i, ref := range refs {
		keys[i] = ref.Key
		if n, err := strconv.ParseInt(ref.Key, 10, 64); ref.Integer && err == nil {
			keys[i] = n
		}
	}
	return keys
}
