package graphfile

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/unpack"
	"densejob/internal/ingest"
)

func TestAFolderOfPartsIsOneTable(t *testing.T) {
	type edge struct{ Source, Target string }
	type turned struct{ Target, Source string }
	ab, cd := parquetOf(t, []edge{{"a", "b"}}), parquetOf(t, []edge{{"c", "d"}, {"a", "b"}})
	for name, c := range map[string]struct {
		files     map[string]string
		want, err string
	}{
		"Parquet": {
			files: map[string]string{"part-0.parquet": ab, "_day=2/part-0.parquet": cd, "_SUCCESS": "{}", ".part-0.crc": "x", "_old/p.parquet": ab},
			want:  "a+b=2 c+d=1",
		},
		"Delta":          {files: map[string]string{"0.parquet": ab, "_delta_log/0.json": "{}"}, err: "is a Delta table"},
		"Iceberg":        {files: map[string]string{"data/0.parquet": ab, "metadata/v1.metadata.json": "{}"}, err: "is an Iceberg table"},
		"unfinished":     {files: map[string]string{"0.parquet": ab, "_temporary/0/1.parquet": cd}, err: "still writing"},
		"headers":        {files: map[string]string{"0.csv": "", "1.csv": "from,to\na,b", "2.csv": "\ufefffrom,to\r\nc,d\r\n", "3.csv": "from,to\n"}, want: "a+b=1 c+d=1"},
		"numbered":       {files: map[string]string{"0.csv": "V1,V2\na,b\n", "1.csv": "V1,V2\na,b\n"}, want: "a+b=2"},
		"no headers":     {files: map[string]string{"0.gz": zipped(t, "1,2\n"), "1.gz": zipped(t, "2,3\n")}, want: "1+2=1 2+3=1"},
		"split pins":     {files: map[string]string{"0": "hyperedge,node\nh,a\n", "1": "hyperedge,node\nh,b\n"}, want: "a+b=1"},
		"other header":   {files: map[string]string{"0.csv": "hyperedge,node\nh,a\n", "1.csv": "node,hyperedge\nb,h\n"}, err: "the same header"},
		"other columns":  {files: map[string]string{"0": ab, "1": parquetOf(t, []turned{{"a", "b"}})}, err: "1: its columns differ"},
		"bad line":       {files: map[string]string{"0.csv": "from,to\na,b", "1.csv": "from,to\na,b\na,b,c\n"}, err: "1.csv: line 3: "},
		"bad row":        {files: map[string]string{"0": cd, "1": parquetOf(t, []edge{{"a", ""}})}, err: "1: row 1: "},
		"damaged part":   {files: map[string]string{"0": ab, "1": cd[:len(cd)-3]}, err: "1: the Parquet file is cut short"},
		"a stray file":   {files: map[string]string{"0.csv": "1,2\n", "README.md": "x y\n"}, err: "different kinds"},
		"whole matrices": {files: map[string]string{"0.mtx": matrixBanner, "1.mtx": matrixBanner}, err: "cannot be parts"},
	} {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			for name, text := range c.files {
				require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(folder, name)), 0o700))
				require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
			}
			g, err := load(t.Context(), Source{Path: folder}, ingest.Rules{Progress: func(done, total int64) { require.LessOrEqual(t, done, total) }})
			if c.err != "" {
				require.ErrorContains(t, err, c.err)
				return
			}
			require.NoError(t, err)
			require.Equal(t, c.want, describe(g))
		})
	}
}

func TestATemporaryFileThatCannotBeWrittenIsNoFaultOfTheData(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "absent"))
	for _, text := range []string{parquetOf(t, []listRow{{"x", []string{"a", "b"}, 2}}), "PK\x03\x04\x14\x00"} {
		_, err := loadText(t, text, Source{})
		require.ErrorIs(t, err, unpack.ErrTemporaryFile)
		require.NotErrorIs(t, err, fault.ErrData)
	}
}

func TestAWeightNeverBecomesAMember(t *testing.T) {
	checkReadings(t, map[string]reading{
		"Python":        {text: "('a', 'b', 1.5)\n('b', 'c', 2.5)\n", want: "a+b=1.5 b+c=2.5"},
		"JSON":          {text: "[\"a\", \"b\", 2]\n[\"b\", \"c\", 3]\n", want: "a+b=2 b+c=3"},
		"fractions":     {text: "(1, 2, 0.5)\n(2, 3, 4.0)\n", want: "1+2=0.5 2+3=4"},
		"a repeat":      {text: "(1, 2, 1)\n(2, 3, 7)\n", want: "1+2=1 2+3=7"},
		"pandas":        {text: ",0\n0,\"('a', 'b', 2)\"\n1,\"('b', 'c', 3)\"\n", want: "a+b=2 b+c=3"},
		"whole numbers": {text: "(1, 2, 5)\n(2, 3, 7)\n", want: "1+2+5=1 2+3+7=1", warn: "--format edges"},
		"said edges":    {text: "(1, 2, 5)\n(2, 3, 7)\n", src: Source{Format: source.Edges}, want: "1+2=5 2+3=7"},
		"said lists":    {text: "('a', 'b', 2)\n", src: Source{Format: source.Lists}, want: "2+a+b=1"},
		"other columns": {text: "day,edge\nmon,\"['a', 'b', 1.5]\"\ntue,\"['b', 'c', 2]\"\n", err: "(source, target, weight)"},
	})
}
