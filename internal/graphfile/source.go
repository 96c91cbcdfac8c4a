package graphfile

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"densejob/internal/fault"
	"densejob/internal/suggest"
)

// Source names a file and says what cannot be told from its contents. Only Path
// is required.
type Source struct {
	// Path is the file, plain or compressed, or a folder of parts. "-" is standard input.
	Path string
	// Stdin, if set, is read in place of standard input.
	Stdin io.Reader
	// Format is "edges", "bipartite", "pins", "baskets", "lists", "mtx", "hif" or "hmetis".
	Format string
	// Columns holds the source and target, or the hyperedge and node, or a column
	// of lists after an optional name, and then optionally the weight: all by
	// header name, or all by position from 1.
	Columns []string
	// Separator is "comma", "semicolon", "tab", "pipe" or "space".
	Separator string
	// Decimal is "point" or "comma".
	Decimal string
	// NodeWeight is the field or attribute of a HIF node that holds its weight, or
	// "weight" for the node weights of an hMETIS or DIMACS file.
	NodeWeight string
}

// The values of Source.Format. The first three are the shapes of a pair.
const (
	edges     = "edges"
	bipartite = "bipartite"
	pins      = "pins"
	baskets   = "baskets"
	lists     = "lists"
	mtx       = "mtx"
	hif       = "hif"
	hmetis    = "hmetis"
)

// Bipartite is the one format whose Contents have Sides.
const Bipartite = bipartite

var (
	formatChoices = []string{edges, bipartite, pins, baskets, lists, mtx, hif, hmetis}
	separators    = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' '}
	decimalMarks  = map[string]byte{"point": '.', "comma": ','}
)

// Validate checks the settings without opening the file.
func (s Source) Validate() error {
	return fault.Mark(fault.ErrSettings, errors.Join(
		checkChoice("--format", s.Format, formatChoices),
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

var errColumnCount = columnsError("takes SOURCE,TARGET[,WEIGHT], or HYPEREDGE,NODE[,WEIGHT] with --format pins, " +
	"or [NAME,]LIST[,WEIGHT] for a column of lists")

func (s Source) checkColumns() error {
	switch n := len(s.Columns); {
	case n == 0:
		return nil
	case s.formatIs(baskets, hif, hmetis):
		return fmt.Errorf("--format %s has no columns; leave --columns out", s.Format)
	case n == 1 && !s.formatIs("", lists), n > 3, slices.Contains(s.Columns, ""):
		return errColumnCount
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

func (s Source) formatIs(choices ...string) bool { return slices.Contains(choices, s.Format) }

// allowsPairs reports whether --format is absent or names a shape of pairs.
func (s Source) allowsPairs() bool { return s.formatIs("", edges, bipartite, pins) }
