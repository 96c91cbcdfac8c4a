package formats

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
)

// This file names the formats that are known but not read.

const exportEdges = "export its edges as CSV with the header source,target,weight"

type otherBinary struct {
	offset        int
	magic, advice string
}

var otherBinaries = []otherBinary{
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
	{0, "SQLite format 3\x00", "an SQLite database; " + exportEdges},
	{0, "ARROW1\x00", "an Arrow or Feather file; save it as Parquet"},
	{0, "\xfd7zXZ\x00", "compressed with xz; pipe it through xzcat into --input -"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack it"},
	{257, "ustar\x00", "a tar archive; unpack it"},
	{257, "ustar  \x00", "a tar archive; unpack it"},
}

func findOtherBinary(head []byte) int {
	return slices.IndexFunc(otherBinaries, func(f otherBinary) bool {
		return len(head) > f.offset && bytes.HasPrefix(head[f.offset:], []byte(f.magic))
	})
}

func isOtherBinary(in *input) bool { return findOtherBinary(in.file.Head) >= 0 }

func refuseOtherBinary(in *input) error {
	return errors.New("this is " + otherBinaries[findOtherBinary(in.file.Head)].advice)
}

type otherText struct {
	name, advice string
	start        *regexp.Regexp
}

// otherTexts could pass for rows of edges or for baskets.
var otherTexts = []otherText{
	{"XML, such as GraphML or GEXF", exportEdges, regexp.MustCompile(`^(?i)<(\?xml|!doctype|html|graphml|gexf)`)},
	{"a GML file", exportEdges, regexp.MustCompile(`(?m)^graph\s*\[`)},
	{"a Graphviz file", exportEdges, regexp.MustCompile(`(?m)^(strict )?(di)?graph\b[^\n,;]*\{`)},
	{"a Pajek file", exportEdges, regexp.MustCompile(`(?im)^\*vertices\s+\d`)},
	{"an adjacency list of networkx", "write the graph with write_edgelist", regexp.MustCompile(`^#.*\n# GMT \w{3} \w{3} `)},
	{"APOC's JSON export", "export it with apoc.export.csv.all", regexp.MustCompile(`^\[?\{"type":"(node|relationship)"`)},
	{"JSON Lines", "save the table as CSV or Parquet", regexp.MustCompile(`^\{"[^\n]*":[^\n]*\}\n\{"`)},
	{"a table drawn for the screen", "run cypher-shell with its option --format plain, or export CSV",
		regexp.MustCompile(`^(\+-{3,}[-+]*\n\||╒═)`)},
}

func otherTextByContents(head []byte) *otherText {
	if at := slices.IndexFunc(otherTexts, func(f otherText) bool { return f.start.Match(head) }); at >= 0 {
		return &otherTexts[at]
	}
	return nil
}

// findOtherText also goes by the file's name, because METIS graphs and adjacency
// lists carry no mark. A DIMACS file may have such a name too.
func findOtherText(in *input) *otherText {
	const advice = exportEdges + ", or rename the file if it is something else"
	switch f := otherTextByContents(in.head()); {
	case in.Format != "":
		return nil
	case f != nil:
		return f
	case in.namedAs(".graph", ".metis") && !hasDIMACSProblem(in.sample()):
		return &otherText{name: "a METIS graph by its name", advice: advice}
	case in.namedAs(".adjlist"):
		return &otherText{name: "an adjacency list by its name", advice: advice}
	}
	return nil
}

func isOtherText(in *input) bool { return findOtherText(in) != nil }

func refuseOtherText(in *input) error {
	f := findOtherText(in)
	return fmt.Errorf("this is %s, which is not supported; %s", f.name, f.advice)
}
