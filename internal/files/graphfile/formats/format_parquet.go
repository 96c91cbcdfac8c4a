package formats

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile/scan"
	"densejob/internal/files/graphfile/source"
	"densejob/internal/files/graphfile/table"
	"densejob/internal/files/parquetfile"
	"densejob/internal/files/unpack"
	"densejob/internal/ingest"
)

// A Parquet file is a table of pairs or of lists. Its columns are chosen as those
// of delimited text are.

// isParquet looks past the mark, which could start a key, for a byte that text lacks.
func isParquet(in *input) bool {
	head := in.file.Head
	marked := bytes.HasPrefix(head, []byte(parquetfile.Magic)) || bytes.HasPrefix(head, []byte(parquetfile.EncryptedMagic))
	return marked && slices.ContainsFunc(head, isControl)
}

func isControl(c byte) bool { return c < '\t' || c > '\r' && c < 0x1a }

type parquetReader struct {
	*input
	table   *parquetfile.File
	numbers scan.NumberReader
	flush   func() error // passes on the rows that wait, if any can
}

func readParquet(in *input) error {
	if !in.AllowsPairs() && in.Format != source.Lists && in.Format != source.Baskets {
		return fault.New(fault.ErrSettings, "this is a Parquet file; leave --format out")
	}
	var raw *io.SectionReader
	err := in.await(func() (err error) {
		raw, err = in.file.RandomAccess()
		return err
	})
	if err != nil {
		return err
	}
	r := &parquetReader{input: in, numbers: scan.NumberReader{Mark: source.DecimalMarks[in.Decimal], TrustPoint: true}}
	if r.table, err = parquetfile.Open(raw); err != nil {
		return err
	}
	h, _ := r.heading()
	_, pair := table.KnownColumns(h.Names)
	r.table.FindJSONLists(in.FormatIs(source.Lists, source.Baskets) || in.Format == "" && pair == nil && len(in.Columns) < 2)
	h, holdLists := r.heading()
	if in.Format == source.Baskets && (len(holdLists) == 0 || len(in.Columns) > 3) {
		return fault.New(fault.ErrSettings, "baskets in a Parquet file are a column of lists, and this one has none; leave --format out")
	}
	if in.Format == source.Baskets || table.WantsLists(h, holdLists, in.Source) {
		err = r.readLists(h, holdLists)
	} else {
		err = r.readPairs(h)
	}
	return err
}

// inRows words an error's place as a row, since the file has no lines.
func inRows(err error) error {
	if placed, ok := errors.AsType[scan.LineError](err); ok {
		return fmt.Errorf("row %d: %w", placed.Number, placed.Err)
	}
	return err
}

func (r *parquetReader) heading() (h table.Heading, holdLists []int) {
	columns := r.table.Columns
	h = table.Heading{Width: len(columns), Numeric: func(i int) bool { return columns[i].Numeric && !columns[i].List }}
	for i, c := range columns {
		if c.List {
			holdLists = append(holdLists, i)
		}
		if strings.HasPrefix(c.Name, "__index_level_") { // the row names of pandas
			c.Name = ""
		}
		h.Names = append(h.Names, c.Name)
	}
	return h, holdLists
}

func (r *parquetReader) readPairs(h table.Heading) error {
	c, err := table.ChoosePair(h, r.Source)
	if len(r.Columns) == 0 && table.NumbersColumns(h.Names, "", 0) && (h.Width == 2 || h.Width == 3 && h.Numeric(2) && r.Format != "") {
		c, err = table.NewPairColumns(table.Heading{}, r.Format, []int{0, 1, 2}[:h.Width]), nil // pandas had no names for them
	}
	if err != nil {
		return err
	}
	for _, i := range []int{c.First, c.Second, c.Weight} {
		if i >= 0 && r.table.Columns[i].List {
			return fmt.Errorf("the column %.60q holds lists where single values are expected; %s", h.Name(i), adviceOnLists)
		}
	}
	pairs, err := newPairWriter(r.out, c.Pairing)
	if err != nil {
		return err
	}
	r.flush = pairs.flush
	return pairs.finish(r.each([]int{c.First, c.Second}, c.Weight, func(row int, cells []parquetfile.Cell, w ingest.Weight) error {
		for side, column := range [2]int{c.First, c.Second} {
			if len(cells[side]) == 0 {
				return scan.LineError{Number: row, Err: fmt.Errorf("the column %.60q has no key; fill it in, or remove the row", h.Name(column))}
			}
		}
		return pairs.add(row, cells[0].Value(), cells[1].Value(), w)
	}), c.Notes...)
}

func (r *parquetReader) readLists(h table.Heading, holdLists []int) error {
	c, err := table.ChooseList(h, holdLists, r.Source)
	if err != nil {
		return err
	}
	if err := r.out.Begin(listContents(c, h)); err != nil {
		return err
	}
	columns := []int{c.Members}
	if c.Name >= 0 {
		columns = append(columns, c.Name)
	}
	err = r.each(columns, c.Weight, func(row int, cells []parquetfile.Cell, w ingest.Weight) error {
		var name []byte
		if c.Name >= 0 {
			name = cells[1].Value()
		}
		if _, err := r.out.Hyperedge(name, cells[0], w); err != nil {
			return scan.LineError{Number: row, Err: err}
		}
		return nil
	})
	if err == nil {
		warnAll(r.out, c.Note)
	}
	return err
}

var errBinary = errors.New("a value is no text")

// chooseSpelling has all chosen columns of plain bytes written in hexadecimal if any of
// their values is no text. Some writers store text that way too, so only a pass can tell.
func (r *parquetReader) chooseSpelling(columns []int) error {
	plain := slices.DeleteFunc(slices.Clone(columns), func(i int) bool { return !r.table.Columns[i].PlainBytes })
	if len(plain) == 0 {
		return nil
	}
	isBinary := func(value []byte) bool { return !utf8.Valid(value) || slices.ContainsFunc(value, isControl) }
	err := r.eachPart(func(file *unpack.File) error {
		table, err := r.tableOf(file)
		if err != nil {
			return err
		}
		return table.Each(plain, func(cells []parquetfile.Cell) error {
			if slices.ContainsFunc(slices.Concat(cells...), isBinary) {
				return errBinary
			}
			return r.ctx.Err()
		})
	})
	r.partsRead.Store(0)
	if errors.Is(err, errBinary) {
		r.table.UseHex(plain)
		return nil
	}
	return err
}

// each calls visit with the number of each row, from 1, its cells and its weight.
// The column of weights is -1 if there is none.
func (r *parquetReader) each(columns []int, weights int, visit func(row int, cells []parquetfile.Cell, w ingest.Weight) error) error {
	if err := r.chooseSpelling(columns); err != nil {
		return err
	}
	if weights >= 0 {
		if columns = append(columns, weights); r.table.Columns[weights].Numeric {
			r.numbers.Mark = '.'
		}
	}
	const rowsBetweenChecks = 1 << 12
	row := 0
	defer r.reportProgress()
	visitRow := func(cells []parquetfile.Cell) (err error) {
		if row++; row%rowsBetweenChecks == 0 {
			if r.reportProgress(); r.ctx.Err() != nil {
				return r.ctx.Err()
			}
		}
		w := ingest.Number(1)
		if weights >= 0 {
			if w, err = r.numbers.Weight(cells[len(cells)-1].Value()); err != nil {
				return scan.LineError{Number: row, Err: err}
			}
		}
		return visit(row, cells, w)
	}
	return r.eachPart(func(file *unpack.File) error {
		table, err := r.tableOf(file)
		if row = 0; err == nil {
			err = table.Each(columns, visitRow)
		}
		if r.flush != nil {
			err = cmp.Or(r.flush(), err)
		}
		return inRows(err)
	})
}

// tableOf opens a part, which must have the columns of the first.
func (r *parquetReader) tableOf(file *unpack.File) (*parquetfile.File, error) {
	if file == r.file {
		return r.table, nil
	}
	raw, err := file.RandomAccess()
	if err != nil {
		return nil, err
	}
	table, err := parquetfile.Open(raw)
	if err == nil && !table.Continue(r.table) {
		err = fmt.Errorf("its columns differ from those of %s; the parts of a table must all have the same", r.partName(0))
	}
	return table, err
}
