package graphfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/ingest"
)

func parquetOf[Row any](t testing.TB, rows []Row, options ...parquet.WriterOption) string {
	t.Helper()
	var b bytes.Buffer
	require.NoError(t, parquet.Write(&b, rows, options...))
	return b.String()
}

type listRow struct {
	Device   string   `parquet:"device"`
	Accounts []string `parquet:"accounts,list"`
	Weight   float64  `parquet:"weight"`
}

func TestParquet(t *testing.T) {
	type typed struct {
		Source uint64            `parquet:"source"`
		Target float64           `parquet:"target"`
		Weight int32             `parquet:"weight,decimal(2:9)"`
		Share  float32           `parquet:"share"`
		Day    int32             `parquet:"day,date"`
		ID     [16]byte          `parquet:"id,uuid"`
		Hash   []byte            `parquet:"hash"`
		Tags   []int32           `parquet:"tags,list"`
		Notes  map[string]string `parquet:"notes"`
		Inner  struct{ N int64 } `parquet:"inner"`
	}
	type sparse struct {
		Source *int64 `parquet:"source"`
		Target string `parquet:"target,dict"`
		Weight *int64 `parquet:"weight"`
	}
	type numbered struct {
		A int64 `parquet:"0"`
		B int64 `parquet:"1"`
	}
	wide := parquetOf(t, []typed{{math.MaxUint64, 7, 150, 0.1, 365, [16]byte{15: 1}, []byte{0xff, 1}, []int32{-1, 2}, nil, struct{ N int64 }{3}}})
	listed := parquetOf(t, []listRow{{"x", []string{"a", "b", "c"}, 2}, {"y", nil, 1}, {"z", []string{"a", "", "b"}, 5}})
	chosen := func(list string) Source { return Source{Columns: columns(list)} }
	checkReadings(t, map[string]reading{
		"numbers":        {text: wide, want: "7+18446744073709551615=1.5"},
		"compressed":     {text: zipped(t, wide), want: "7+18446744073709551615=1.5"},
		"other types":    {text: wide, src: chosen("day,hash,share"), want: "ff01+1971-01-01=0.1"},
		"UUID, struct":   {text: wide, src: chosen("id,inner.N"), want: "3+00000000-0000-0000-0000-000000000001=1"},
		"chosen list":    {text: wide, src: chosen("tags"), want: "2+-1=1"},
		"bipartite":      {text: wide, src: Source{Format: source.Bipartite, Columns: columns("target,share")}, want: "target:7+share:0.1=1"},
		"lists":          {text: listed, want: "a+b=5 a+b+c=2"},
		"JSON as text":   {text: parquetOf(t, []struct{ Members string }{{`["a","b",7]`}, {`["b","c"]`}}), want: "7+a+b=1 b+c=1"},
		"keys like JSON": {text: parquetOf(t, []struct{ Source, Target string }{{`[1,2]`, `[3]`}}), want: "[3]+[1,2]=1"},
		"unnamed":        {text: parquetOf(t, []numbered{{5, 6}}), want: "5+6=1"},
		"lists as edges": {text: listed, src: Source{Format: source.Edges, Columns: columns("1,2")}, err: "holds lists"},
		"a map":          {text: wide, src: chosen("source,notes"), err: "neither numbers nor text"},
		"unknown column": {text: wide, src: chosen("source,targt"), err: `did you mean "target"`},
		"null key":       {text: parquetOf(t, []sparse{{new(int64(1)), "a", new(int64(1))}, {nil, "a", nil}}), err: `row 2: the column "source" has no key`},
		"null weight":    {text: parquetOf(t, []sparse{{new(int64(1)), "a", nil}}), err: "row 1: the weight is missing"},
		"cut short":      {text: wide[:len(wide)-9], err: "cut short or damaged"},
		"wrong format":   {text: wide, src: Source{Format: source.HIF}, err: "leave --format out"},
	})
}

func TestParquetAcrossPagesAndRowGroups(t *testing.T) {
	var rows []listRow
	text := "device,accounts,weight\n"
	for i := range 3000 {
		r := listRow{Device: fmt.Sprint("d", i), Weight: float64(i % 7)}
		for j := range i % 5 * (1 + i%500/499*200) { // a few lists outlast the reader's buffer
			r.Accounts = append(r.Accounts, fmt.Sprint("a", (i*31+j*j)%997))
		}
		rows, text = append(rows, r), text+fmt.Sprintf("%s,[%s],%g\n", r.Device, strings.Join(r.Accounts, ","), r.Weight)
	}
	want, err := loadText(t, text, Source{})
	require.NoError(t, err)
	for _, version := range []int{1, 2} {
		file := parquetOf(t, rows, parquet.PageBufferSize(512), parquet.MaxRowsPerRowGroup(700), parquet.DataPageVersion(version), parquet.Compression(&parquet.Snappy))
		got, err := load(t.Context(), Source{Path: writeFile(t, "x", file)}, ingest.Rules{})
		require.NoError(t, err)
		require.Equal(t, describe(want), describe(got))
	}
}

func TestAParquetPageMayNotAskForTooMuch(t *testing.T) {
	file := parquetOf(t, []listRow{{"x", []string{"a", "b"}, 2}})
	// The first page starts with its type and then its unpacked size, a varint of one byte.
	require.Equal(t, byte(0x15), file[6])
	_, err := loadText(t, file[:7]+"\xfe\xff\xff\xff\x07\x15\x02\x00"+file[15:], Source{})
	require.ErrorIs(t, err, fault.ErrTooLarge)
}

// FuzzParquet overwrites two bytes of a file, and accepts any error that has a kind.
func FuzzParquet(f *testing.F) {
	file := parquetOf(f, []listRow{{"x", []string{"a", "b", "c"}, 2}, {"y", nil, 1}}, parquet.DefaultEncodingFor(parquet.ByteArray, &parquet.RLEDictionary))
	for at := 0; at < len(file); at += 37 {
		f.Add(uint16(at), uint16(at+1), byte(0xff), byte(at))
	}
	f.Fuzz(func(t *testing.T, i, j uint16, a, b byte) {
		damaged := []byte(file)
		damaged[int(i)%len(file)], damaged[int(j)%len(file)] = a, b
		if _, err := loadText(t, string(damaged), Source{}); err != nil {
			require.True(t, errors.Is(err, fault.ErrData) || errors.Is(err, fault.ErrSettings) || errors.Is(err, fault.ErrTooLarge), err)
		}
	})
}
