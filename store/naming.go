package store

import (
	"fmt"

	"densejob/internal/graphdb"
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

// qualified spells keys out with their label and key properties, so that those
// of two runs are equal only if they mean the same node, whatever other labels
// each run had. It returns nil for element ids, which the server reuses.
func qualified(naming graphdb.Naming, keys []string) []string {
	if !naming.Keyed() {
		return nil
	}
	var spelled []string
	for _, key := range keys {
		if kind, parts := naming.Split(key); kind >= 0 {
			spelled = append(spelled, fmt.Sprintf("%q%q%q", naming[kind].Label, naming[kind].Key, parts))
		}
	}
	return spelled
}
