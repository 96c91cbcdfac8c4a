package formats

import (
	"cmp"
	"regexp"

	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
)

// konectHeader is the first line of a KONECT file, whose rows are two nodes and
// optionally a weight and a time.
var konectHeader = regexp.MustCompile(`^%\s*(sym|asym|bip)\s`)

// isKONECT leaves a file to the reader of plain tables if --columns or a header
// says where its pairs are.
func isKONECT(in *input) bool {
	t := in.table()
	if len(in.Columns) > 0 || len(t.Rows) == 0 || len(t.Comments) == 0 || !konectHeader.MatchString(t.Comments[0].Text) {
		return false
	}
	t.TakeHeader(in.Source)
	return t.Header == nil
}

func readKONECT(in *input) error {
	t := in.table()
	t.TakeHeader(in.Source)
	t.Width = max(table.Widest(t.Rows), 2)
	columns := table.NewPairColumns(table.Heading{}, cmp.Or(in.Format, source.Edges), []int{0, 1, 2}[:min(t.Width, 3)])
	columns.TwoKinds = in.Format == "" && konectHeader.FindStringSubmatch(t.Comments[0].Text)[1] == "bip"
	return readPairRows(in, t, columns, nil)
}
