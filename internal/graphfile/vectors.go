package graphfile

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
)

// This file knows how pandas and R print a vector that stands in a cell.

// pandasArray matches an extension array or a Categorical, and captures its list.
var pandasArray = regexp.MustCompile(`(?s)^(?:<\w+>\s*)?(\[.*?\])\s*\n(?:Length: \d+|Categories \()`)

// unwrapPandasArray drops the lines that pandas prints above and below the items.
func unwrapPandasArray(cell []byte) []byte {
	if bytes.IndexByte(cell, '\n') >= 0 {
		if m := pandasArray.FindSubmatch(cell); m != nil {
			return m[1]
		}
	}
	return cell
}

var (
	rVector  = regexp.MustCompile(`^c\(("|-?\d)`)
	rNumbers = regexp.MustCompile(`^c\(-?\d`)
	rRange   = regexp.MustCompile(`^(-?\d{1,10}):(-?\d{1,10})$`)
)

const maxRangeItems = 1 << 20

var errLongRange = errors.New("is a range of more than 1,048,576 numbers; correct it, or remove the row")

// cellReader returns the reader for a column of lists. In a column that R wrote, a
// vector of one element stands bare, and consecutive numbers stand as 4:7.
func cellReader(rows []row, column int) func(cell []byte) ([][]byte, error) {
	holds := func(pattern *regexp.Regexp) bool {
		return slices.ContainsFunc(rows, func(r row) bool { return pattern.MatchString(r.field(column)) })
	}
	list, fromR, numbers := new(listReader), holds(rVector), holds(rNumbers)
	return func(cell []byte) ([][]byte, error) {
		keys, err := list.read(cell)
		switch {
		case err == nil || isNoList(string(cell)):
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
