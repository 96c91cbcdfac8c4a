package graphfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
)

func TestAdjacencyMatrices(t *testing.T) {
	const cells = "0,2,0,1\n2,0,3,0\n0,3,0,0\n1,0,0,0\n"
	for name, text := range map[string]string{
		"bare":         cells,
		"column names": "a,b,c,d\n" + cells,
		"numbered":     "0,1,2,3\n" + cells,
		"row names":    "a,0,1,1\nb,1,0,0\nc,1,0,0\n",
		"pandas":       ",0,1,2,3\n0,0.0,2.0,0.0,1.0\n1,2.0,0.0,3.0,0.0\n2,0.0,3.0,0.0,0.0\n3,1.0,0.0,0.0,0.0\n",
		"pivoted":      "who,a,b,c\na,,2,5\nb,1,,\nc,,4,\n",
		"write.table":  "\"a\" \"b\" \"c\"\n\"a\" 0 1 1\n\"b\" 1 0 0\n\"c\" 1 0 0\n",
		"directed":     "0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 1\n",
		"similarities": "1 .5 .2 .1\n.5 1 .3 .4\n.2 .3 1 .6\n.1 .4 .6 1\n",
		"large":        strings.Repeat(strings.Repeat("0,", scan.SampleRows)+"1\n", scan.SampleRows+1),
	} {
		t.Run(name, func(t *testing.T) {
			_, err := loadText(t, text, Source{})
			require.ErrorContains(t, err, "this is an adjacency matrix")
			require.NotContains(t, err.Error(), "baskets")
		})
	}
	checkReadings(t, map[string]reading{
		"three nodes":   {text: "0 1 1\n1 0 0\n1 0 0\n", err: "adjacency matrix"},
		"as edges":      {text: cells, src: Source{Format: source.Edges}, err: "adjacency matrix"},
		"as lists":      {text: cells, src: Source{Format: source.Lists}, err: "adjacency matrix"},
		"as baskets":    {text: cells, src: Source{Format: source.Baskets}, want: "0+1=1 0+1+2=1 0+2+3=1 0+3=1", warn: "adjacency matrix"},
		"square edges":  {text: "source,target,weight,year\n0,1,1,0\n1,0,1,0\n1,2,1,0\n2,3,1,0\n", want: "0+1=2 1+2=1 2+3=1"},
		"square basket": {text: "1 2 3 4\n1 2 3 5\n1 2 4 5\n2 3 4 5\n", err: "--format baskets"},
	})
}

func TestBasketsAreNotOfferedForMeasurements(t *testing.T) {
	for _, text := range []string{"0,1,0,0,1\n1,1,0,0,0\n", "a,b,0.5,7\nb,c,1.5,8\n"} {
		for _, format := range []string{"", source.Edges} {
			_, err := loadText(t, text, Source{Format: format})
			require.ErrorContains(t, err, "--columns")
			require.NotContains(t, err.Error(), "baskets")
		}
	}
}

func TestJoinedLists(t *testing.T) {
	const quoted, want = "device,users\nd1,\"a,b,c\"\nd2,\"b, c\"\nd3,z\nd4,NULL\n", "a+b+c=1 b+c=1"
	asLists := Source{Format: source.Lists}
	chosen := func(names string) Source { return Source{Format: source.Lists, Columns: columns(names)} }
	checkReadings(t, map[string]reading{
		"commas":       {text: quoted, src: asLists, want: want},
		"chosen":       {text: quoted, src: chosen("device,users"), want: want},
		"by position":  {text: quoted, src: chosen("2"), want: want},
		"semicolons":   {text: "device,users\nd1,a;b;c\nd2,b;c\n", src: asLists, want: want},
		"pipes":        {text: "d1,a|b|c\nd2,b|c\n", src: asLists, want: want},
		"tabs":         {text: "d1\ta,b,c\nd2\tb,c\n", src: asLists, want: want},
		"one column":   {text: "users\n\"a,b,c\"\n\"b,c\"\n", src: asLists, want: want},
		"weights":      {text: "d;m;weight\nx;1,2,3;1,5\ny;1,2;2,5\n", src: asLists, want: "1+2=2.5 1+2+3=1.5"},
		"named so too": {text: "d,m\n\"x, y\",\"a,b,c\"\nz,\"b,c\"\n", src: chosen("d,m"), want: want},
		"beside tags":  {text: "t,m\n\"[x, y]\",\"a,b,c\"\n[x],\"b,c\"\n", src: chosen("m"), want: want},
		"two marks":    {text: "d,m\nx,\"Lee, A; Yu, B\"\n", src: asLists, want: "Yu, B+Lee, A=1", warn: `split at ";"`},
		"in doubt":     {text: "x,a;b\ny,b;c\n", src: asLists, err: "--separator"},
		"mistyped":     {text: quoted, src: chosen("devise,users"), err: `did you mean "device"`},
		"none":         {text: "device,users\nd1,a\n", src: chosen("device,users"), err: "no column holds lists"},
		"no header":    {text: "x,\"[1, 2]\"\n", src: chosen("d,m"), err: "no header was found; give positions"},

		"refused":         {text: "d,m,n\nx,\"a,b,c\",1\ny,\"b,c\",2\n", err: "without brackets; give --format lists if"},
		"hint, as pins":   {text: "hyperedge,node\nx,\"a,b\"\nx,\"b,c\"\n", want: "a,b+b,c=1", warn: "give --format lists if"},
		"names stay keys": {text: "hyperedge,node\nx,\"Lee, A\"\nx,\"Lee, B\"\n", want: "Lee, A+Lee, B=1"},
	})
}

func TestJoinedListsGetNoOtherAdvice(t *testing.T) {
	for _, text := range []string{"device,users\nd1,\"a,b,c\"\nd2,\"b,c\"\n", "d1,\"a,b,c\"\nd2,\"x,y\"\n", "device,users\nd1,a|b|c\nd2,b|c\n"} {
		g, err := loadText(t, text, Source{})
		require.NoError(t, err)
		require.Len(t, g.Warnings, 1)
		require.Contains(t, g.Warnings[0], "give --format lists if")
	}
}

func TestIDsAreNotOfferedAsWeights(t *testing.T) {
	const confirm = "give --columns device,users to confirm"
	checkReadings(t, map[string]reading{
		"before":    {text: "device,users\n7,\"[1, 2]\"\n", want: "1+2=1", warn: confirm},
		"after":     {text: "users,device\n\"[1, 2]\",7\n", want: "1+2=1", warn: confirm},
		"confirmed": {text: "device,users\n7,\"[1, 2]\"\n", src: Source{Columns: columns("device,users")}, want: "1+2=1"},
		"a count":   {text: "count,users\n7,\"[1, 2]\"\n", want: "1+2=1", warn: "give --columns users,count"},
		"both":      {text: "device,users,logins\n7,\"[1, 2]\",3\n", want: "1+2=1", warn: "give --columns device,users,logins"},
		"of edges":  {text: "source,target,payment_id\na,b,7\n", want: "a+b=1"},
	})
}

func TestVectorsOfRAndPandas(t *testing.T) {
	array := func(items, footer string) string {
		return "d,u\nx,\"<ArrowStringArray>\n" + items + "\n" + footer + "\"\n"
	}
	checkReadings(t, map[string]reading{
		"bare elements": {text: "\"\",\"d\",\"u\"\n\"1\",\"w\",\"y\"\n\"2\",\"x\",\"c(\"\"a\"\", \"\"b\"\")\"\n\"3\",\"y\",\"z\"\n\"4\",\"z\",\"1:3\"\n", want: "a+b=1"},
		"ranges":        {text: "d,u\nx,\"c(1, 3)\"\ny,1:3\nz,9\nw,integer(0)\n", want: "1+2+3=1 1+3=1"},
		"endless range": {text: "d,u\nx,\"c(1, 3)\"\ny,1:2000000000\n", err: "is a range of more than"},
		"cut short":     {text: "d,u\nx,\"c(1, 3)\"\ny,\"c(1,\"\n", err: "is not a list"},
		"array":         {text: array("['a',\n 'b']", "Length: 2, dtype: str"), want: "a+b=1"},
		"shortened":     {text: array("['a', 'b',\n ...\n 'y', 'z']", "Length: 200, dtype: str"), err: ".map(list)"},
		"categorical":   {text: "d,u\nx,\"['a', 'b']\nCategories (3, str): ['a', 'b', 'c']\"\n", want: "a+b=1"},
	})
}

func TestCountLine(t *testing.T) {
	const text = "3 4\n1 2\n2 3\n1 4\n"
	for _, tc := range []struct{ text, format, warn string }{
		{text, "", "give --format hmetis"},
		{text, source.Edges, ""},
		{text + "1 3\n1 2\n", "", ""},
		{"4 3\n0 1\n1 2\n0 3\n", "", "put # before it"},
		{fmt.Sprintf("%d 3\n1 2\n", scan.SampleRows+1) + strings.Repeat("2 3\n", scan.SampleRows), "", "give --format hmetis"},
	} {
		g, err := loadText(t, tc.text, Source{Format: tc.format})
		require.NoError(t, err)
		require.Equal(t, tc.warn == "", g.Warnings == nil, g.Warnings)
		require.Contains(t, strings.Join(g.Warnings, "\n"), tc.warn)
	}
}

func TestRearrangedAPOC(t *testing.T) {
	checkReadings(t, map[string]reading{
		"upper case":   {text: "_ID,_LABELS,NAME,_START,_END,_TYPE,WEIGHT\n0,:A,ann,,,,\n1,:A,bo,,,,\n,,,0,1,T,3\n", want: "bo+ann=3"},
		"reversed":     {text: "weight,_type,_end,_start,name,_labels,_id\n,,,,ann,:A,0\n,,,,bo,:A,1\n3,T,1,0,,,\n", want: "bo+ann=3"},
		"sorted":       {text: "_end,_id,_labels,_start,_type,name,weight\n,0,:A,,,ann,70\n,1,:A,,,bo,80\n1,,,0,T,,\n", want: "bo+ann=1"},
		"weight moved": {text: "_id,_labels,weight,_start,_end,name\n0,:A,,,,ann\n1,:A,,,,bo\n,,3,0,1,\n", want: "bo+ann=3"},
		"only edges":   {text: "_start,_end,_id,_labels\na,b,7,x\n", want: "a+b=1"},
	})
}
