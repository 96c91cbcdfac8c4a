package graphfile

import (
	"fmt"
	"strings"
	"testing"

	"densejob/internal/files/graphfile/source"
)

// rowsOf repeats a row twelve times, with the row's number in place of each #.
func rowsOf(header, row string) string {
	text := header
	for i := range 12 {
		text += strings.ReplaceAll(row, "#", fmt.Sprint(10+i)) + "\n"
	}
	return text
}

func TestWhatDescribesARowIsNoMember(t *testing.T) {
	baskets := Source{Format: source.Baskets}
	checkReadings(t, map[string]reading{
		"receipts":      {text: rowsOf("receipt,item1,item2,item3\n", "R#,a,b,c"), want: "a+b+c=12", warn: `"receipt"`},
		"dates":         {text: rowsOf("", "2024-01-#,a,b,c"), src: baskets, want: "a+b+c=12", warn: "describe the rows"},
		"a weight":      {text: "p1,p2,p3,weight\na,b,c,2\na,b,,3\n", src: baskets, want: "a+b=3 a+b+c=2"},
		"named columns": {text: "p1,p2,p3,min\na,b,c,2\n", src: Source{Format: source.Baskets, Columns: columns("p1,p2,p3")}, want: "a+b+c=1"},
		"one-hot words": {text: "a,b,c\nTRUE,TRUE,FALSE\nFALSE,TRUE,TRUE\n", src: baskets, want: "a+b=1 b+c=1"},
		"one-hot bits":  {text: "a,b,c\n1,1,0\n0,1,1\n1,1,0\n1,1,1\n", src: baskets, want: "a+b=2 a+b+c=1 b+c=1"},
		"bare flags":    {text: "1,1,0\n0,1,1\n", src: baskets, err: "put a header above them"},
	})
}

func TestADoubtfulChoiceOfColumnsIsNamed(t *testing.T) {
	periods := "no,debtor,creditor,start,end\n1,a,b,3,4\n2,b,c,3,4\n3,c,a,4,6\n"
	checkReadings(t, map[string]reading{
		"days":           {text: periods, want: "3+4=2 4+6=1", warn: "may be times"},
		"the hint works": {text: periods, src: Source{Columns: columns("start,end")}, want: "3+4=2 4+6=1"},
		"scores":         {text: "node1,node2,fusion,score\na,b,0,0.5\nb,c,0,0.7\n", want: "a+b=1 b+c=1", warn: "--columns 1,2,4"},
		"only zeros":     {text: "source,target,weight\na,b,0\nb,c,0\n", err: "every weight is 0"},
	})
}

func TestAmountsWithACurrency(t *testing.T) {
	checkReadings(t, map[string]reading{
		"before": {text: "source,target,weight\na,b,\"$1,200.50\"\nb,c,$3\n", want: "a+b=1200.5 b+c=3"},
		"after":  {text: "source;target;weight\na;b;12,50 €\nb;c;3 €\n", want: "a+b=12.5 b+c=3"},
		"mixed":  {text: "source,target,weight\na,b,$5\nb,c,€3\n", err: "currenc"},
	})
}

func TestAnEncryptedParquetFileIsNamed(t *testing.T) {
	checkReadings(t, map[string]reading{"footer": {text: "PARE" + strings.Repeat("\x07\xf3", 40) + "\x10\x00\x00\x00PARE", err: "encrypt"}})
}

func TestABinaryColumnHasOneSpelling(t *testing.T) {
	type row struct {
		Source []byte `parquet:"source"`
		Target []byte `parquet:"target"`
	}
	checkReadings(t, map[string]reading{"ids": {text: parquetOf(t, []row{{[]byte("ab"), []byte{0xff, 0}}, {[]byte{0xff, 0}, []byte("cd")}}), want: "6162+ff00=1 6364+ff00=1"}})
}
