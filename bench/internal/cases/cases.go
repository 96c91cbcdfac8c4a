// Package cases reads the tables that describe the benchmarks' cases and their true groups.
package cases

import (
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"densejob/hypergraph"
)

// Rows returns the rows below the header of a table that has at least so many columns. A file
// whose name ends in .tsv is separated by tabs, and any other by commas. One that ends in .gz is unpacked.
func Rows(path string, columns int) (rows [][]string, err error) {
	file, err := os.Open(path) //nolint:gosec // The user names the table.
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	var text io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		text, err = gzip.NewReader(file)
		if err != nil {
			return nil, err
		}
	}
	reader := csv.NewReader(text)
	if strings.HasSuffix(path, ".tsv") {
		reader.Comma = '\t'
	}
	rows, err = reader.ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || len(rows[0]) < columns {
		return nil, fmt.Errorf("%s needs a header and %d columns, which docs/benchmarks.md describes", path, columns)
	}
	return rows[1:], nil
}

// Lines writes an index as the peers' scripts read it. Each hyperedge has a line with its weight and then its members.
func Lines(h *hypergraph.Index) []byte {
	var lines []byte
	for e := range hypergraph.Edge(h.Edges()) { //nolint:gosec // An index numbers its hyperedges in 32 bits.
		lines = fmt.Append(lines, h.Weight(e))
		for _, v := range h.Members(e) {
			lines = fmt.Append(lines, " ", v)
		}
		lines = append(lines, '\n')
	}
	return lines
}
