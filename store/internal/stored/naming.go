package stored

import (
	"slices"
	"strings"

	"densejob/internal/graphdb"
	"densejob/internal/review"
)

var namingNames = []string{"nodeLabel", "nodeKey", "nodeLabels", "nodeKeys"}

// NamingProperties records which labels and properties a node's keys come from. One label
// with one key property is stored in nodeLabel and nodeKey, and anything more in the lists
// nodeLabels and nodeKeys. The other two are null, which removes earlier values.
func NamingProperties(naming graphdb.Naming) graphdb.Params {
	properties := graphdb.Params{"nodeLabel": nil, "nodeKey": nil, "nodeLabels": nil, "nodeKeys": nil}
	if kind := naming[0]; len(naming) == 1 && len(kind.Key) <= 1 {
		properties["nodeLabel"] = Optional(kind.Label)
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

// naming undoes NamingProperties.
func (r record) naming() graphdb.Naming {
	if keys := r.get("nodeKeys"); keys.Kind() == graphdb.List {
		if naming, err := graphdb.NewNaming(texts(r.get("nodeLabels")), keys.Strings()); err == nil {
			return naming
		}
	}
	key := graphdb.Distinct([]string{r.get("nodeKey").String()})
	return graphdb.Naming{{Label: r.get("nodeLabel").String(), Key: key}}
}

// respelled returns the keys of one naming as another naming writes them. A key is lost
// unless both namings have its label and key properties, since the same text would
// otherwise mean another node.
func respelled(keys []string, from, to graphdb.Naming) []string {
	spelled := slices.Clone(keys)
	if from.Equal(to) {
		return spelled
	}
	for i, key := range keys {
		spelled[i] = review.Lost(key)
		kind, _ := from.Split(key)
		if kind < 0 {
			continue
		}
		if now := slices.IndexFunc(to, from[kind].Equal); now >= 0 {
			spelled[i] = to.Prefix(now) + strings.TrimPrefix(key, from.Prefix(kind))
		}
	}
	return spelled
}
