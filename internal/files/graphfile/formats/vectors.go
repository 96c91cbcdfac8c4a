package formats

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/table"
)

// This file knows how R prints a vector that stands in a cell.

var (
	rVector  = regexp.MustCompile(`^c\(("|-?\d)`)
	rNumbers = regexp.MustCompile(`^c\(-?\d`)
	rRange   = regexp.MustCompile(`^(-?\d{1,10}):(-?\d{1,10})$`)
)

const maxRangeItems = 1 << 20

var errLongRange = errors.New("is a range of more than 1,048,576 numbers; correct it, or remove the row")

// cellReader returns the reader for a column of lists. In a column that R wrote, a
// vector of one element stands bare, and consecutive numbers stand as 4:7.
func cellReader(rows []table.Row, column int) func(cell []byte) ([][]byte, error) {
	holds := func(pattern *regexp.Regexp) bool {
		return slices.ContainsFunc(rows, func(r table.Row) bool { return pattern.MatchString(r.Field(column)) })
	}
	list, fromR, numbers := new(scan.ListReader), holds(rVector), holds(rNumbers)
	return func(cell []byte) ([][]byte, error) {
		keys, err := list.Read(cell)
		switch {
		case err == nil || scan.IsNoList(string(cell)):
			return keys, nil
		case !fromR || bytes.HasPrefix(cell, []byte("c(")) || bytes.HasPrefix(cell, []byte("list(")):
			return nil, err
		case numbers && rRange.Match(cell):
			return expandRange(cell)
		}
		return [][]byte{cell}, nil
	}
}

func expandRange(cell []byte) ([][]byte, error) {
	m := rRange.FindSubmatch(cell)
	from, _ := strconv.ParseInt(string(m[1]), 10, 64) // ten digits fit
	to, _ := strconv.ParseInt(string(m[2]), 10, 64)
	if from, to = min(from, to), max(from, to); to-from >= maxRangeItems {
		return nil, errLongRange
	}
	var keys [][]byte
	for n := from; n <= to; n++ {
		keys = append(keys, strconv.AppendInt(nil, n, 10))
	}
	return keys, nil
}
