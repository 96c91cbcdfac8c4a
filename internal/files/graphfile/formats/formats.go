// Package formats opens a file, finds its format and gives its records to a [Sink].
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
// The package builds no graph. What becomes of a record is up to the sink.
package formats

import (
	"context"
	"errors"
	"fmt"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/unpack"
)

// A format is one kind of file.
type format struct {
	// mine reports whether the input is of this format. It consumes nothing.
	mine func(in *input) bool
	// read gives the input's records to its sink.
	read func(in *input) error
	// nodeWeights is set if the format can hold a weight for each node.
	nodeWeights bool
	// whole is set if each file numbers its own nodes, so that it cannot be part of a table.
	whole bool
}

// known holds the formats in the order in which they are asked: first those that their
// first bytes give away, then those known by their lines, then the tables.
var known = []format{
	{mine: isParquet, read: readParquet},
	{mine: isOtherBinary, read: refuseOtherBinary},
	{mine: isOtherText, read: refuseOtherText},
	{mine: isHIF, read: readHIF, nodeWeights: true, whole: true},
	{mine: isMatrix, read: readMatrix, whole: true},
	{mine: isHMETIS, read: readHMETIS, nodeWeights: true, whole: true},
	{mine: isDIMACS, read: readDIMACS, nodeWeights: true, whole: true},
	{mine: isNetworkX, read: readNetworkX},
	{mine: isAPOC, read: readAPOC},
	{mine: isAdjacency, read: refuseAdjacency},
	{mine: isTriples, read: readTriples},
	{mine: isJoined, read: readJoined},
	{mine: isLists, read: readLists},
	{mine: isBaskets, read: readBaskets},
	{mine: isKONECT, read: readKONECT},
	{mine: func(*input) bool { return true }, read: readPairs},
}

func readAnyFormat(in *input) error {
	for _, f := range known {
		switch mine := f.mine(in); {
		case in.err != nil:
			return in.err
		case mine && in.NodeWeight != "" && !f.nodeWeights:
			return fault.New(fault.ErrSettings, "of all files only HIF, hMETIS and DIMACS hold node weights; leave --node-weight out")
		case mine && f.whole && len(in.parts) > 1:
			return fault.New(fault.ErrSettings, "files of this format cannot be parts of one table; give one file as --input")
		case mine:
			return f.read(in)
		}
	}
	panic("formats: the last format takes any input")
}

// Read opens a file, finds its format and gives every record to out. If progress is
// set, it is told the bytes read and the file's size, or 0 for a stream.
func Read(ctx context.Context, src source.Source, out Sink, progress func(done, total int64)) error {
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
		out.Warn("the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return nil
}
