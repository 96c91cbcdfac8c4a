// Package source holds what the user has said about an input file: where it is,
// and the flags that say how to read it. It checks them without opening the file.
package source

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
	// header name, or all by position from 1. For baskets it holds the members' columns.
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
	Edges     = "edges"
	Bipartite = "bipartite"
	Pins      = "pins"
	Baskets   = "baskets"
	Lists     = "lists"
	MTX       = "mtx"
	HIF       = "hif"
	HMETIS    = "hmetis"
)

var (
	formatChoices = []string{Edges, Bipartite, Pins, Baskets, Lists, MTX, HIF, HMETIS}
	// Separators maps each value of --separator to its character.
	Separators = map[string]byte{"comma": ',', "semicolon": ';', "tab": '\t', "pipe": '|', "space": ' '}
	// DecimalMarks maps each value of --decimal to its character.
	DecimalMarks = map[string]byte{"point": '.', "comma": ','}
)

// Validate checks the settings without opening the file.
func (s Source) Validate() error {
	return fault.Mark(fault.ErrSettings, errors.Join(
		checkChoice("--format", s.Format, formatChoices),
		checkChoice("--separator", s.Separator, slices.Sorted(maps.Keys(Separators))),
		checkChoice("--decimal", s.Decimal, slices.Sorted(maps.Keys(DecimalMarks))),
		s.checkColumns(),
	))
}

func checkChoice(flag, value string, choices []string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s cannot be %q; %s", flag, value, suggest.Hint(value, choices))
}

// ErrColumnCount says that --columns lists too few or too many columns.
var ErrColumnCount = ColumnsError("takes SOURCE,TARGET[,WEIGHT], or HYPEREDGE,NODE[,WEIGHT] with --format pins, " +
	"or [NAME,]LIST[,WEIGHT] for a column of lists, or two or more columns of members with --format baskets")

func (s Source) checkColumns() error {
	switch n := len(s.Columns); {
	case n == 0:
		return nil
	case s.FormatIs(HIF, HMETIS):
		return fmt.Errorf("--format %s has no columns; leave --columns out", s.Format)
	case n == 1 && !s.FormatIs("", Lists), n > 3 && s.Format != Baskets, slices.Contains(s.Columns, ""):
		return ErrColumnCount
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

// FormatIs reports whether --format is one of the choices. "" stands for none given.
func (s Source) FormatIs(choices ...string) bool { return slices.Contains(choices, s.Format) }

// AllowsPairs reports whether --format is absent or names a shape of pairs.
func (s Source) AllowsPairs() bool { return s.FormatIs("", Edges, Bipartite, Pins) }

// ColumnsError returns a mistake in the settings that reads "--columns " and then the problem.
func ColumnsError(problem string) error { return fault.New(fault.ErrSettings, "--columns "+problem) }
