// Package graphfile reads the files in which people keep graphs and hypergraphs.
//
// [Read] loads a file through an ingest.Collector, which applies the input rules.
// [ReadEvidence] reads it again for the names of hyperedges, and [ReadKeys] reads
// a list of keys.
//
// The work is done by the packages below this one. Each imports only those that
// come later in this list, and the last two do not import each other:
//
//   - formats opens a file, finds its format and reads its records.
//   - table finds the separator, the header and the columns of a table.
//   - scan cuts text into lines, fields, numbers and lists.
//   - source holds what the user has said about the file.
package graphfile

import (
	"context"
	"fmt"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/formats"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/ingest"
)

// Source names a file and says what cannot be told from its contents.
type Source = source.Source

// Contents says what kind of records a file holds.
type Contents = formats.Contents

// Bipartite is the one format whose Contents have Sides.
const Bipartite = source.Bipartite

// Read gives every record of the file to c. If progress is set, it is told the
// bytes read and the file's size, or 0 for a stream.
func Read(ctx context.Context, src Source, c *ingest.Collector, progress func(done, total int64)) (Contents, error) {
	out := &collectorSink{c: c}
	err := formats.Read(ctx, src, out, progress)
	return out.contents, err
}

// ReadKeys reads a list of keys, one a line, in any encoding and compression that a
// graph may have. It undoes the quotes of CSV, and skips blank lines, lines that start
// with "# ", and the row names that pandas and R write. The keys keep their order and
// their repeats, and there may be none. Every error is a mistake in the settings.
//
// A row may have several columns, and the first row may be a header. Only the caller can
// tell which cells are keys, by whether they name nodes.
func ReadKeys(ctx context.Context, path string) ([][]string, error) {
	src := Source{Path: path}
	keys, err := formats.ReadKeys(ctx, src)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		return nil, fault.New(fault.ErrSettings, fmt.Sprintf("%s: %v", src.Name(), err))
	}
	return keys, nil
}
