package formats

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/ingest"
)

// matrixReader reads the coordinate form of Matrix Market
// (https://math.nist.gov/MatrixMarket/formats.html). An entry is a pair: its row
// and its column.
type matrixReader struct {
	in       *input
	pairs    *pairWriter // nil until the banner is read
	splitter scan.Splitter
	numbers  scan.NumberReader

	shape   string
	columns []int
	width   int
	size    []uint64 // rows, columns and entries; nil until read
	entries uint64
}

var matrixStart = regexp.MustCompile(`(?i)%MatrixMarket\s`)

func isMatrix(in *input) bool {
	return in.Format == source.MTX || in.namedAs(".mtx") || matrixStart.Match(in.head())
}

func readMatrix(in *input) error {
	m := &matrixReader{in: in, splitter: scan.Splitter{Separator: ' '}, shape: source.Edges}
	m.numbers = scan.NumberReader{Mark: source.DecimalMarks[in.Decimal], TrustPoint: true}
	if in.FormatIs(source.Pins, source.Bipartite) {
		m.shape = in.Format
	}
	err := in.lines().Each(m.readLine)
	if m.pairs != nil {
		err = m.pairs.finish(err)
	}
	switch {
	case err != nil:
		return err
	case m.size == nil:
		return errors.New("the Matrix Market file ends before the line with its size; copy it again")
	case m.entries != m.size[2]:
		return fmt.Errorf("the Matrix Market file declares %d entries and holds %d; copy it again, or correct its size line",
			m.size[2], m.entries)
	}
	return m.listNodes()
}

// listNodes gives the sink every row and every column that stands for a node.
func (m *matrixReader) listNodes() error {
	if m.shape == source.Bipartite {
		if err := listNumberedNodes(m.in.out, m.pairs.prefixes[0], m.size[m.columns[0]]); err != nil {
			return err
		}
	}
	return listNumberedNodes(m.in.out, m.pairs.prefixes[1], m.size[m.columns[1]])
}

func (m *matrixReader) readLine(line []byte) error {
	switch line = bytes.TrimSpace(line); {
	case len(line) == 0:
		return nil
	case m.pairs == nil:
		return m.readBanner(string(line))
	case scan.IsCommentMark(line[0]):
		return nil
	}
	fields, err := m.splitter.Split(line)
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
	if m.width = 3; words[3] == "pattern" {
		m.width = 2
	}
	if m.in.FormatIs(source.Baskets, source.Lists, source.HMETIS) || m.shape != source.Edges && words[4] == "symmetric" {
		return fmt.Errorf("this Matrix Market file cannot be read as %s; leave --format out", m.in.Format)
	}
	if err := m.chooseColumns(m.in.Columns); err != nil {
		return err
	}
	headings := []string{"row", "column"}
	m.pairs, err = newPairWriter(m.in.out, table.Pairing{Shape: m.shape, Headings: [2]string{headings[m.columns[0]], headings[m.columns[1]]}})
	return err
}

func (m *matrixReader) chooseColumns(columns []string) (err error) {
	switch {
	case table.ByName(columns) || len(columns) == 1:
		return source.ColumnsError("takes positions for a Matrix Market file, as in --columns 2,1")
	case len(columns) == 0:
		m.columns = []int{0, 1, 2}[:m.width]
		return nil
	}
	if m.columns, err = table.ChosenColumns(nil, columns, m.width); err == nil && max(m.columns[0], m.columns[1]) > 1 {
		return source.ColumnsError("must start with 1,2 or 2,1 for a Matrix Market file")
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
	if m.size[0] != m.size[1] && m.shape == source.Edges {
		return fmt.Errorf("a matrix of %d by %d is not a graph; give --format pins --columns 1,2 if its rows are "+
			"hyperedges, --format pins --columns 2,1 if its columns are, or --format bipartite if both are nodes", m.size[0], m.size[1])
	}
	return nil
}

func (m *matrixReader) readEntry(fields [][]byte) (err error) {
	if len(fields) != m.width {
		return fmt.Errorf("the entry has %d fields where the first line calls for %d", len(fields), m.width)
	}
	for i, f := range fields[:2] {
		if fields[i], err = scan.IndexKey(f, m.size[i]); err != nil {
			return err
		}
	}
	w := ingest.Number(1)
	if len(m.columns) == 3 {
		if w, err = m.numbers.Weight(fields[2]); err != nil {
			return err
		}
	}
	m.entries++
	return m.pairs.add(m.in.lines().Number, fields[m.columns[0]], fields[m.columns[1]], w)
}
