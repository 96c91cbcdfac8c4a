package graphfile

import (
	"errors"

	"densejob/hypergraph"
	"densejob/internal/ingest"
)

// batchRows is how many rows wait to be added together. In a large graph finding a
// key is a cache miss, and a batch lets those misses overlap.
const batchRows = 64

// batch holds rows of edges or pins that have been split and checked.
type batch struct {
	rows    []batchRow
	members []hypergraph.Node
}

type batchRow struct {
	line          int
	first, second []byte
	weight        ingest.Weight
}

var errSharedKey = errors.New("the two columns number different kinds of node, and this row uses a key of the other kind; " +
	"give --format pins to read the first column as groups, or --format edges to take equal keys as one node")

// push copies a row, and reports whether the batch is full.
func (b *batch) push(line int, first, second []byte, w ingest.Weight) bool {
	if b.rows == nil {
		b.rows = make([]batchRow, 0, batchRows)
	}
	b.rows = b.rows[:len(b.rows)+1]
	r := &b.rows[len(b.rows)-1]
	r.line, r.weight = line, w
	r.first, r.second = append(r.first[:0], first...), append(r.second[:0], second...)
	return len(b.rows) == batchRows
}

// flush gives the waiting rows to the collector.
func (t *tableReader) flush() (err error) {
	b := &t.batch
	rows := b.rows
	b.rows = b.rows[:0]
	for i := range rows {
		if t.shape == edges {
			t.c.Expect(rows[i].first)
		}
		t.c.Expect(rows[i].second)
	}
	for i := range rows {
		r := &rows[i]
		if b.members, err = addPair(t.c, t.shape, r.first, r.second, r.weight, b.members); err != nil {
			return lineError{r.line, err}
		}
		if t.doubts.row(b.members); t.twoSpaces && t.doubts.sharedKey {
			return lineError{r.line, errSharedKey}
		}
	}
	return nil
}

// addPair adds an edge or a pin, and returns its nodes in the buffer.
func addPair(c *ingest.Collector, shape string, first, second []byte, w ingest.Weight, buffer []hypergraph.Node) ([]hypergraph.Node, error) {
	if shape == pins {
		v, _, err := c.Node(second)
		if err != nil {
			return nil, err
		}
		return append(buffer[:0], v), c.AddPin(first, v, w)
	}
	u, _, err := c.Node(first)
	if err != nil {
		return nil, err
	}
	v, _, err := c.Node(second)
	if err != nil {
		return nil, err
	}
	buffer = append(buffer[:0], u, v)
	return buffer, c.Add(buffer, w)
}
