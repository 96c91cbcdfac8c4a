package store

import (
	"slices"
	"strings"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// namingProperties records what a result's keys are keys of. One label with one
// key property is stored in nodeLabel and nodeKey, and anything more in the lists
// nodeLabels and nodeKeys. The other two are null, which removes earlier values.
func namingProperties(naming graphdb.Naming) graphdb.Params {
	properties := graphdb.Params{"nodeLabel": nil, "nodeKey": nil, "nodeLabels": nil, "nodeKeys": nil}
	if kind := naming[0]; len(naming) == 1 && len(kind.Key) <= 1 {
		properties["nodeLabel"] = optional(kind.Label)
		if naming.Keyed() {
			properties["nodeKey"] = kind.Key[0]
		}
		return properties
	}
	keys := []string{}
	for _, kind := range naming {
		for _, property := range kind.Key {
			if kind.Label != "" {
				property = kind.Label + ":" + property
			}
			keys = append(keys, property)
		}
	}
	properties["nodeLabels"], properties["nodeKeys"] = append([]string{}, naming.Labels()...), keys
	return properties
}

// namingColumn returns Cypher for the value that storedNaming reads from a node.
func namingColumn(node string) string {
	return node + " {.nodeLabel, .nodeKey, .nodeLabels, .nodeKeys}"
}

// storedNaming undoes namingProperties.
func storedNaming(properties graphdb.Value) graphdb.Naming {
	if keys := properties.Get("nodeKeys"); keys.Kind() == graphdb.List {
		if naming, err := graphdb.NewNaming(texts(properties.Get("nodeLabels")), keys.Strings()); err == nil {
			return naming
		}
	}
	key := graphdb.Distinct([]string{properties.Get("nodeKey").String()})
	return graphdb.Naming{{Label: properties.Get("nodeLabel").String(), Key: key}}
}

// texts returns the items of a list, and none of any other value.
func texts(list graphdb.Value) []string {
	if list.Kind() != graphdb.List {
		return nil
	}
	return list.Strings()
}

// respelled returns keys of one naming as another writes them. A key is lost unless both
// have its label and key properties, since equal text then means another node.
func respelled(keys []string, from, to graphdb.Naming) []string {
	spelled := make([]string, len(keys))
	for i, key := range keys {
		spelled[i] = review.Lost(key)
		if kind, _ := from.Split(key); kind >= 0 {
			same := func(k graphdb.NodeKind) bool {
				return k.Label == from[kind].Label && slices.Equal(k.Key, from[kind].Key)
			}
			if now := slices.IndexFunc(to, same); now >= 0 {
				spelled[i] = to.Prefix(now) + strings.TrimPrefix(key, from.Prefix(kind))
			}
		}
	}
	return spelled
}
