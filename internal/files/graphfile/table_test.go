package graphfile

import (
	"strings"
	"testing"

	"densejob/internal/files/graphfile/formats"
	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
)

func columns(list string) []string { return strings.Split(list, ",") }

func TestFormsOfOneWeightedGraph(t *testing.T) {
	readings := map[string]reading{
		"clean":              {text: "source,target,weight\n7,007,1.5\n007,ann,1200\n"},
		"semicolons":         {text: "source;target;weight\n7;007;1,5\n007;ann;1.200\n"},
		"tabs":               {text: "source\ttarget\tweight\n7\t007\t1,5\n007\tann\t1 200"},
		"pipes":              {text: "source | target | weight\n7 | 007 | 1.5\n007 | ann | 1.2e3\n"},
		"spaces":             {text: " source  target weight\n7 \t007   1.5 # first\n007 ann 1200\n"},
		"spaces and commas":  {text: "7 007 1,5\n007 ann 1200,0\n"},
		"quoted":             {text: "\"source\",\"target\",\"weight\"\n\"7\",=\"007\",\"1.5\"\n \"007\" ,ann,\"1,200\"\n"},
		"sep line":           {text: "sep=:\nsource:target:weight\n7:007:1.5\n007:ann:1200\n"},
		"comments and gaps":  {text: "# by hand, mostly\n\nsource,target,weight\n%---\n7,007,1.5\n,,\n  \n# x,y,1\n007,ann,1200\n\n"},
		"no header":          {text: "7,007,1.5\n007,ann,1200\n"},
		"case and order":     {text: "WEIGHT,Target,Source\n1.5,007,7\n1200,ann,007\n"},
		"Gephi":              {text: "Source,Target,Type,Id,Label,Weight\n7,007,Undirected,0,,1.5\n007,ann,Undirected,1,\"a\nb\",1200\n"},
		"bulk importer":      {text: ":START_ID(A),weight:float,to:END_ID(A),:TYPE\n7,1.5,007,T\n007,1200,ann,T\n"},
		"pandas":             {text: ",source,target,weight\n0,7,007,1.5\n1,007,ann,1200\n"},
		"trailing separator": {text: "source;target;weight;\n7;007;1,5;\n007;ann;1200;;\n"},
		"joined files":       {text: "source,target,weight\n7,007,1.5\n\ufeffsource,target,weight\n007,ann,1200\n"},
		"commented header":   {text: "# weight target source\n1.5 007 7\n1200 ann 007\n"},
		"named columns":      {text: "when,payer,payee,sum\n1,7,007,1.5\n2,007,ann,1200\n", src: Source{Columns: columns("Payer,payee, sum")}, warn: "--format bipartite"},
		"positions":          {text: "x,1.5,7,007\ny,1200,007,ann\n", src: Source{Format: source.Edges, Columns: columns("3,4,2")}},
		"positions, header":  {text: "a,b,c\n7,007,1.5\n007,ann,1200\n", src: Source{Columns: columns("1,2,3")}, warn: "--format bipartite"},
		"known columns":      {text: "from,to,sum\n7,007,1.5\n007,ann,1200\n", src: Source{Columns: columns("from,to,sum")}},
		"src,dest":           {text: "src,dest,weight\n7,007,1.5\n007,ann,1200\n"},
		"format, header":     {text: "a,b,weight\n7,007,1.5\n007,ann,1200\n", src: Source{Format: source.Edges}},
		"title":              {text: "Payments, May\nExported;today\n\nsource;target;weight\n7;007;1,5\n007;ann;1200\n", warn: "line 2 was skipped"},
		"title, spaces":      {text: "Payments from A to B, May\nsource target weight\n7 007 1.5\n007 ann 1200\n", warn: "title"},
		"title, no header":   {text: "Payments\n7,007,1.5\n007,ann,1200\n", warn: "title"},
		"pins":               {text: "hyperedge,node,weight\nx,7,1.5\ny,ann,1200\nx,007,1.5\ny,007,\n"},
		"pins, no header":    {text: "1,7,1.5\n1,007,1.5\n2,ann,1200\n2,007,1200\n", src: Source{Format: source.Pins}},
		"long preamble":      {text: strings.Repeat("# note\n", scan.SampleLines+5) + "# weight,source,target\n1.5,7,007\n1200,007,ann\n"},
	}
	for name, r := range readings {
		r.want = "7+007=1.5 007+ann=1200"
		readings[name] = r
	}
	checkReadings(t, readings)
}

func TestLayouts(t *testing.T) {
	manyRows := strings.Repeat("1\t2\n", scan.SampleRows)
	checkReadings(t, map[string]reading{
		"SNAP":                {text: "# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", want: "1+2=1 2+3=1"},
		"tabs and spaces":     {text: "1\t2 5.5\n2 3\t1\n", want: "1+2=5.5 2+3=1"},
		"a late space":        {text: manyRows + "2 3\n", want: "1+2=1000 2+3=1"},
		"names with spaces":   {text: "Ann Lee\tBo Yu\nBo Yu\tCy\n", want: "Cy+Bo Yu=1 Bo Yu+Ann Lee=1"},
		"names with commas":   {text: "Lee, A;Yu, B\nYu, B;Cy\n", want: "Cy+Yu, B=1 Yu, B+Lee, A=1"},
		"title above numbers": {text: "Friends, May 2020\n1 2\n2 3\n3 4\n", want: "1+2=1 2+3=1 3+4=1", warn: "title"},
		"KONECT":              {text: "% asym posweighted\n% 2 3 3\n1 2 4 99\n2 3 5 99\n", want: "1+2=4 2+3=5"},
		"keys like a header":  {text: "node1,node2\nnode2,node3\n", want: "node1+node2=1 node2+node3=1"},
		"words like a header": {text: "go,on\nfrom,to\non,it\n", want: "go+on=1 it+on=1 to+from=1"},
		"a node named source": {text: "source,target\nsource,a\n", want: "a+source=1"},
		"hashtags":            {text: "# tags\n#go,#c\n#c,x\n", want: "x+#c=1 #c+#go=1"},
		"order numbers":       {text: "hyperedge,node\n#1,a\n#1,b\n#1,c\n", want: "a+b+c=1"},
		"commented-out row":   {text: "source,target\na,b\n#b,c\n", want: "a+b=1", warn: "look like rows"},
		"unused numbers":      {text: "source,target,sum\na,b,5\n", want: "a+b=1", warn: "--columns 1,2,3"},
		"unknown words":       {text: "payer,payee\na,b\nb,c\n", want: "a+b=1 b+c=1 payee+payer=1", warn: "if it is a header"},
		"perhaps pins":        {text: "1,a\n1,b\n", want: "1+a=1 1+b=1", warn: "--format pins"},
		"order lines": {
			text: "order,item,price\n1,a,2\n1,b,3\n", src: Source{Format: source.Pins, Columns: columns("order,item")}, want: "a+b=1",
		},
		"baskets":       {text: "a b,c ,d\ne\n\nc,a b,,\n", want: "c+d+a b=1 c+a b=1", warn: "--format baskets"},
		"named baskets": {text: "1 2 3\n3 2 1\n2 4\n", src: Source{Format: source.Baskets}, want: "1+2+3=2 2+4=1"},
		"long basket": {
			text: strings.Repeat("1,2,", formats.ChunkBytes) + "3\n3,4", src: Source{Format: source.Baskets}, want: "1+2+3=1 3+4=1",
		},
		"named separator": {text: "a;b,c\nc,d;e\n", src: Source{Separator: "comma"}, want: "c+a;b=1 c+d;e=1"},
		"named triples":   {text: "1 2 3\n", src: Source{Format: source.Edges}, want: "1+2=3"},
	})
}

func TestRefusedTables(t *testing.T) {
	checkReadings(t, map[string]reading{
		"three whole numbers":     {text: "1 2 3\n2 3 4\n", err: "--format baskets"},
		"three words":             {text: "a,b,c\nb,c,d\n", err: "--format baskets"},
		"adjacency lists":         {text: "5 5\n2 3 4 5\n1 3\n1 2\n1\n1\n", err: "METIS"},
		"one column":              {text: "a\nb\n", err: "--separator"},
		"unknown header":          {text: "order,item\n1,2\n", err: "--format pins --columns"},
		"unknown third column":    {text: "a,b,year\n1,2,2020\n", src: Source{Format: source.Edges}, err: "--columns"},
		"two weights":             {text: "source,target,weight,Weight\na,b,1,2\n", err: "--columns"},
		"two pairs":               {text: "source,target,from,to\na,b,1,2\n", err: "--columns"},
		"mistyped column":         {text: "payer,payee\na,b\n", src: Source{Columns: columns("payer,paye")}, err: `did you mean "payee"`},
		"column out of range":     {text: "a,b\n", src: Source{Columns: columns("1,3")}, err: "1 to 2"},
		"column twice":            {text: "a,b\n", src: Source{Columns: columns("1,1")}, err: "twice"},
		"bare decimal comma":      {text: "source,target,weight\na,b,1,5\n", err: "line 2: the row has 4 fields"},
		"a late third field":      {text: strings.Repeat("1,2\n", scan.SampleRows) + "1,2,3\n", err: "line 1001: the row has 3 fields"},
		"totals":                  {text: "source,target,weight\na,b,1\nTotal,,1\n", err: `line 3: the row "Total,,1" has no key in column 2`},
		"missing weight":          {text: "source,target,weight\n\na,b\n", err: "line 3: the weight is missing"},
		"the first of two faults": {text: "source,target,weight\na,b,-1\n,b,1\n", err: "input: line 2: the weight -1"},
		"a fault in a full batch": {text: "source,target,weight\na,b,-1\n" + strings.Repeat("a,b,1\n", formats.BatchRows), err: "input: line 2: the weight -1"},
		"invalid first weight":    {text: "a,b,NA\nb,c,1\nc,d,2\n", err: `line 1: the weight "NA"`},
		"after a long preamble":   {text: strings.Repeat("\n", scan.SampleLines+5) + "# to,from,weight\n\na,b,-1\n", err: "line 100008: the weight -1"},
		"unweighted hyperedge":    {text: "hyperedge,node,weight\nx,a,\nx,b,\n", err: `hyperedge "x": the weight is missing`},
		"two weights of a pin":    {text: "hyperedge,node,weight\nx,a,1\ny,a,2\nx,b,2\n", err: `line 4: hyperedge "x"`},
		"text after a quote":      {text: "source,target\n\"a\"b,c\n", err: "line 2: text follows"},
		"bipartite KONECT":        {text: "% bip unweighted\n1 2\n2 3\n", err: "--format pins"},
		"overlapping ID spaces":   {text: ":START_ID(A),:END_ID(B)\n1,2\n2,3\n", err: "line 3: the two columns number different kinds"},
	})
}

func TestDecimalMarks(t *testing.T) {
	const tabs, semicolons = "source\ttarget\tweight\na\tb\t", "source;target;weight\na;b;"
	checkReadings(t, map[string]reading{
		"1,234":            {text: tabs + "1,234", err: "--decimal point to read it as 1234, or --decimal comma to read it as 1.234"},
		"1,234 by point":   {text: tabs + "1,234", src: Source{Decimal: "point"}, want: "a+b=1234"},
		"1,234 by comma":   {text: tabs + "1,234", src: Source{Decimal: "comma"}, want: "a+b=1.234"},
		"1,234 and 0,125":  {text: tabs + "1,234\nb\tc\t0,125", want: "a+b=1.234 b+c=0.125"},
		"1,234 and 2.5":    {text: tabs + "1,234\nb\tc\t2.5", want: "a+b=1234 b+c=2.5"},
		"1.234":            {text: tabs + "1.234", want: "a+b=1.234"},
		"1.234, semicolon": {text: semicolons + "1.234", err: "ambiguous"},
		"1.234 and 1,234":  {text: tabs + "1.234\nb\tc\t1,234", err: "ambiguous"},
		"groups":           {text: semicolons + "1.234,5\nb;c;12'345", want: "a+b=1234.5 b+c=12345"},
		"both marks":       {text: semicolons + "1.5\nb;c;2,5", err: "line 3: the weight \"2,5\" has another decimal mark"},
		"a late comma":     {text: tabs + strings.Repeat("1.234\na\tb\t", scan.SampleRows) + "2,5", err: "another decimal mark"},
		"the wrong flag":   {text: tabs + "1.5", src: Source{Decimal: "comma"}, err: "another decimal mark"},
		"bad groups":       {text: tabs + "1,23,4", err: "not a number"},
	})
}
