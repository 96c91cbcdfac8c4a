// Package keylist matches the user's lists of keys, such as the known cases or the nodes
// to exclude, with the nodes of an input.
//
// An input may be loaded in several partitions. A list remembers which of its keys any of
// them has held, so that one warning can tell of the others.
package keylist

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/files/graphfile"
)

// A Graph is a loaded input.
type Graph interface {
	Nodes() int
	Key(hypergraph.Node) string
	Find(key string) (hypergraph.Node, bool)
}

// A List holds keys from flags, and the rows of a file. It is not safe for concurrent use.
type List struct {
	flag   string // the one that names the file
	given  []string
	rows   [][]string
	column int // of the keys in the rows, or -1 until a graph has shown it

	found map[string]bool
	near  nearMiss
}

// Read returns the given keys together with those in the file at path, if that is not empty.
func Read(ctx context.Context, flag, path string, given []string) (*List, error) {
	l := &List{flag: flag, given: given, found: map[string]bool{}}
	if path == "" {
		return l, nil
	}
	var err error
	if l.rows, err = graphfile.ReadKeys(ctx, path); err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	if l.width() > 1 {
		l.column = -1
	}
	return l, l.refuseVerdicts()
}

// FileIsEmpty reports whether the file has no row but at most a header.
func (l *List) FileIsEmpty() bool {
	return len(l.rows) == 0 || len(l.rows) == 1 && slices.ContainsFunc(l.rows[0], headerWord.MatchString)
}

// Mentions reports whether the key is anywhere on the list.
func (l *List) Mentions(key string) bool {
	return slices.Contains(l.given, key) || slices.ContainsFunc(l.rows, func(row []string) bool { return slices.Contains(row, key) })
}

// In returns the nodes of g that are on the list, ascending. It fails if the file has
// several columns that could hold the keys.
func (l *List) In(g Graph) ([]hypergraph.Node, error) {
	if err := l.chooseColumn(g); err != nil {
		return nil, err
	}
	var nodes []hypergraph.Node
	for _, key := range slices.Concat(l.given, l.cells(l.column)) {
		if v, found := g.Find(key); found {
			nodes = append(nodes, v)
			l.found[key] = true
		}
	}
	l.near.search(g, l.Missing())
	slices.Sort(nodes)
	return slices.Compact(nodes), nil
}

var headerWord = regexp.MustCompile(`(?i)^[\pL_. ]*(id|key|name|iban|account|address|user|client|customer|node|member|case|fraud|known)s?$|^x$`)

// Missing returns, in order, the keys that no graph has held. The file's first is no key if it
// looks like a header: it is a word such as account_id, or has no digit while the next has one.
func (l *List) Missing() []string {
	keys := l.cells(l.column)
	if l.column < 0 {
		keys = l.cells(l.mostVariedColumn())
	}
	hasDigit := func(key string) bool { return strings.ContainsAny(key, "0123456789") }
	if len(keys) > 0 && (headerWord.MatchString(keys[0]) || len(keys) > 1 && !hasDigit(keys[0]) && hasDigit(keys[1])) {
		keys = keys[1:]
	}
	missing := slices.DeleteFunc(slices.Concat(l.given, keys), func(key string) bool { return l.found[key] })
	slices.Sort(missing)
	return slices.Compact(missing)
}

// Example words one of the missing keys for a warning, beside a key that it nearly matches
// if there is one. Otherwise it ends with the advice.
func (l *List) Example(advice string) string {
	missing := l.Missing()
	if slices.Contains(missing, l.near.listed) && (l.near.sameSpelling || len(l.found) == 0) {
		return fmt.Sprintf("one is %+.70q, where the input has %+.70q; keys must match exactly, so spell them alike", l.near.listed, l.near.held)
	}
	return fmt.Sprintf("one is %.70q, and %s", missing[0], advice)
}

func (l *List) refusal(problem string) error {
	return fault.New(fault.ErrSettings, l.flag+": "+problem)
}
