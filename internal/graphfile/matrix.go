package graphfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/ingest"
)

// matrixReader reads the coordinate form of Matrix Market
// (https://math.nist.gov/MatrixMarket/formats.html). An entry is an edge between
// its row and its column or, under --format pins, a pin.
type matrixReader struct {
	src      Source
	c        *ingest.Collector
	splitter splitter
	numbers  numberReader
	members  []hypergraph.Node

	shape     string
	columns   []int
	width     int // 0 until the banner is read
	symmetric bool
	size      []uint64 // rows, columns and entries; nil until read
	entries   uint64
}

func readMatrix(lines *lineReader, src Source, c *ingest.Collector) (shape string, err error) {
	m := &matrixReader{src: src, c: c, splitter: splitter{separator: ' '}, shape: edges}
	m.numbers = numberReader{mark: decimalMarks[src.Decimal], trustPoint: true}
	if src.Format == pins {
		m.shape = pins
	}
	switch err := lines.each(m.readLine); {
	case err != nil:
		return "", err
	case m.size == nil:
		return "", errors.New("the Matrix Market file ends before the line with its size; copy it again")
	case m.entries != m.size[2]:
		return "", fmt.Errorf("the Matrix Market file declares %d entries and holds %d; copy it again, or correct its size line",
			m.size[2], m.entries)
	}
	return m.shape, nil
}

func (m *matrixReader) readLine(line []byte) error {
	switch line = bytes.TrimSpace(line); {
	case len(line) == 0:
		return nil
	case m.width == 0:
		return m.readBanner(string(line))
	case isCommentMark(line[0]):
		return nil
	}
	fields, err := m.splitter.split(line)
	switch {
	case err != nil:
		return err
	case m.size == nil:
		return m.readSize(fields)
	}
	return m.readEntry(fields)
}

func (m *matrixReader) readBanner(line string) (err error) {
	words := strings.Fields(strings.ToLower(line))
	if len(words) != 5 || strings.TrimLeft(words[0], "%") != "matrixmarket" {
		return errors.New(`a Matrix Market file starts with a line like "%%MatrixMarket matrix coordinate real general"`)
	}
	if words[1] != "matrix" || words[2] != "coordinate" ||
		!slices.Contains([]string{"real", "double", "integer", "pattern"}, words[3]) ||
		!slices.Contains([]string{"general", "symmetric"}, words[4]) {
		return fmt.Errorf("a %.80q is not supported; save it in coordinate form, general or symmetric, "+
			"with real, integer or pattern entries", strings.Join(words[1:], " "))
	}
	if m.width, m.symmetric = 3, words[4] == "symmetric"; words[3] == "pattern" {
		m.width = 2
	}
	switch {
	case m.src.Format == baskets || m.shape == pins && m.symmetric:
		return fmt.Errorf("this Matrix Market file cannot be read as %s; leave --format out", m.src.Format)
	case byName(m.src.Columns):
		return columnsError("takes positions for a Matrix Market file, as in --columns 2,1")
	case len(m.src.Columns) == 0:
		m.columns = []int{0, 1, 2}[:m.width]
		return nil
	}
	if m.columns, err = chosenColumns(nil, m.src.Columns, m.width); err == nil && max(m.columns[0], m.columns[1]) > 1 {
		return columnsError("must start with 1,2 or 2,1 for a Matrix Market file")
	}
	return err
}

func (m *matrixReader) readSize(fields [][]byte) error {
	for _, f := range fields {
		if n, err := strconv.ParseUint(string(f), 10, 64); err == nil {
			m.size = append(m.size, n)
		}
	}
	if len(fields) != 3 || len(m.size) != 3 {
		return errors.New("the numbers of rows, columns and entries must come before the entries")
	}
	if m.size[0] != m.size[1] && m.shape == edges {
		return fmt.Errorf("a matrix of %d by %d is not a graph; give --format pins --columns 1,2 if its rows are "+
			"hyperedges, or --format pins --columns 2,1 if its columns are", m.size[0], m.size[1])
	}
	return nil
}

func (m *matrixReader) readEntry(fields [][]byte) (err error) {
	if len(fields) != m.width {
		return fmt.Errorf("the entry has %d fields where the first line calls for %d", len(fields), m.width)
	}
	for i, f := range fields[:2] {
		if n, err := strconv.ParseUint(string(f), 10, 64); err != nil || n < 1 || n > m.size[i] {
			return fmt.Errorf("the index %.40q is not a whole number from 1 to %d", string(f), m.size[i])
		}
		fields[i] = bytes.TrimLeft(f, "0") // an index is a number, unlike a key
	}
	w := ingest.Number(1)
	if len(m.columns) == 3 {
		if w, err = m.numbers.weight(fields[2]); err != nil {
			return err
		}
	}
	m.entries++
	m.members, err = addPair(m.c, m.shape, fields[m.columns[0]], fields[m.columns[1]], w, m.members)
	return err
}
