package graphfile

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
)

const exportEdges = "export its edges as CSV with the header source,target,weight"

var binaryFormats = []struct {
	offset        int
	magic, advice string
}{
	{0, "PK\x03\x04", "a workbook or a zip archive; save the sheet as CSV, or unpack the archive"},
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{0, "PAR1\x15", "a Parquet file; " + exportEdges},
	{0, "SQLite format 3\x00", "an SQLite database; " + exportEdges},
	{4, "1AY&SY", "compressed with bzip2; pipe it through bzcat into --input -"},
	{0, "\xfd7zXZ\x00", "compressed with xz; pipe it through xzcat into --input -"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; pipe it through zstdcat into --input -"},
	{0, "\x1f\x8b", "compressed with gzip twice; unpack it once"},
	{257, "ustar\x00", "a tar archive; unpack it"},
	{257, "ustar  \x00", "a tar archive; unpack it"},
}

func refuseBinary(head []byte) error {
	for _, f := range binaryFormats {
		if len(head) > f.offset && bytes.HasPrefix(head[f.offset:], []byte(f.magic)) {
			return errors.New("this is " + f.advice)
		}
	}
	return nil
}

var (
	jsonStart   = regexp.MustCompile(`^(\{\s*["}]|\[\s*[\[{"\]])`)
	matrixStart = regexp.MustCompile(`(?i)%MatrixMarket\s`)
)

// textFormats are those that could pass for rows of edges or for baskets.
var textFormats = []struct {
	name  string
	start *regexp.Regexp
}{
	{"XML, such as GraphML or GEXF", regexp.MustCompile(`^(?i)<(\?xml|!doctype|html|graphml|gexf)`)},
	{"a GML file", regexp.MustCompile(`(?m)^graph\s*\[`)},
	{"a Graphviz file", regexp.MustCompile(`(?m)^(strict )?(di)?graph\b[^\n,;]*\{`)},
	{"a Pajek file", regexp.MustCompile(`(?im)^\*vertices\s+\d`)},
	{"a DIMACS file", regexp.MustCompile(`(?m)^p (edge|col|sp) +\d+ +\d`)},
}

func extension(path string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
}

// refuseOtherText names the text formats that are known but not read. METIS and
// adjacency lists carry no mark, so only the file's name gives them away.
func refuseOtherText(path string, head []byte) error {
	name := ""
	switch extension(path) {
	case ".graph", ".metis", ".hgr":
		name = "a METIS file by its name"
	case ".adjlist":
		name = "an adjacency list by its name"
	}
	for _, f := range textFormats {
		if f.start.Match(head) {
			name = f.name
		}
	}
	if name == "" {
		return nil
	}
	return fmt.Errorf("this is %s, which is not supported; %s, or give --format if it is something else", name, exportEdges)
}
