package graphdb

import (
	"fmt"
	"hash/fnv"
	"strconv"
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
}

// Identity returns Cypher for what a node's fingerprint is taken from: its
// properties or, if it has none, the number of its relationships. Labels and the
// job's own relationships are left out, as other jobs change them at any time.
func Identity(node string) string {
	return fmt.Sprintf("CASE WHEN size(keys(%[1]s)) > 0 THEN properties(%[1]s) "+
		"ELSE COUNT { (%[1]s)--() } - COUNT { (%[1]s)-[%[2]s]-() } END", node, AnyOf(OwnTypes()...))
}

// Fingerprint hashes a value of [Identity].
func Fingerprint(identity Value) uint64 {
	hash := fnv.New64a()
	_, _ = fmt.Fprintf(hash, "%q", identity.raw) // maps print in key order; a hash's Write cannot fail
	return hash.Sum64()
}

// Locate finds nodes again, and returns for each the element id that it has in
// this transaction. That is "" if the node is gone, has lost the label, shares
// its key with another node or, where keyProperty is empty, has changed.
func (t *Tx) Locate(label, keyProperty string, refs []NodeRef) ([]string, error) {
	// One pass with IN costs a single label scan where the key has no index.
	key, identity := "n."+Quote(keyProperty), "null"
	if keyProperty == "" {
		key, identity = "elementId(n)", Identity("n")
	}
	query := fmt.Sprintf("MATCH (n%s) WHERE %s IN $keys RETURN %[2]s AS key, elementId(n), %s", AnyOf(label), key, identity)

	found := make(map[NodeRef][]string, len(refs))
	err := t.Each(query, Params{"keys": typedKeys(refs)}, func(row Row) error {
		ref := NodeRef{Key: row.At(0).String(), Integer: row.At(0).Kind() == Integer}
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
