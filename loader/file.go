package loader

import (
	"context"
	"fmt"

	"densejob/internal/files/graphfile"
	"densejob/internal/ingest"
)

// FileSource names a file by its Path, or standard input by "-". Its other fields
// settle what the file's contents leave open, and its method Validate checks them.
type FileSource = graphfile.Source

// File loads a file in any of the formats of docs/files.md, plain or compressed.
// It reads the file once and takes time linear in its size, but for sorting. A zip
// archive or a Parquet file that comes as a stream is first copied to a temporary file.
func File(ctx context.Context, src FileSource, rules Rules) (*Graph, error) {
	c := ingest.New(ingest.Rules(rules))
	contents, err := graphfile.Read(ctx, src, c, rules.Progress)
	if err != nil {
		return nil, err
	}
	g, err := c.Finish(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", src.Name(), err)
	}
	graph := newGraph(g)
	graph.Columns = contents.Columns
	if len(contents.Sides) == 2 {
		graph.side = contents.Sides[1] + ":"
	}
	return graph, nil
}
