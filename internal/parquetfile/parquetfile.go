// Package parquetfile reads chosen columns of a Parquet file as rows of text.
//
// It holds one page and the dictionary of each chosen column at a time, and does
// not touch the other columns. github.com/parquet-go/parquet-go does the decoding.
package parquetfile

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// Magic is how a Parquet file starts.
const Magic = "PAR1"

// File is an open Parquet file.
type File struct {
	// Columns holds the top-level columns. Each field of a struct is a column of its
	// own, named struct.field.
	Columns []Column

	raw  *io.SectionReader
	file *parquet.File
}

// Column describes a column.
type Column struct {
	Name string
	// List is set if a cell holds any number of values, and Numeric if those are numbers.
	List, Numeric bool

	leaf *parquet.Column
	text textWriter // nil if the values cannot be read
}

// Cell holds the values of one column in one row, as text. Nulls are left out.
type Cell [][]byte

// Value returns the value of a cell that is not a list, or nothing for a null.
func (c Cell) Value() []byte {
	if len(c) == 0 {
		return nil
	}
	return c[0]
}

// Open reads the file's schema.
func Open(raw *io.SectionReader) (f *File, err error) {
	defer recoverDamage(&err)
	file, err := parquet.OpenFile(raw, raw.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(1<<16))
	if err != nil {
		return nil, damaged(err)
	}
	f = &File{raw: raw, file: file}
	f.addColumns(file.Root())
	return f, nil
}

func (f *File) addColumns(parent *parquet.Column) {
	for _, c := range parent.Columns() {
		column := Column{Name: strings.Join(c.Path(), ".")}
		leaf := c
		for len(leaf.Columns()) == 1 {
			leaf = leaf.Columns()[0]
		}
		if len(c.Columns()) > 0 && !c.Repeated() && !c.Columns()[0].Repeated() { // a struct
			f.addColumns(c)
			continue
		}
		if leaf.Leaf() && leaf.MaxRepetitionLevel() <= 1 {
			column.leaf, column.List = leaf, leaf.MaxRepetitionLevel() == 1
			column.text, column.Numeric = textWriterFor(leaf.Type())
		}
		f.Columns = append(f.Columns, column)
	}
}

// Each calls visit with the cells of the chosen columns, for one row after another.
// The cells are valid during the call.
func (f *File) Each(columns []int, visit func(cells []Cell) error) error {
	for _, i := range columns {
		if c := f.Columns[i]; c.text == nil {
			return fmt.Errorf("the column %.60q holds neither numbers nor text, nor a flat list of those; convert it, or choose another", c.Name)
		}
	}
	for group := range f.file.RowGroups() {
		if err := f.readGroup(group, columns, visit); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) readGroup(group int, columns []int, visit func(cells []Cell) error) error {
	cursors, cells := make([]*cursor, len(columns)), make([]Cell, len(columns))
	for i, column := range columns {
		c, err := f.openCursor(group, f.Columns[column])
		if err != nil {
			return err
		}
		defer c.close()
		cursors[i] = c
	}
	for range f.file.RowGroups()[group].NumRows() {
		for i, c := range cursors {
			var err error
			if cells[i], err = c.next(); err != nil {
				return err
			}
		}
		if err := visit(cells); err != nil {
			return err
		}
	}
	return nil
}

func damaged(err error) error {
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return fmt.Errorf("the Parquet file is cut short or damaged (%w); copy it again", err)
}

// recoverDamage turns a panic of the decoder into an error. It indexes its tables
// with numbers from the file, and does not check them all.
func recoverDamage(err *error) {
	if problem := recover(); problem != nil {
		*err = damaged(fmt.Errorf("%.200v", problem))
	}
}
