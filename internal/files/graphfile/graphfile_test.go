package graphfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/ingest"
)

func load(ctx context.Context, src Source, rules ingest.Rules) (*ingest.Graph, error) {
	c := ingest.New(rules)
	if _, err := Read(ctx, src, c, rules.Progress); err != nil {
		return nil, err
	}
	return c.Finish(ctx)
}

func loadText(t testing.TB, text string, src Source) (*ingest.Graph, error) {
	t.Helper()
	src.Path, src.Stdin = "-", strings.NewReader(text)
	return load(t.Context(), src, ingest.Rules{})
}

// describe writes the hyperedges as "a+b=1 a+c=2".
func describe(g *ingest.Graph) string {
	var sets []string
	for e := range hypergraph.Edge(g.Index.Edges()) {
		var keys []string
		for _, v := range g.Index.Members(e) {
			keys = append(keys, g.Key(v))
		}
		sets = append(sets, fmt.Sprint(strings.Join(keys, "+"), "=", g.Index.Weight(e)))
	}
	return strings.Join(sets, " ")
}

// A reading is a file and what must come of it: hyperedges and perhaps a warning,
// or else an error.
type reading struct {
	text       string
	src        Source
	want, warn string
	err        string
}

func checkReadings(t *testing.T, readings map[string]reading) {
	t.Helper()
	for name, r := range readings {
		t.Run(name, func(t *testing.T) {
			g, err := loadText(t, r.text, r.src)
			if r.err != "" {
				require.ErrorContains(t, err, r.err)
				require.True(t, errors.Is(err, fault.ErrData) != errors.Is(err, fault.ErrSettings), "one kind of fault")
				return
			}
			require.NoError(t, err)
			require.Equal(t, r.want, describe(g))
			require.Equal(t, r.warn == "", g.Warnings == nil, "warnings: %q", g.Warnings)
			require.Contains(t, strings.Join(g.Warnings, "\n"), r.warn)
		})
	}
}

func zipped(t *testing.T, text string) string {
	t.Helper()
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, err := io.WriteString(w, text)
	require.NoError(t, errors.Join(err, w.Close()))
	return b.String()
}

func TestContainersAndEncodings(t *testing.T) {
	packed := zipped(t, "source,target\na,b\n")
	checkReadings(t, map[string]reading{
		"gzip":            {text: packed, want: "a+b=1"},
		"joined gzip":     {text: packed + packed, want: "a+b=2"},
		"cut gzip":        {text: packed[:len(packed)-5], err: "cut short"},
		"Windows-1252":    {text: "source;target\r\nJos\xe9;b\r\n", want: "b+José=1", warn: "Windows-1252"},
		"UTF-16":          {text: "\xff\xfe1\x00\t\x002\x00\r\x00", want: "1+2=1"},
		"empty":           {text: "", err: "no usable hyperedge"},
		"workbook":        {text: "PK\x03\x04\x14\x00", err: "save the sheet as CSV"},
		"packed binary":   {text: zipped(t, "\xd0\xcf\x11\xe0\xa1"), err: "Excel workbook"},
		"xz":              {text: "\xfd7zXZ\x00\x00", err: "xzcat"},
		"keys like marks": {text: "PAR1,BZh\nBZh,PK\n", want: "PK+BZh=1 BZh+PAR1=1"},
		"GraphML":         {text: `<?xml version="1.0"?>`, err: "GraphML"},
		"GML":             {text: "Creator x\ngraph\n[\n", err: "GML"},
		"Graphviz":        {text: "digraph g {\na -> b\n}", err: "Graphviz"},
		"Pajek":           {text: "*Vertices 2\n1 a\n2 b\n", err: "Pajek"},
		"adjacency list":  {text: "#make.py\n# GMT Tue May  5 09:00:00 2026\n# \na b c\nb c\nc\n", err: "write_edgelist"},
		"APOC's JSON":     {text: `{"type":"node","id":"0"}`, err: "apoc.export.csv.all"},
		"JSON Lines":      {text: "{\"a\":[1,2]}\n{\"a\":[2,3]}\n", err: "CSV or Parquet"},
		"drawn table":     {text: "+--------+\n| m      |\n+--------+\n| [1, 2] |\n", err: "--format plain"},
		"bad format":      {src: Source{Format: "basket"}, err: `did you mean "baskets"`},
		"one column":      {text: "a,b\n1,2\n", src: Source{Columns: []string{"a"}}, err: "--columns takes"},
		"node weights":    {text: "1,2", src: Source{NodeWeight: "w"}, err: "only HIF"},
	})
}

func TestPaths(t *testing.T) {
	dir := t.TempDir()
	for name, want := range map[string]string{"two.GRAPH": "METIS", "two.mtx": "Matrix Market", "two.json": "not valid HIF"} {
		path := filepath.Join(dir, name)
		require.NoError(t, os.WriteFile(path, []byte("2 1\n2\n1\n"), 0o600))
		_, err := load(t.Context(), Source{Path: path}, ingest.Rules{})
		require.ErrorContains(t, err, path+": ")
		require.ErrorContains(t, err, want)
	}
	for _, path := range []string{dir, filepath.Join(dir, "absent.csv")} {
		_, err := load(t.Context(), Source{Path: path}, ingest.Rules{})
		require.ErrorIs(t, err, fault.ErrSettings)
	}
}

func TestProgressEndsAtTheFilesSize(t *testing.T) {
	path, text := filepath.Join(t.TempDir(), "edges.csv"), strings.Repeat("1,2\n2,3\n", 100_000)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	var reports [][2]int64
	_, err := load(t.Context(), Source{Path: path}, ingest.Rules{Progress: func(done, total int64) {
		reports = append(reports, [2]int64{done, total})
	}})
	require.NoError(t, err)
	require.Less(t, reports[0][0], reports[0][1])
	require.Equal(t, [2]int64{int64(len(text)), int64(len(text))}, reports[len(reports)-1])
}

// endless repeats its text.
type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(e), max(1, len(p)/len(e)))), nil
}

func TestLimitsStopAnEndlessInput(t *testing.T) {
	for want, r := range map[string]io.Reader{
		"a line is longer than the limit of 16 MiB":       endless("x"),
		"a JSON value is longer than the limit of 16 MiB": io.MultiReader(strings.NewReader(`{"metadata":{"a":"`), endless("x")),
		"deeper than the limit of 100 levels":             io.MultiReader(strings.NewReader(`{"metadata":{"a":`), endless("[")),
		"line 2: a quoted field is not closed":            io.MultiReader(strings.NewReader("source,target\n\""), endless("a,b\n")),
		"--max-memory":                                    endless("1,2\n"),
	} {
		_, err := load(t.Context(), Source{Path: "-", Stdin: r}, ingest.Rules{MaxMemory: 48 << 20})
		require.ErrorContains(t, err, want)
	}
}

func TestCancellationInterruptsASilentPipe(t *testing.T) {
	r, w := io.Pipe()
	defer w.CloseWithError(nil)
	cause := errors.New("stopped")
	ctx, cancel := context.WithCancelCause(t.Context())
	go func() {
		_, _ = io.WriteString(w, "1,2\n") // returns once the reader is at work
		cancel(cause)
	}()
	_, err := load(ctx, Source{Path: "-", Stdin: r}, ingest.Rules{})
	require.Equal(t, cause, err)
}

func TestRowsAllocateNothing(t *testing.T) {
	for _, rows := range []string{"source,target,weight\n|%d,\"b%d\",1.5\n", "hyperedge;node;weight\n|%d;%d;1.000,5\n"} {
		header, format, _ := strings.Cut(rows, "|")
		allocations := func(n int) float64 {
			text := []byte(header)
			for i := range n {
				text = fmt.Appendf(text, format, i/4, i%1000)
			}
			return testing.AllocsPerRun(1, func() {
				_, err := loadText(t, string(text), Source{})
				require.NoError(t, err)
			})
		}
		require.Less(t, allocations(102_000)-allocations(2000), 1000.0, header)
	}
}

// FuzzRead accepts any error that has a kind, and any graph whose keys lead back to their nodes.
func FuzzRead(f *testing.F) {
	for i, seed := range []string{
		"source,target,weight\na,\"b\n\",1.5\n", "sep=;\nTitle\nhyperedge;node;weight\n1;a;1,5\n1;b;\n", "% bip x\n1 2 3 4\n#a,#b\n",
		"a,b,c\nd\ne,f\n", "# from\tto\n1\t2\n2 3\n", matrixBanner + "real general\n2 2 1\n1 2 .5\n",
		`{"incidences":[{"edge":1,"node":"a"},{"edge":1.0,"node":2}],"edges":[{"edge":1,"attrs":{"weight":"2"}}]}`,
		"c x\np edge 3 2\ne 1 2\nn 1 4\ne 2 3\n", "2 3 11\n5 1 2\n6 2 3\n1\n1\n1\n", "a b {'weight': 3, 'x': (1, 'y')}\nb c {}\n",
		"_id,_labels,name,_start,_end,_type,w\n0,:A,a,,,,\n1,:A,b,,,,\n,,,0,1,T,2\n", ",0,1\n0,a,b\n", "\"from\" \"to\"\n\"1\" \"a\\\"\" 2\n",
		"n, m, weight\n\"d\", [\"a\", \"\\u00e9\"], 2\n", "m\n\"[1 2\n 3]\"\n\"(np.int64(1), 'b')\"\n",
		",a,b,c\na,0,1,1\nb,1,0,\nc,1,0,0\n", "d,m\nx,\"a,b\"\ny,b;c\n", "d,u\nx,\"c(1, 3)\"\ny,1:3\n", "2 3\n1 2\n2 3\n",
		"d,u\nx,\"<A>\n['a', 'b']\nLength: 2\"\n", "_end,_id,_labels,_start,name\n,0,:A,,ann\n0,,,1\n",
	} {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(2)) // as lists
		f.Add(seed, uint8(i+1))
	}
	sources := []Source{{}, {Format: source.Bipartite}, {Format: source.Lists}, {Format: source.HMETIS}, {Columns: []string{"1"}}, {Format: source.Edges}, {Format: source.Pins}, {Format: source.Baskets}, {Columns: []string{"2", "1", "3"}},
		{Columns: []string{"a", "b"}}, {Separator: "space", Decimal: "comma"}, {NodeWeight: "weight"}}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		g, err := loadText(t, text, sources[int(choice)%len(sources)])
		if err != nil {
			require.True(t, errors.Is(err, fault.ErrData) || errors.Is(err, fault.ErrSettings), err)
			return
		}
		for v := range hypergraph.Node(g.Index.Nodes()) {
			found, ok := g.Find(g.Key(v))
			require.True(t, ok && found == v)
		}
	})
}
