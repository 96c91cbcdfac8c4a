package graphdb

import (
	"fmt"
	"strconv"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// Kind is the Cypher type of a [Value].
type Kind int

// The kinds that the job tells apart.
const (
	Null Kind = iota
	Integer
	Float
	Text
	List
	Map
	Other
)

// Value is a Cypher value. An accessor for another kind than the value's
// returns zero, so check Kind first wherever the data is the user's.
type Value struct{ raw any }

// Kind returns the value's type.
func (v Value) Kind() Kind {
	switch v.raw.(type) {
	case nil:
		return Null
	case int64:
		return Integer
	case float64:
		return Float
	case string:
		return Text
	case []any:
		return List
	case Params:
		return Map
	default:
		return Other
	}
}

// IsNull reports whether the value is null.
func (v Value) IsNull() bool { return v.raw == nil }

// Int returns an integer.
func (v Value) Int() int64 { return as[int64](v) }

// Bool returns a boolean.
func (v Value) Bool() bool { return as[bool](v) }

// Time returns a DATETIME.
func (v Value) Time() time.Time { return as[time.Time](v) }

// Float returns a float or an integer.
func (v Value) Float() float64 {
	if n, ok := v.raw.(int64); ok {
		return float64(n)
	}
	return as[float64](v)
}

// String returns a string as it is, null as "", and anything else in readable form.
func (v Value) String() string {
	switch raw := v.raw.(type) {
	case nil:
		return ""
	case string:
		return raw
	case int64:
		return strconv.FormatInt(raw, 10)
	default:
		return fmt.Sprint(raw)
	}
}

// NodeID returns a node's id, and whether the value is a node.
func (v Value) NodeID() (int64, bool) {
	node, ok := v.raw.(neo4j.Node)
	return node.Id, ok //nolint:staticcheck // it is what id() gives
}

// Len returns the length of a list or a map.
func (v Value) Len() int { return len(as[[]any](v)) + len(as[Params](v)) }

// At returns item i of a list.
func (v Value) At(i int) Value { return Value{as[[]any](v)[i]} }

// Strings returns the items of a list, each by its String method.
func (v Value) Strings() []string {
	items := make([]string, v.Len())
	for i := range items {
		items[i] = v.At(i).String()
	}
	return items
}

// Get returns an entry of a map.
func (v Value) Get(key string) Value { return Value{as[Params](v)[key]} }

func as[T int64 | float64 | bool | time.Time | []any | Params](v Value) T {
	typed, _ := v.raw.(T)
	return typed
}
