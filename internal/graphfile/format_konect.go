package graphfile

import (
	"cmp"
	"regexp"
)

// konectHeader is the first line of a KONECT file, whose rows are two nodes and
// optionally a weight and a time.
var konectHeader = regexp.MustCompile(`^%\s*(sym|asym|bip)\s`)

// isKONECT leaves a file to the reader of plain tables if --columns or a header
// says where its pairs are.
func isKONECT(in *input) bool {
	t := in.table()
	if len(in.Columns) > 0 || len(t.rows) == 0 || len(t.comments) == 0 || !konectHeader.MatchString(t.comments[0].text) {
		return false
	}
	t.takeHeader(in.Source)
	return t.header == nil
}

func readKONECT(in *input) error {
	t := in.table()
	t.takeHeader(in.Source)
	t.width = max(widest(t.rows), 2)
	columns := newPairColumns(heading{}, cmp.Or(in.Format, edges), []int{0, 1, 2}[:min(t.width, 3)])
	columns.twoKinds = in.Format == "" && konectHeader.FindStringSubmatch(t.comments[0].text)[1] == "bip"
	return t.readPairs(in, columns, nil)
}
