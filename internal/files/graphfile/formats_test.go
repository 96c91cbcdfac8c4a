package graphfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/ingest"
)

func TestBipartite(t *testing.T) {
	sided := Source{Format: source.Bipartite}
	checkReadings(t, map[string]reading{
		"numbers": {text: "u,p\n1,2\n2,2\n", src: sided, want: "p:2+u:1=1 p:2+u:2=1"},
		"words":   {text: "user,item\nann,tea\nbo,tea\n", src: sided, want: "user:bo+item:tea=1 item:tea+user:ann=1"},
		"words, no header": {text: "u1,p1\nu2,p2\nu2,p3\n", src: sided, warn: "if it is a header",
			want: "column1:u1+column2:p1=1 column1:u2+column2:p2=1 column1:u2+column2:p3=1"},
		"chosen":        {text: "n,p,u\n5,1,1\n", src: Source{Format: source.Bipartite, Columns: columns("U,p,n")}, want: "p:1+u:1=5"},
		"row names":     {text: ",u,p\n0,1,1\n", src: sided, want: "p:1+u:1=1"},
		"equal names":   {text: "id,id\n1,1\n", src: sided, want: "column1:1+column2:1=1"},
		"colons":        {text: "a,a:b\nb:1,1\n", src: sided, want: "a:b:1+a_b:1=1"},
		"bulk importer": {text: ":START_ID(A),:END_ID(B)\n1,1\n", src: sided, want: "A:1+B:1=1"},
		"KONECT":        {text: "% bip weighted\n1 1 4 99\n", src: sided, want: "column1:1+column2:1=4"},
		"matrix":        {text: matrixBanner + "real general\n2 3 1\n1 1 4\n", src: sided, want: "row:1+column:1=4"},
		"missing keys":  {text: "u,p\n1,NA\n2,3\n1,3\n", src: Source{Format: source.Bipartite, Columns: columns("u,p")}, want: "p:3+u:1=1 p:3+u:2=1 u:1+p:NA=1", warn: `"p:NA"`},
		"as one kind":   {text: "u,p\n1,2\n2,3\n", src: Source{Columns: columns("u,p")}, want: "1+2=1 2+3=1", warn: "--format bipartite"},
	})
}

func TestDataFrames(t *testing.T) {
	readings := map[string]reading{
		"write.table":        {text: "\"from\" \"to\" \"weight\"\n\"9\" \"a\" \"b\" 3\n\"x\" \"b\" \"c\" 4\n"},
		"with commas":        {text: "\"from\",\"to\",\"weight\"\n\"1\",\"a\",\"b\",3\n\"2\",\"b\",\"c\",4\n"},
		"without quotes":     {text: "from to weight\n1 a b 3\n5 b c 4\n", warn: "row name"},
		"by position":        {text: "\"x\" \"y\" \"z\"\n\"1\" \"a\" \"b\" 3\n\"2\" \"b\" \"c\" 4\n", src: Source{Format: source.Edges, Columns: columns("1,2,3")}},
		"R's own names":      {text: "\"V1\" \"V2\" \"V3\"\n\"1\" \"a\" \"b\" 3\n\"2\" \"b\" \"c\" 4\n"},
		"write.csv":          {text: "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",\"a\",\"b\",3\n\"2\",\"b\",\"c\",4\n"},
		"numbered":           {text: "0,1,2\na,b,3\nb,c,4\n"},
		"numbered, index":    {text: ",0,1,2\n0,a,b,3\n1,b,c,4\n"},
		"index and position": {text: ",0,1,2\n0,a,b,3\n1,b,c,4\n", src: Source{Format: source.Edges, Columns: columns("2,3,4")}},
		"index and names":    {text: ",x,y,weight\n0,a,b,3\n1,b,c,4\n", src: Source{Format: source.Edges}},
	}
	for name, r := range readings {
		r.want = "a+b=3 b+c=4"
		readings[name] = r
	}
	checkReadings(t, readings)
	checkReadings(t, map[string]reading{
		"escaped quote":      {text: "\"from\" \"to\"\n\"1\" \"a \\\"x\\\"\" \"b\"\n", want: `b+a "x"=1`},
		"numbered, tabs":     {text: "\t0\t1\n0\t5\t6\n1\t6\t7\n", want: "5+6=1 6+7=1"},
		"numbered, floats":   {text: "0,1,2\n5,6,3.0\n6,7,4.0\n", want: "5+6=3 6+7=4"},
		"numbered, in doubt": {text: "0,1\n5,0\n", want: "0+1=1 0+5=1", warn: "pandas"},
		"never again":        {text: "0,1\n1,2\n", want: "0+1=1 1+2=1"},
		"keys like R's":      {text: "V1,V2\nV2,V3\n", want: "V1+V2=1 V2+V3=1"},
		"decimal commas":     {text: "source,target,weight\n1,2,1,5\n2,3,2,5\n", err: "4 fields"},
		"a short header":     {text: "from to\n1 2 5\n1 3 6\n", err: "give every column a heading"},
		"missing group":      {text: "hyperedge,node\nNA,a\nNA,b\n", want: "a+b=1", warn: `"NA" was read as a hyperedge`},
	})
}

func TestNetworkX(t *testing.T) {
	const amounts = "a b {'amount': 3}\nb c {'amount': 4}\n"
	late := strings.Repeat("a b {}\n", scan.SampleRows) + "b c {'weight': 2}\n"
	checkReadings(t, map[string]reading{
		"weights":     {text: "a b {'weight': 3}\n#b c {'weight': 1e-05}\n", want: "a+b=3 c+#b=1e-05"},
		"none":        {text: "1 2 {}\n2 3 {}\n", want: "1+2=1 2+3=1"},
		"rich":        {text: "a b {'x': {'weight': 9}, 'y': \"it's, {\", 'weight': np.float64(1.5), 'z': (1, 2)}\n", want: "a+b=1.5"},
		"commas":      {text: "a x,b,{'weight': 3, 'k': 'v'}\n", want: "b+a x=3"},
		"tabs":        {text: "Lee, A\tb\t{'weight': 3}\n", want: "b+Lee, A=3"},
		"tuples":      {text: "(0, 0) (0, 1) {}\n", want: "(0, 0)+(0, 1)=1"},
		"other name":  {text: amounts, want: "a+b=1 b+c=1", warn: "--columns 1,2,amount"},
		"chosen":      {text: amounts, src: Source{Columns: columns("1,2,amount")}, want: "a+b=3 b+c=4"},
		"by position": {text: "a b {'weight': 3}\n", src: Source{Columns: columns("1,2,3")}, want: "a+b=3"},
		"as pins":     {text: "a x {}\nb x {}\n", src: Source{Format: source.Pins, Columns: columns("2,1")}, want: "a+b=1"},
		"mistyped":    {text: amounts, src: Source{Columns: columns("1,2,amont")}, err: `did you mean "amount"`},
		"some":        {text: "a b {}\nb c {'weight': 2}\n", err: "line 1: the weight is missing"},
		"late":        {text: late, err: "line 1001: this edge has a weight"},
		"spaces":      {text: "Ann Lee b {}\n", err: "delimiter="},
		"cut short":   {text: "a b {}\nb c {'wei", err: "line 2: the line does not end in a dictionary"},
	})
}

func TestAPOC(t *testing.T) {
	const header = `"_id","_labels","name","title","weight","_start","_end","_type","amount"` + "\n"
	const links = `,,,,,"0","1","PAID","3"` + "\n" + `,,,,,"1","2","PAID","4"` + "\n"
	nodes := func(last string) string {
		return header + `"0",":A","ann","","70",,,,` + "\n" + `"1",":A:B","bo","two` + "\n" + `lines","",,,,` + "\n" + last + "\n"
	}
	whole := nodes(`"2",":C","","Up","",,,,`) + links
	paid := Source{Columns: columns("_start,_end,amount")}
	checkReadings(t, map[string]reading{
		"named nodes":  {text: whole, src: paid, want: "Up+bo=4 bo+ann=3"},
		"no weight":    {text: whole, want: "Up+bo=1 bo+ann=1", warn: "--columns 6,7,9"},
		"equal names":  {text: nodes(`"2",":A","ann","","",,,,`) + links, src: paid, want: "0+1=3 1+2=4", warn: `two of them are called "ann"`},
		"no name":      {text: nodes(`"2",":A","","","",,,,`) + links, src: paid, want: "0+1=3 1+2=4", warn: "go by their _id"},
		"left out":     {text: nodes("") + links, src: paid, want: "bo+ann=3 bo+_id:2=4", warn: "no row of their own"},
		"no nodes":     {text: header + links, src: paid, want: "0+1=3 1+2=4"},
		"as pins":      {text: whole + ",,,,,2,1,PAID,1\n", src: Source{Format: source.Pins, Columns: columns("_end,_start")}, want: "Up+ann=1"},
		"two types":    {text: header + links + ",,,,,0,2,KNOWS,1\n", src: paid, want: "0+1=3 0+2=1 1+2=4", warn: `"KNOWS"`},
		"useTypes":     {text: "_id:id,_labels:label,weight:long,_start:id,_end:id,_type:label,from,to,weight:double\n,,,0,1,T,x,y,2.5\n", want: "0+1=2.5"},
		"many nodes":   {text: "_id,_labels,_start,_end,_type,amount\n" + strings.Repeat("0,:A,,,,\n", scan.SampleRows) + ",,0,1,T,3\n", want: "0+1=1", warn: "_start,_end,PROPERTY"},
		"late node":    {text: whole + "3,:A,cy,,,,,,\n", src: paid, err: "a node follows"},
		"node columns": {text: whole, src: Source{Columns: columns("1,3")}, err: "must start with _start,_end"},
	})
}

func TestHMETIS(t *testing.T) {
	named := Source{Format: source.HMETIS}
	checkReadings(t, map[string]reading{
		"plain":       {text: "% note\n2 3\n1 2 3\n\n% more\n02 3\n", src: named, want: "1+2+3=1 2+3=1"},
		"mode 1":      {text: "2 3 1\n9 1 2 3\n4 2 3\n", src: named, want: "1+2+3=9 2+3=4"},
		"mode 10":     {text: "1 2 10\n1 2\n5\n6\n", src: named, want: "1+2=1", warn: "--node-weight weight"},
		"mode 11":     {text: "1 2 11\n9 1 2\n5\n6\n", src: named, want: "1+2=9", warn: "--node-weight weight"},
		"METIS graph": {text: "4 5\n2 3 4\n1 3\n1 2 4\n1 3\n", src: named, want: "1+2+4=1 1+3=2 2+3+4=1", warn: "METIS graph"},
		"cut short":   {text: "2 3 10\n1 2\n2 3\n5\n", src: named, err: "4 lines of numbers where its first calls for 6"},
		"too long":    {text: "1 3\n1 2\n2 3\n", src: named, err: "line 3: the hMETIS file goes on"},
		"bad node":    {text: "1 3\n0 2\n", src: named, err: "from 1 to 3"},
		"bad mode":    {text: "1 3 2\n1 2\n", src: named, err: "the mode 1, 10 or 11"},
		"no weights":  {text: "1 2\n1 2\n", src: Source{Format: source.HMETIS, NodeWeight: "weight"}, err: "holds no node weights"},
		"other name":  {text: "1 2\n1 2\n", src: Source{Format: source.HMETIS, NodeWeight: "size"}, err: "--node-weight weight"},
	})
}

func TestDIMACS(t *testing.T) {
	checkReadings(t, map[string]reading{
		"clique":    {text: "c a, b; \"c\nc\np edge 3 2\ne 1 2\n e 2 3\n", want: "1+2=1 2+3=1"},
		"long note": {text: strings.Repeat("c "+strings.Repeat("x", 60)+"\n", 100) + "p col 2 1\ne 1 2\n", want: "1+2=1"},
		"both ways": {text: "p edge 2 1\ne 1 2\ne 2 1\n", want: "1+2=2", warn: "--duplicates max"},
		"half":      {text: "p edge 2 2\ne 1 2\n", want: "1+2=1", warn: "half as many"},
		"paths":     {text: "p sp 3 2\na 1 2 7\na 2 3 8\n", want: "1+2=7 2+3=8"},
		"flow":      {text: "p max 2 1\nn 1 s\nn 2 t\na 1 2 7\n", want: "1+2=7"},
		"cut short": {text: "p edge 3 3\ne 1 2\n", err: "declares 3 edges and holds 1"},
		"bad node":  {text: "p edge 3 1\ne 1 4\n", err: "line 2: the index"},
		"bad line":  {text: "p edge 3 1\n1 2\n", err: "a DIMACS line is"},
		"mixed":     {text: "p edge 3 2\ne 1 2\ne 2 3 5\n", err: "the first has none"},
		"formula":   {text: "p cnf 3 1\n1 -2 0\n", err: `"cnf" is not supported`},
	})
}

func TestNodeWeightsOfNumberedFormats(t *testing.T) {
	for name, text := range map[string]string{"x.hgr.gz": zipped(t, "1 2 11\n9 1 2\n5\n6\n"), "x.clq": "p edge 2 1\nn 2 6\nn 1 5\ne 1 2\n"} {
		g, err := load(t.Context(), Source{Path: writeFile(t, name, text), NodeWeight: "weight"}, ingest.Rules{})
		require.NoError(t, err)
		require.Equal(t, []float64{5, 6}, []float64{g.Index.NodeWeight(0), g.Index.NodeWeight(1)})
		require.Empty(t, g.Warnings)
	}
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

// TestNoFormatMisreadsInSilence gives each file every --format that a message may
// offer for a file of unknown kind.
func TestNoFormatMisreadsInSilence(t *testing.T) {
	for text, want := range map[string]string{
		"a b {'weight': 3}\nb c {'weight': 4}\n":                     "a+b=3 b+c=4",
		"a b {}\nb c {}\n":                                           "a+b=1 b+c=1",
		"members\n[1, 2, 3]\n[1, 2]\n":                               "1+2=1 1+2+3=1",
		"d,m\nx,\"[1, 2, 3]\"\ny,\"[1, 2]\"\n":                       "1+2=1 1+2+3=1",
		"m\n[\"1\", \"2\", \"3\"]\n[\"1\", \"2\"]\n":                 "1+2=1 1+2+3=1",
		"c tiny\np edge 3 2\ne 1 2\ne 2 3\n":                         "1+2=1 2+3=1",
		"2 3 1\n9 1 2\n8 1 2 3\n":                                    "1+2=9 1+2+3=8",
		"\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n":    "a+b=1 b+c=1",
		"_id,_labels,_start,_end,_type\n0,:A,,,\n,,0,1,T\n,,1,2,T\n": "0+1=1 1+2=1",
		"graph [\n edge [\n source 1\n target 2\n ]\n]\n":            "1+2=1",
	} {
		for _, format := range []string{"", source.Edges, source.Baskets, source.Lists, source.HMETIS} {
			if g, err := loadText(t, text, Source{Format: format}); err == nil && describe(g) != want {
				require.NotEmpty(t, g.Warnings, "--format %s reads %q as %s", format, text, describe(g))
			}
		}
	}
}

// TestAdviceLeadsToTheRightReading takes the flags from each message.
func TestAdviceLeadsToTheRightReading(t *testing.T) {
	for _, tc := range []struct {
		text string
		flag string
		src  Source
		want string
	}{
		{"2 3 1\n9 1 2\n8 1 2 3\n", "give --format hmetis", Source{Format: source.HMETIS}, "1+2=9 1+2+3=8"},
		{"\"1\" 5 6\n\"2\" 6 7\n\"3\" 5 7\n", "give --columns 2,3", Source{Columns: columns("2,3")}, "5+6=1 5+7=1 6+7=1"},
		{"u,p\n1,1\n", "--format bipartite", Source{Format: source.Bipartite}, "p:1+u:1=1"},
		{"% bip x\n1 2\n2 2\n", "give --format bipartite", Source{Format: source.Bipartite}, "column1:1+column2:2=1 column1:2+column2:2=1"},
		{",0,1,2\n0,5,6,3\n1,6,7,4\n", "give --format edges", Source{Format: source.Edges}, "5+6=3 6+7=4"},
		{",x,y\n0,a,b\n1,b,c\n", "give --columns SOURCE,TARGET", Source{Columns: columns("x,y")}, "a+b=1 b+c=1"},
		{"x y\n1 5 6\n2 6 7\n3 5 7\n", "give --columns 2,3", Source{Columns: columns("2,3")}, "5+6=1 5+7=1 6+7=1"},
		{"d,m,count(*)\nx,\"[1, 2]\",5\n", "give --columns 1,2,3", Source{Columns: columns("1,2,3")}, "1+2=5"},
		{"_id,_labels,_start,_end,_type,n\n0,:A,,,,\n,,0,1,T,5\n", "give --columns 3,4,6", Source{Columns: columns("3,4,6")}, "0+1=5"},
	} {
		g, err := loadText(t, tc.text, Source{})
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(g.Warnings, "\n")
		}
		require.Contains(t, said, tc.flag)
		g, err = loadText(t, tc.text, tc.src)
		require.NoError(t, err, tc.text)
		require.Equal(t, tc.want, describe(g))
	}
}
