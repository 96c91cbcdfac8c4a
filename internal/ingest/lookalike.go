package ingest

import (
	"bytes"
	"fmt"

	"golang.org/x/text/unicode/norm"
)

// placeholders are what spreadsheets and scripts write for a missing value.
var placeholders = []string{"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "N/A", "n/a", "NaN", "NULL", "null", `\N`}

// doubtKeys warns of keys that an export has probably damaged. Keys are text, so
// it changes none. It gives one example of each kind.
func (g *Graph) doubtKeys() {
	for _, key := range placeholders {
		if _, found := g.Find(key); found {
			g.Warnings = append(g.Warnings, fmt.Sprintf(
				"%q was read as a node; if it stands for a missing value, remove its rows or give --exclude", key))
			break
		}
	}
	for id := range uint32(g.keys.len) {
		key := g.keys.at(id)
		plain := bytes.TrimSuffix(key, []byte(".0"))
		if norm.NFKC.QuickSpan(plain) < len(plain) {
			plain = norm.NFKC.Bytes(plain)
		}
		if bytes.Equal(plain, key) {
			continue
		}
		if _, found := g.Find(string(plain)); found {
			g.Warnings = append(g.Warnings, fmt.Sprintf(
				"the keys %+.60q and %+.60q are different nodes; if they mean the same one, spell them alike", string(key), string(plain)))
			return
		}
	}
}
