package graphdb

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/fault"
)

// A NodeKind is the nodes of one label, and the properties that tell them apart.
type NodeKind struct {
	Label string   // empty for any node
	Key   []string // empty to use the element id
}

// A Naming says which nodes can be members, and how the key of each is written.
// It has at least one kind. If it has several, each key starts with its label
// and a colon, and a node with two of the labels is of the first kind.
type Naming []NodeKind

// NewNaming takes the values of --node-label and --node-key. A key is a property
// for every label, or Label:property for one. Empty and repeated names are ignored.
func NewNaming(labels, keys []string) (Naming, error) {
	var naming Naming
	for _, label := range Distinct(labels) {
		naming = append(naming, NodeKind{Label: label})
	}
	if naming == nil {
		naming = Naming{{}}
	}
	for _, key := range Distinct(keys) {
		only := slices.IndexFunc(naming, func(k NodeKind) bool { return k.Label != "" && strings.HasPrefix(key, k.Label+":") })
		if only >= 0 {
			if key = key[len(naming[only].Label)+1:]; key == "" {
				return nil, fault.New(fault.ErrSettings, fmt.Sprintf("--node-key %s: names no property; write Label:property", naming[only].Label))
			}
		}
		for i := range naming {
			if only < 0 || only == i {
				naming[i].Key = Distinct(append(naming[i].Key, key))
			}
		}
	}
	return naming, naming.check()
}

func (n Naming) check() error {
	for _, kind := range n {
		if len(kind.Key) == 0 && n.Keyed() {
			return fault.New(fault.ErrSettings, fmt.Sprintf(
				"--node-key gives the label %q no key; add --node-key %s:PROPERTY", kind.Label, kind.Label))
		}
		for _, other := range n {
			if strings.HasPrefix(other.Label, kind.Label+":") {
				return fault.New(fault.ErrSettings, fmt.Sprintf("--node-label: members are written Label:key, so those of "+
					"%q and %q could not be told apart; rename one of the labels", kind.Label, other.Label))
			}
		}
	}
	return nil
}

// Distinct returns the names in their order, without empty and repeated ones.
func Distinct(names []string) []string {
	var kept []string
	for _, name := range names {
		if name != "" && !slices.Contains(kept, name) {
			kept = append(kept, name)
		}
	}
	return kept
}

// Keyed reports whether nodes are named by properties, and not by element ids.
func (n Naming) Keyed() bool {
	return slices.ContainsFunc(n, func(kind NodeKind) bool { return len(kind.Key) > 0 })
}

// Labels returns the labels in order, or nil if any node will do.
func (n Naming) Labels() []string {
	var labels []string
	for _, kind := range n {
		labels = append(labels, kind.Label)
	}
	return Distinct(labels)
}

// Condition returns Cypher that is true if a node with the label of kind i is of
// that kind, and not of an earlier one.
func (n Naming) Condition(i int, node string) string {
	if i == 0 {
		return "true"
	}
	return "NOT " + node + AnyOf(n[:i].Labels()...)
}

// Parts returns Cypher for each part of the key of a node of kind i. See [KeyValue].
func (n Naming) Parts(i int, node string) []string {
	if len(n[i].Key) == 0 {
		return []string{"elementId(" + node + ")"}
	}
	parts := make([]string, len(n[i].Key))
	for p, property := range n[i].Key {
		parts[p] = KeyValue(node + "." + Quote(property))
	}
	return parts
}

// Prefix returns what the keys of kind i start with.
func (n Naming) Prefix(i int) string {
	if len(n) == 1 {
		return ""
	}
	return n[i].Label + ":"
}

// AppendKey appends the key of a node of kind i, given the values of its
// [Naming.Parts]. It reports whether they make a key.
func (n Naming) AppendKey(key []byte, i int, parts []Value) ([]byte, bool) {
	key = append(key, n.Prefix(i)...)
	for p, part := range parts {
		if p > 0 {
			key = append(key, partSeparator)
		}
		switch {
		case !part.IsKey():
			return key, false
		case part.Kind() == Integer:
			key = strconv.AppendInt(key, part.Int(), 10)
		case len(parts) > 1:
			key = appendEscaped(key, part.String())
		default:
			key = append(key, part.String()...)
		}
	}
	return key, true
}

// KeyColumn returns Cypher for the value that [Naming.ReadKey] takes. The value is null
// for a node that has none of the labels.
func (n Naming) KeyColumn(node string) string {
	column := "CASE"
	for i, kind := range n {
		test := "true"
		if kind.Label != "" {
			test = node + AnyOf(kind.Label)
		}
		value := strings.Join(n.Parts(i, node), ", ")
		if !n.isSimple() {
			value = fmt.Sprintf("[%d, %s]", i, value)
		}
		column += " WHEN " + test + " THEN " + value
	}
	return column + " END"
}

func (n Naming) isSimple() bool { return len(n) == 1 && len(n[0].Key) <= 1 }

// ReadKey returns the key in a value of [Naming.KeyColumn], and whether its first part
// is a number. ok is false if the node has no key.
func (n Naming) ReadKey(column Value) (key string, integer, ok bool) {
	if n.isSimple() || column.IsNull() {
		return column.String(), column.Kind() == Integer, column.IsKey()
	}
	parts := make([]Value, column.Len()-1)
	for p := range parts {
		parts[p] = column.At(p + 1)
	}
	text, ok := n.AppendKey(nil, int(column.At(0).Int()), parts)
	return string(text), parts[0].Kind() == Integer, ok
}

// Equal reports whether two namings give every node the same key.
func (n Naming) Equal(other Naming) bool { return slices.EqualFunc(n, other, NodeKind.Equal) }

// Equal reports whether two kinds have the same label and key properties.
func (k NodeKind) Equal(other NodeKind) bool {
	return k.Label == other.Label && slices.Equal(k.Key, other.Key)
}

// Kind returns the kind that a key's prefix names, or -1 if it has no such prefix.
func (n Naming) Kind(key string) int {
	if len(n) == 1 {
		return 0
	}
	return slices.IndexFunc(n, func(kind NodeKind) bool {
		rest, found := strings.CutPrefix(key, kind.Label)
		return found && strings.HasPrefix(rest, ":")
	})
}

// Split undoes [Naming.AppendKey]. It returns the kind and the text of each
// part, or -1 if no node can have the key.
func (n Naming) Split(key string) (kind int, parts []string) {
	if kind = n.Kind(key); kind < 0 {
		return -1, nil
	}
	key = key[len(n.Prefix(kind)):]
	if len(n[kind].Key) < 2 {
		return kind, []string{key}
	}
	if parts = splitParts(key); len(parts) != len(n[kind].Key) {
		return -1, nil
	}
	return kind, parts
}
