// Package graphfile reads the files in which people keep graphs and hypergraphs.
//
// Each format has a file, format_NAME.go, with a test that recognises it and a
// reader. formats.go lists them in the order in which they are asked. A test may
// look at the file's name, at its first bytes and at its first rows, the sample.
// Every later row must fit what the sample showed. Where two readings are
// plausible, a reader refuses the file or warns, and names the flag that settles it.
//
// Several formats hold pairs of keys. A pair has one of three shapes: an edge is
// two nodes, a bipartite edge is two nodes of different kinds, and a pin is a
// hyperedge and one of its nodes.
//
// Readers give their records to a sink. That of [Read] passes them to an
// ingest.Collector, which applies the input rules.
package graphfile

import (
	"context"
	"errors"
	"fmt"

	"densejob/internal/fault"
	"densejob/internal/ingest"
	"densejob/internal/unpack"
)

// Contents says what kind of records a file holds.
type Contents struct {
	// Hyperedges is set if they are hyperedges in their own right, and not the
	// edges of a graph.
	Hyperedges bool
	// Named is set if the hyperedges have names, and NamesRepeat if two of them
	// may have the same name or none.
	Named, NamesRepeat bool
	// Kind says what the names stand for, if the file does: it is the heading of
	// their column.
	Kind string
	// Sides holds the two kinds of node of a bipartite graph, whose keys are
	// written side:key. A side holds no colon.
	Sides []string
}

// Read gives every record of the file to c. If progress is set, it is told the
// bytes read and the file's size, or 0 for a stream.
func Read(ctx context.Context, src Source, c *ingest.Collector, progress func(done, total int64)) (Contents, error) {
	out := &collectorSink{c: c}
	err := readInto(ctx, src, out, progress)
	return out.contents, err
}

func readInto(ctx context.Context, src Source, out sink, progress func(done, total int64)) error {
	if err := src.Validate(); err != nil {
		return err
	}
	in, err := openInput(ctx, src, out, progress)
	if err == nil {
		defer in.close()
		err = in.checkParts(readAnyFormat(in))
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err != nil {
		if !errors.Is(err, fault.ErrSettings) && !errors.Is(err, fault.ErrTooLarge) && !errors.Is(err, unpack.ErrTemporaryFile) {
			err = fault.Mark(fault.ErrData, err)
		}
		return fmt.Errorf("%s: %w", src.Name(), err)
	}
	if in.stream != nil && in.stream.windows1252 {
		out.warn("the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return nil
}
