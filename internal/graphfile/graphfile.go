// Package graphfile reads the files in which people keep graphs and hypergraphs:
// delimited text, Matrix Market and the Hypergraph Interchange Format (HIF).
//
// Delimited text has one of three shapes. A row of edges is two nodes, a row of
// pins is a hyperedge and one of its nodes, and a basket is a whole hyperedge.
// A file's layout is worked out from its first rows, the sample, and every later
// row must fit it. Where two readings are plausible, the package refuses the file
// or warns, and names the flag that settles it.
//
// Records go to an ingest.Collector, which applies the input rules.
package graphfile

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"densejob/internal/fault"
	"densejob/internal/ingest"
	"densejob/internal/suggest"
)

// Source names a file and says what cannot be told from its contents. Only Path
// is required.
type Source struct {
	// Path is the file, plain or compressed with gzip. "-" is standard input.
	Path string
	// Stdin, if set, is read in place of standard input.
	Stdin io.Reader
	// Format is "edges", "pins", "baskets", "mtx" or "hif".
	Format string
	// Columns holds the source and target, or the hyperedge and node, and
	// optionally the weight: all by header name, or all by position from 1.
	Columns []string
	// Separator is "comma", "semicolon", "tab", "pipe" or "space".
	Separator string
	// Decimal is "point" or "comma".
	Decimal string
	// NodeWeight is the field or attribute of a HIF node that holds its weight.
	NodeWeight string
}

const (
	edges   = "edges"
	pins    = "pins"
	baskets = "baskets"
	mtx     = "mtx"
	hif     = "hif"
)

var (
	formats      = []string{edges, pins, baskets, mtx, hif}
	separators   = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' '}
	decimalMarks = map[string]byte{"point": '.', "comma": ','}
)

// Validate checks the settings without opening the file.
func (s Source) Validate() error {
	return fault.Mark(fault.ErrSettings, errors.Join(
		checkChoice("--format", s.Format, formats),
		checkChoice("--separator", s.Separator, slices.Sorted(maps.Keys(separators))),
		checkChoice("--decimal", s.Decimal, slices.Sorted(maps.Keys(decimalMarks))),
		s.checkColumns(),
	))
}

func checkChoice(flag, value string, choices []string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s cannot be %q; %s", flag, value, suggest.Hint(value, choices))
}

func (s Source) checkColumns() error {
	switch n := len(s.Columns); {
	case n == 0:
		return nil
	case s.Format == baskets || s.Format == hif:
		return fmt.Errorf("--format %s has no columns; leave --columns out", s.Format)
	case n < 2 || n > 3 || slices.Contains(s.Columns, ""):
		return errors.New("--columns takes SOURCE,TARGET[,WEIGHT], or HYPEREDGE,NODE[,WEIGHT] with --format pins")
	}
	return nil
}

// Name is how messages refer to the file.
func (s Source) Name() string {
	if s.Path == "-" {
		return "standard input"
	}
	return s.Path
}

// Read gives every record of the file to c, and reports whether they are
// hyperedges in their own right and not the edges of a graph. If progress is set,
// it is told the bytes read and the file's size, or 0 for a stream.
func Read(ctx context.Context, src Source, c *ingest.Collector, progress func(done, total int64)) (hyperedges bool, err error) {
	if err := src.Validate(); err != nil {
		return false, err
	}
	text := openStream(ctx, src, progress)
	defer text.close()
	shape, err := readAnyFormat(bufio.NewReaderSize(text, chunkBytes), src, c)
	if ctx.Err() != nil {
		return false, context.Cause(ctx)
	}
	if err != nil {
		if !errors.Is(err, fault.ErrSettings) && !errors.Is(err, fault.ErrTooLarge) {
			err = fault.Mark(fault.ErrData, err)
		}
		return false, fmt.Errorf("%s: %w", src.Name(), err)
	}
	if text.windows1252 {
		c.Warn("the file is not UTF-8 and was read as Windows-1252; if names look wrong, save it as UTF-8")
	}
	return shape != edges, nil
}

func readAnyFormat(r *bufio.Reader, src Source, c *ingest.Collector) (shape string, err error) {
	head, err := r.Peek(1 << 12)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	head = bytes.TrimSpace(head)
	named := func(ext string) bool { return src.Format == "" && extension(src.Path) == ext }
	switch {
	case src.Format == hif || named(".json") || src.Format == "" && jsonStart.Match(head):
		if len(src.Columns) > 0 {
			return "", fault.New(fault.ErrSettings, "a HIF file has no columns; leave --columns out")
		}
		return pins, readHIF(r, src.NodeWeight, c)
	case src.NodeWeight != "":
		return "", fault.New(fault.ErrSettings, "of all files only HIF holds node weights; leave --node-weight out")
	case src.Format == mtx || named(".mtx") || matrixStart.Match(head):
		return readMatrix(&lineReader{r: r}, src, c)
	case src.Format == "":
		if err := refuseOtherText(src.Path, head); err != nil {
			return "", err
		}
	}
	return readTable(&lineReader{r: r}, src, c)
}
