package parquetfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"densejob/internal/fault"
)

// A page is unpacked whole. Most writers keep it near 1 MiB, and DuckDB under 100.
const (
	maxPageBytes  = 256 << 20
	maxPageValues = 32 << 20
	maxCellBytes  = 16 << 20
)

// cursor walks through one column of one row group.
type cursor struct {
	column  Column
	pages   parquet.Pages
	page    parquet.Page
	values  parquet.ValueReader
	buffer  []parquet.Value
	waiting []parquet.Value // those of the buffer that have not been used

	text []byte
	ends []int
	cell Cell
}

func (f *File) openCursor(group int, column Column) (c *cursor, err error) {
	defer recoverDamage(&err)
	if err := f.checkPages(&f.file.Metadata().RowGroups[group].Columns[column.leaf.Index()].MetaData); err != nil {
		return nil, err
	}
	pages := f.file.RowGroups()[group].ColumnChunks()[column.leaf.Index()].Pages()
	return &cursor{column: column, pages: pages, buffer: make([]parquet.Value, 256)}, nil
}

// checkPages reads the header of each page of a column, since the decoder allocates
// whatever a header asks for.
func (f *File) checkPages(column *format.ColumnMetaData) error {
	start := cmp.Or(column.DictionaryPageOffset, column.DataPageOffset)
	if start < 0 || column.TotalCompressedSize < 0 || column.TotalCompressedSize > f.raw.Size()-start {
		return damaged(errors.New("a column lies outside the file"))
	}
	section := io.NewSectionReader(f.raw, start, column.TotalCompressedSize)
	buffered := bufio.NewReaderSize(section, 256)
	for at := int64(0); at < section.Size(); {
		var header format.PageHeader
		if _, err := section.Seek(at, io.SeekStart); err != nil {
			return err
		}
		buffered.Reset(section)
		r := new(thrift.CompactProtocol).NewReader(buffered)
		if err := thrift.NewDecoder(r).Decode(&header); err != nil {
			return damaged(err)
		}
		read, _ := section.Seek(0, io.SeekCurrent) // cannot fail
		if at = read - int64(buffered.Buffered()) + int64(header.CompressedPageSize); header.CompressedPageSize < 0 || at > section.Size() {
			return damaged(errors.New("a page lies outside its column"))
		}
		values := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues)
		if header.UncompressedPageSize > maxPageBytes || values > maxPageValues {
			return fault.New(fault.ErrTooLarge, fmt.Sprintf("a page of the Parquet file unpacks to more than the limit of "+
				"%d MiB or %d values; write the file with smaller row groups", maxPageBytes>>20, maxPageValues))
		}
	}
	return nil
}

// next returns the cell of the next row, valid until the next call.
func (c *cursor) next() (Cell, error) {
	c.text, c.ends = c.text[:0], c.ends[:0]
	for first := true; first || c.column.List; first = false {
		if len(c.waiting) == 0 {
			if err := c.fill(); errors.Is(err, io.EOF) && !first {
				break
			} else if errors.Is(err, io.EOF) {
				return nil, damaged(errors.New("a column has too few rows"))
			} else if err != nil {
				return nil, err
			}
		}
		v := c.waiting[0]
		if !first && v.RepetitionLevel() == 0 { // it starts the next row
			break
		}
		if c.waiting = c.waiting[1:]; v.IsNull() {
			continue
		}
		c.text = c.column.text(c.text, v)
		if c.ends = append(c.ends, len(c.text)); len(c.text)+len(c.ends) > maxCellBytes {
			return nil, fmt.Errorf("a cell of the column %.60q is longer than the limit of %d MiB", c.column.Name, maxCellBytes>>20)
		}
	}
	c.cell = c.cell[:0]
	start := 0
	for _, end := range c.ends {
		if end > start {
			c.cell = append(c.cell, c.text[start:end])
		}
		start = end
	}
	return c.cell, nil
}

// fill decodes more values, or returns io.EOF.
func (c *cursor) fill() (err error) {
	defer recoverDamage(&err)
	for {
		if c.page == nil {
			if c.page, err = c.pages.ReadPage(); errors.Is(err, io.EOF) {
				return io.EOF
			} else if err != nil {
				return damaged(err)
			}
			c.values = c.page.Values()
		}
		n, err := c.values.ReadValues(c.buffer)
		if err != nil && !errors.Is(err, io.EOF) {
			return damaged(err)
		}
		if c.waiting = c.buffer[:n]; n > 0 {
			return nil
		}
		parquet.Release(c.page)
		c.page = nil
	}
}

func (c *cursor) close() { _ = c.pages.Close() } // only read from
