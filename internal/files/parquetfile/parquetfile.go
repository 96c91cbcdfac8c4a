// Package parquetfile reads chosen columns of a Parquet file as rows of text.
//
// It holds one page and the dictionary of each chosen column at a time, and does
// not touch the other columns.
//
// The package decodes the format itself, and leaves only the compression to libraries.
// The Parquet libraries for Go size their buffers by what a file claims, so a few
// hundred bytes can exhaust the memory, and they misread or refuse files of common writers.
package parquetfile

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"densejob/internal/files/unpack"
)

// A Parquet file starts and ends with Magic, or with EncryptedMagic if its footer is encrypted.
const (
	Magic          = "PAR1"
	EncryptedMagic = "PARE"
)

// File is an open Parquet file.
type File struct {
	// Columns holds the top-level columns. Each field of a struct is a column of its
	// own, named struct.field.
	Columns []Column

	raw       *io.SectionReader
	groups    []byte // the footer, from its list of row groups on
	allowance int64  // the bytes that the current reading may still unpack
}

// Column describes a column.
type Column struct {
	Name string
	// List is set if a cell holds any number of values, and Numeric if those are numbers.
	List, Numeric bool
	// PlainBytes is set if the file does not say whether the values are text. They are
	// given as they are, unless [File.UseHex] is called.
	PlainBytes bool

	inHex bool
	leaf  leaf
	text  textWriter // nil if the values cannot be read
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
func Open(raw *io.SectionReader) (*File, error) {
	f := &File{raw: raw}
	if err := f.readFooter(); err != nil {
		return nil, err
	}
	return f, nil
}

// FindJSONLists marks as lists the columns of JSON that start with an array. With
// inText it also looks into the columns of plain text, which costs a page of each.
func (f *File) FindJSONLists(inText bool) {
	for i, c := range f.Columns[:min(len(f.Columns), mostInspected)] {
		mayBe := c.leaf.meaning == jsonValue || inText && c.leaf.physical == typeBytes && (c.leaf.meaning == textValue || c.PlainBytes)
		f.Columns[i].List = c.List || mayBe && f.startsWithArray(i)
	}
}

// mostInspected is how many columns, and how many of their rows, are looked at for JSON lists.
const mostInspected = 1000

// startsWithArray reports whether a column's first value is a JSON array. That is
// how fastparquet stores lists. A fault in the column shows if it is chosen.
func (f *File) startsWithArray(column int) (isArray bool) {
	rows, enough := 0, errors.New("seen enough")
	_ = f.Each([]int{column}, func(cells []Cell) error {
		value := cells[0].Value()
		if rows++; rows < mostInspected && (value == nil || string(value) == "null") {
			return nil
		}
		isArray = bytes.HasPrefix(bytes.TrimSpace(value), []byte("[")) && json.Valid(value)
		return enough
	})
	return isArray
}

// Continue makes a file a further part of the table that first begins, and reports
// whether it has the columns for that.
func (f *File) Continue(first *File) bool {
	same := slices.EqualFunc(f.Columns, first.Columns, func(a, b Column) bool { return a.Name == b.Name && a.leaf.repetition == b.leaf.repetition })
	for i := 0; same && i < len(f.Columns); i++ {
		f.Columns[i].List = first.Columns[i].List
		if first.Columns[i].inHex {
			f.UseHex([]int{i})
		}
	}
	return same
}

// UseHex has the values of some columns of plain bytes written in hexadecimal.
func (f *File) UseHex(columns []int) {
	for _, i := range columns {
		f.Columns[i].inHex = true
		f.Columns[i].text = hex.AppendEncode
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
	// Nulls and repeats take almost no room in a file, so each value counts as one byte.
	f.allowance = unpack.Allowance(f.raw.Size())
	err := f.eachGroup(columns, func(_ int64, chunks []chunk) error {
		var most int64
		for _, c := range chunks {
			most = max(most, c.values)
		}
		return f.spend(most)
	})
	if err != nil {
		return err
	}
	return f.eachGroup(columns, func(rows int64, chunks []chunk) error { return f.readGroup(rows, columns, chunks, visit) })
}

// spend counts unpacked bytes against the limit.
func (f *File) spend(bytes int64) error {
	if f.allowance -= bytes; f.allowance < 0 {
		return tooLarge("the Parquet file unpacks to more than the limit of %d times its size; "+
			"if it is what you expect, drop its empty rows and sum its repeated ones, or export it as CSV", unpack.MaxRatio)
	}
	return nil
}

func (f *File) readGroup(rows int64, columns []int, chunks []chunk, visit func(cells []Cell) error) error {
	cursors, cells := make([]cursor, len(columns)), make([]Cell, len(columns))
	for i, column := range columns {
		cursors[i] = cursor{column: f.Columns[column], pages: pages{chunk: chunks[i], file: f, leaf: f.Columns[column].leaf}}
	}
	for range rows {
		for i := range cursors {
			var err error
			if cells[i], err = cursors[i].next(); err != nil {
				return err
			}
		}
		if err := visit(cells); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(cursors, func(c cursor) bool { return !c.exhausted() }) {
		return damaged("a column has too many rows")
	}
	return nil
}
