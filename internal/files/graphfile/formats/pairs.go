package formats

import (
	"cmp"
	"errors"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/ingest"
)

// BatchRows is how many pairs wait to be added together. In a large graph finding a
// key is a cache miss, and a batch lets those misses overlap.
const BatchRows = 64

// pairWriter passes pairs to a sink in batches, and watches for signs that they
// have been misread.
type pairWriter struct {
	table.Pairing
	out      Sink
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

func newPairWriter(out Sink, p table.Pairing) (*pairWriter, error) {
	w := &pairWriter{Pairing: p, out: out, waiting: make([]pair, 0, BatchRows)}
	var contents Contents
	switch p.Shape {
	case source.Pins:
		contents = Contents{Hyperedges: true, Named: true, Kind: cmp.Or(table.IDSpace(p.Headings[0]), p.Headings[0])}
	case source.Bipartite:
		contents.Sides = p.Sides()
		w.prefixes = [2]string{contents.Sides[0] + ":", contents.Sides[1] + ":"}
	}
	contents.Columns = p.Taken
	return w, out.Begin(contents)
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
	if len(w.waiting) == BatchRows {
		return w.flush()
	}
	return nil
}

var errSharedKey = errors.New("the two columns number different kinds of node, and this row uses a key of the other kind; " +
	"give --format bipartite to keep the kinds apart, --format pins to read the first column as groups, " +
	"or --format edges to take equal keys as one node")

func (w *pairWriter) flush() error {
	pairs, arePins := w.waiting, w.Shape == source.Pins
	w.waiting = w.waiting[:0]
	for i := range pairs {
		if !arePins {
			w.out.Expect(pairs[i].first)
		}
		w.out.Expect(pairs[i].second)
	}
	add := w.out.Edge
	if arePins {
		add = w.out.Pin
	}
	for i := range pairs {
		p := &pairs[i]
		nodes, err := add(p.first, p.second, p.weight)
		if err != nil {
			return scan.LineError{Number: p.line, Err: err}
		}
		w.firstRow.see(nodes)
		if w.Assumed || w.TwoKinds {
			if w.columns.see(nodes); w.TwoKinds && w.columns.shareKey {
				return scan.LineError{Number: p.line, Err: errSharedKey}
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
	if w.Assumed && w.firstRow.rows > 1 {
		warnAll(w.out, w.columns.warning(w.Chosen))
	}
	return nil
}

// warnAll passes on the messages that are not empty.
func warnAll(out Sink, messages ...string) {
	for _, message := range messages {
		if message != "" {
			out.Warn(message)
		}
	}
}
