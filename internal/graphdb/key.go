package graphdb

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// KeyTypes lists, for messages, the values that can name a node or a partition.
const KeyTypes = "a string, a whole number, a boolean, a date or a UUID"

// KeyValue returns Cypher that turns one of the [KeyTypes] into an integer or a
// string, whose text is the name. Null stays null, and any other value is put in a list.
func KeyValue(value string) string {
	return fmt.Sprintf("CASE WHEN %[1]s IS :: INTEGER | STRING THEN %[1]s "+
		"WHEN %[1]s IS :: FLOAT AND %[1]s = toIntegerOrNull(%[1]s) THEN toIntegerOrNull(%[1]s) "+
		"WHEN %[1]s IS :: BOOLEAN | DATE OR valueType(%[1]s) STARTS WITH 'UUID' THEN toStringOrNull(%[1]s) "+
		"ELSE [%[1]s] END", value)
}

// IsKey reports whether a value of [KeyValue] names something.
func (v Value) IsKey() bool { return v.Kind() == Text || v.Kind() == Integer }

// Spelled returns the values that are written as text: the string, and an
// integer, a boolean or a date if there is one. The integer equals its float.
// Unlike a comparison of strings, IN such a list can use an index.
func Spelled(text string) []any {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && strconv.FormatInt(n, 10) == text {
		return []any{text, n}
	}
	if text == "true" || text == "false" {
		return []any{text, text == "true"}
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return []any{text, neo4j.DateOf(day)}
	}
	return []any{text}
}

// unsendable matches how the server writes a UUID, which the driver cannot send,
// and a date beyond four digits of the year. [Spelled] lacks both, so they are
// found only by comparing text, without an index.
var unsendable = regexp.MustCompile(`^([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[+-]\d{4,}-\d\d-\d\d)$`)

// KeyText returns Cypher for the name that a value gives, or for null.
func KeyText(value string) string { return "toStringOrNull(" + KeyValue(value) + ")" }

// The parts of a composite key are joined by a bar. A bar or a backslash within
// a part follows a backslash.
const (
	partSeparator = '|'
	partEscape    = '\\'
)

func appendEscaped(key []byte, part string) []byte {
	for _, c := range []byte(part) {
		if c == partSeparator || c == partEscape {
			key = append(key, partEscape)
		}
		key = append(key, c)
	}
	return key
}

func splitParts(key string) []string {
	var parts []string
	var part strings.Builder
	for i := 0; i < len(key); i++ {
		switch {
		case key[i] == partSeparator:
			parts = append(parts, part.String())
			part.Reset()
			continue
		case key[i] == partEscape && i+1 < len(key):
			i++
		}
		part.WriteByte(key[i])
	}
	return append(parts, part.String())
}
