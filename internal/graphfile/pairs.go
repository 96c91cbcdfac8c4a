package graphfile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"densejob/internal/ingest"
)

// pairing says what the pairs of a file mean.
type pairing struct {
	shape    string    // edges, bipartite or pins
	headings [2]string // of the two columns; empty if they have none
	assumed  bool      // nothing but convention says that the pairs are edges
	chosen   bool      // --columns picked the columns
	twoKinds bool      // the file says that the columns name different kinds of node
}

// sides names the two kinds of node of a bipartite graph after their columns.
func (p pairing) sides() []string {
	sides := make([]string, 2)
	for i, heading := range p.headings {
		sides[i] = strings.ReplaceAll(cmp.Or(idSpace(heading), heading), ":", "_")
	}
	if sides[0] == sides[1] || slices.Contains(sides, "") {
		return []string{"column1", "column2"}
	}
	return sides
}

// batchRows is how many pairs wait to be added together. In a large graph finding a
// key is a cache miss, and a batch lets those misses overlap.
const batchRows = 64

// pairWriter passes pairs to a sink in batches, and watches for signs that they
// have been misread.
type pairWriter struct {
	pairing
	out      sink
	prefixes [2]string // go before the keys of each column
	waiting  []pair
	firstRow firstRowCheck
	columns  columnCheck
}

type pair struct {
	line          int
	first, second []byte
	weight        ingest.Weight
}

func newPairWriter(out sink, p pairing) (*pairWriter, error) {
	w := &pairWriter{pairing: p, out: out, waiting: make([]pair, 0, batchRows)}
	var contents Contents
	switch p.shape {
	case pins:
		contents = Contents{Hyperedges: true, Named: true, Kind: cmp.Or(idSpace(p.headings[0]), p.headings[0])}
	case bipartite:
		contents.Sides = p.sides()
		w.prefixes = [2]string{contents.Sides[0] + ":", contents.Sides[1] + ":"}
	}
	return w, out.begin(contents)
}

// add copies a pair. An error may be about an earlier one, and has its line.
func (w *pairWriter) add(line int, first, second []byte, weight ingest.Weight) error {
	w.waiting = w.waiting[:len(w.waiting)+1]
	p := &w.waiting[len(w.waiting)-1]
	p.line, p.weight, p.first, p.second = line, weight, p.first[:0], p.second[:0]
	if w.prefixes[0] != "" {
		p.first, p.second = append(p.first, w.prefixes[0]...), append(p.second, w.prefixes[1]...)
	}
	p.first, p.second = append(p.first, first...), append(p.second, second...)
	if len(w.waiting) == batchRows {
		return w.flush()
	}
	return nil
}

var errSharedKey = errors.New("the two columns number different kinds of node, and this row uses a key of the other kind; " +
	"give --format bipartite to keep the kinds apart, --format pins to read the first column as groups, " +
	"or --format edges to take equal keys as one node")

func (w *pairWriter) flush() error {
	pairs, arePins := w.waiting, w.shape == pins
	w.waiting = w.waiting[:0]
	for i := range pairs {
		if !arePins {
			w.out.expect(pairs[i].first)
		}
		w.out.expect(pairs[i].second)
	}
	add := w.out.edge
	if arePins {
		add = w.out.pin
	}
	for i := range pairs {
		p := &pairs[i]
		nodes, err := add(p.first, p.second, p.weight)
		if err != nil {
			return lineError{p.line, err}
		}
		w.firstRow.see(nodes)
		if w.assumed || w.twoKinds {
			if w.columns.see(nodes); w.twoKinds && w.columns.shareKey {
				return lineError{p.line, errSharedKey}
			}
		}
	}
	return nil
}

// finish takes the error, if any, with which the reading ended. Without one it
// gives the notes and its own warnings to the sink.
func (w *pairWriter) finish(err error, notes ...string) error {
	if err = cmp.Or(w.flush(), err); err != nil { // a waiting pair's fault is the earlier one
		return err
	}
	warnAll(w.out, notes...)
	warnAll(w.out, w.firstRow.warning())
	if w.assumed && w.firstRow.rows > 1 {
		warnAll(w.out, w.columns.warning(w.chosen))
	}
	return nil
}

// warnAll passes on the messages that are not empty.
func warnAll(out sink, messages ...string) {
	for _, message := range messages {
		if message != "" {
			out.warn(message)
		}
	}
}
