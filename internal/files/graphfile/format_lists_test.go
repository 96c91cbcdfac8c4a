package graphfile

import (
	"strings"
	"testing"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
)

func TestListsAsEachToolWritesThem(t *testing.T) {
	readings := map[string]reading{
		"Browser":          {text: "device,accounts,weight\nd1,\"[1, 2, 3]\",2\nd2,\"[1,2]\",5\nd3,[1],1\nd4,null,1\n"},
		"cypher-shell":     {text: "device, accounts, weight\n\"d\\\"1\", [\"1\", \"2\", \"3\"], 2\nNULL, [1, 2], 5\n\"d3\", NULL, 1\n\"d4\", [], 1\n"},
		"JSON":             {text: "members,weight\n\"[\"\"1\"\",\"\"2\"\",\"\"\\u0033\"\"]\",2\n\"[1,2]\",5\n"},
		"pandas":           {text: ",device,accounts,weight\n0,d1,\"['1', '2', '3']\",2\n1,d2,\"[np.int64(1), np.str_('2')]\",5\n2,d3,,1\n"},
		"tuples and sets":  {text: "m,weight\n\"(1, 2, 3)\",2\n\"frozenset({1, 2})\",5\n\"(1,)\",1\nset(),1\n"},
		"NumPy":            {text: ",m,weight\n0,\"[  1   2\n   3]\",2\n1,['1' '2'],5\n"},
		"PostgreSQL":       {text: "id,members,weight\n7,\"{1,2,3}\",2\n8,\"{1,2}\",5\n"},
		"R":                {text: "m\tweight\nc(1, 2, 3)\t2\nc(\"1\", \"2\")\t5\n"},
		"semicolons":       {text: "weight;members\n2,0;[1, 2, 3]\n5,0;[1, 2]\n"},
		"spaces":           {text: "d1 [1, 2, 3] 2\nd2 [1, 2] 5\n"},
		"no header":        {text: "d1,\"[1, 2, 3]\",2\nd2,\"[1, 2]\",5\n"},
		"numbered header":  {text: "0,1\n\"[1, 2, 3]\",2\n\"[1, 2]\",5\n"},
		"title":            {text: "Devices\nm,weight\n\"[1, 2, 3]\",2\n\"[1, 2]\",5\n", warn: "title"},
		"header of pins":   {text: "hyperedge,node,weight\nx,\"[1, 2, 3]\",2\ny,\"[1, 2]\",5\n"},
		"two lists":        {text: "tags,members,weight\n\"[x, y]\",\"[1, 2, 3]\",2\n[x],\"[1, 2]\",5\n"},
		"list and weight":  {text: "d,m,n\nx,\"[1, 2, 3]\",2\ny,\"[1, 2]\",5\n", src: Source{Columns: columns("m,n")}},
		"all three chosen": {text: "n,m,d\n2,\"[1, 2, 3]\",x\n5,\"[1, 2]\",y\n", src: Source{Format: source.Pins, Columns: columns("3,2,1")}},
	}
	for name, r := range readings {
		r.want = "1+2=5 1+2+3=2"
		readings[name] = r
	}
	checkReadings(t, readings)
}

func TestLists(t *testing.T) {
	checkReadings(t, map[string]reading{
		"bare names":        {text: "m\n\"[Ann Lee, O'Neil, Bo (Jr)]\"\n[Ann Lee]\n", want: "O'Neil+Ann Lee+Bo (Jr)=1"},
		"marks in strings":  {text: `["a, b", "c\"]", "CORP\tom", "\ud83d\ude00"]` + "\n", want: `c"]+a, b+😀+CORP\tom=1`},
		"a last backslash":  {text: "m\n[\"a\\\", \"b\"]\n[\"c\", \"b\"]\n[\"c\", \"b\"]\n", err: "line 2"},
		"JSON arrays":       {text: "[\"a\",\"b\"]\n[\"b\",\"c\"]\n", want: "a+b=1 b+c=1"},
		"unnamed in Cypher": {text: "[a.id, b.id]\n[1, 2]\n[2, 3]\n", want: "1+2=1 2+3=1"},
		"a missing item":    {text: "m\n[\"a\", NULL]\n", want: "a+NULL=1", warn: "missing value"},
		"singles first":     {text: "d,m\n" + strings.Repeat("x,[1]\n", scan.SampleRows) + "y,\"[1, 2]\"\n", want: "1+2=1"},
		"one column":        {text: "a,b\n\"[1, 2]\",\"[3, 4]\"\n", src: Source{Columns: columns("b")}, want: "3+4=1"},
		"unused numbers":    {text: "d,m,n\nx,\"[1, 2]\",5\n", want: "1+2=1", warn: "--columns d,m,n"},
		"perhaps edges":     {text: "payer,payee,tags\na,b,\"[x, y]\"\n", want: "x+y=1", warn: "--columns SOURCE,TARGET"},

		"lists as attributes": {text: "source,target,tags\na,b,\"[x, y]\"\n", want: "a+b=1"},
		"tuples as keys":      {text: "source,target\n\"(0, 0)\",\"(0, 1)\"\n", want: "(0, 0)+(0, 1)=1"},
		"places as keys":      {text: "source,target\na,\"(1.5, 2)\"\n", want: "a+(1.5, 2)=1"},
		"places as groups":    {text: "p,n\n\"(1, 2)\",a\n\"(1, 2)\",b\n", src: Source{Format: source.Pins, Columns: columns("p,n")}, want: "a+b=1"},
		"tuples as row names": {text: ",from,to\n\"(1, 2)\",a,b\n", want: "a+b=1"},
		"tuples as edges":     {text: "name,edge\nx,\"(1, 2)\"\n", want: "1+2=1"},
		"tuples as pins":      {text: "hyperedge,node\n7,\"(1, 2)\"\n7,\"(3, 4)\"\n", want: "(1, 2)+(3, 4)=1"},
		"brackets in keys":    {text: "[::1],{A-1}\n{A-1},[::2]\n", want: "[::1]+{A-1}=1 [::2]+{A-1}=1"},
		"brackets in names":   {text: "Lee (A, B);Yu (C, D)\nYu (C, D);Lee (A, B)\nYu (C, D);x\n", want: "x+Yu (C, D)=1 Yu (C, D)+Lee (A, B)=2"},
		"as edges":            {text: "d,m\nx,\"[1, 2]\"\n", src: Source{Format: source.Edges, Columns: columns("d,m")}, want: "x+[1, 2]=1", warn: "pieces"},

		"not closed":   {text: "m\n[1, 2]\n[1, 2]\n[3, 4\n", err: `line 4: "[3, 4" is not a list`},
		"a plain cell": {text: "d,m\nx,ann\ny,\"[1, 2]\"\nz,\"[1, 3]\"\n", err: "line 2"},
		"shortened":    {text: "m\n[0 1 ... 8 9]\n", err: "shortened"},
		"whole nodes":  {text: "m\n[(:A {id: 1}), (:A {id: 2})]\n", err: "collect(n.id)"},
		"neighbours":   {text: "source,target\na,\"[b, c]\"\n", want: "a+[b, c]=1", warn: "one row for each pair"},
		"which list":   {text: "a,b\n\"[1, 2]\",\"[3, 4]\"\n", err: "a and b both hold lists"},
		"no list":      {text: "a,b\n", src: Source{Format: source.Lists}, err: "no column holds lists"},
		"wrong order":  {text: "d,n,m\nx,1,\"[1, 2]\"\n", src: Source{Format: source.Lists, Columns: columns("d,n,m")}, err: "in that order"},
	})
}
