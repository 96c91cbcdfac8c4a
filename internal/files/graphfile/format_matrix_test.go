package graphfile

import (
	"testing"

	"densejob/internal/files/graphfile/source"
)

const matrixBanner = "%%MatrixMarket matrix coordinate "

func TestMatrixMarket(t *testing.T) {
	const oblong = matrixBanner + "pattern general\n2 3 3\n1 1\n1 3\n2 3\n"
	checkReadings(t, map[string]reading{
		"real":         {text: matrixBanner + "real general\n% note\n\n3 3 4\n1 2 1.500\n02 1 1\n3 3 9\n3 2 2e0\n", want: "1+2=2.5 2+3=2"},
		"pattern":      {text: matrixBanner + "PATTERN symmetric\n3 3 2\n2 1\n3 1\n", want: "1+2=1 1+3=1"},
		"mirrored":     {text: matrixBanner + "integer general\n2 2 2\n2 1 3\n1 2 3\n", want: "1+2=6", warn: "--duplicates max"},
		"signs unread": {text: matrixBanner + "real general\n2 2 1\n2 1 -3\n", src: Source{Columns: columns("1,2")}, want: "1+2=1"},
		"oblong":       {text: oblong, err: "--format pins --columns 2,1"},
		"by rows":      {text: oblong, src: Source{Format: source.Pins}, want: "1+3=1"},
		"by columns":   {text: oblong, src: Source{Format: source.Pins, Columns: columns("2,1")}, want: "1+2=1"},
		"cut short":    {text: matrixBanner + "pattern general\n3 3 2\n1 2\n", err: "declares 2 entries and holds 1"},
		"no size":      {text: matrixBanner + "pattern general\n1 2\n", err: "line 2: the numbers of rows"},
		"only banner":  {text: matrixBanner + "pattern general\n", err: "ends before"},
		"late banner":  {text: "Title\n" + oblong, err: "starts with a line like"},
		"bad index":    {text: matrixBanner + "pattern general\n3 3 1\n0 2\n", err: "from 1 to 3"},
		"extra field":  {text: matrixBanner + "pattern general\n3 3 1\n1 2 5\n", err: "3 fields"},
		"complex":      {text: matrixBanner + "complex general\n", err: "not supported"},
		"array":        {text: "%%MatrixMarket matrix array real general\n", err: "coordinate form"},
	})
}
