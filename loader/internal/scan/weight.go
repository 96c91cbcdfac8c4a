package scan

import (
	"fmt"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// noList is a null that, unlike the literal, is no grouping key: an aggregation
// with it still returns its one row when nothing matched.
const noList = "max(null)"

// collected returns Cypher for the list of a property's values, or for null if
// no property is named. As collect drops nulls, an empty map, which no property
// can hold, stands for a missing value.
func collected(variable, property string) string {
	if property == "" {
		return noList
	}
	return fmt.Sprintf("collect(coalesce(%s.%s, {}))", variable, graphdb.Quote(property))
}

func missing(v graphdb.Value) bool { return v.IsNull() || v.Kind() == graphdb.Map && v.Len() == 0 }

// weightAt returns item i of a list from collected, and 1 if there is no list.
func weightAt(list graphdb.Value, i int) ingest.Weight {
	if list.IsNull() {
		return ingest.Number(1)
	}
	return weight(list.At(i))
}

func weight(v graphdb.Value) ingest.Weight {
	switch kind := v.Kind(); {
	case kind == graphdb.Float || kind == graphdb.Integer:
		return ingest.Number(v.Float())
	case kind == graphdb.Text:
		return ingest.ParseWeight([]byte(v.String()))
	case missing(v):
		return ingest.Weight{}
	default:
		return ingest.NotANumber(fmt.Sprintf("%.40q", v))
	}
}

func anyGiven(list graphdb.Value) bool {
	for i := range list.Len() {
		if !missing(list.At(i)) {
			return true
		}
	}
	return false
}
