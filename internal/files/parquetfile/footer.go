package parquetfile

import (
	"errors"
	"io"
)

// readAt returns size bytes of the file, in buffer if they fit.
func readAt(raw *io.SectionReader, at, size int64, buffer []byte) ([]byte, error) {
	if at < 0 || size < 0 || size > raw.Size()-at {
		return nil, damaged("a part of it lies outside the file")
	}
	buffer = resized(buffer, size)
	if n, err := raw.ReadAt(buffer, at); n < len(buffer) && errors.Is(err, io.EOF) {
		return nil, errShort
	} else if n < len(buffer) {
		return nil, err
	}
	return buffer, nil
}

func resized(buffer []byte, size int64) []byte {
	if int64(cap(buffer)) < size {
		return make([]byte, size)
	}
	return buffer[:size]
}

// readFooter reads the schema, and keeps the list of row groups as it is in the file.
func (f *File) readFooter() error {
	const tailBytes = 8 // the footer's length and the magic
	tail, err := readAt(f.raw, f.raw.Size()-tailBytes, tailBytes, nil)
	if err != nil {
		return err
	}
	size := int64(littleEndian(tail[:4]))
	if string(tail[4:]) == EncryptedMagic {
		return errEncrypted
	} else if string(tail[4:]) != Magic || size > f.raw.Size() {
		return damaged("it does not end with a footer")
	} else if size > maxFooterBytes {
		return tooLarge("the Parquet file's footer exceeds the limit of %d MiB; write the file with fewer row groups or columns", maxFooterBytes>>20)
	}
	r := new(reader)
	if r.rest, err = readAt(f.raw, f.raw.Size()-tailBytes-size, size, nil); err != nil {
		return err
	}
	var schema []element
	thriftRoot(r).fields(func(in *field) {
		switch in.id {
		case 2:
			in.items(func(item *field) {
				if schema = append(schema, readElement(item)); len(schema) > maxColumns {
					r.fail(tooLarge("the Parquet file has more than the limit of %d columns, nested ones included; export only those that are needed", maxColumns))
				}
			})
		case 4:
			f.groups = r.rest
		}
	})
	if r.err != nil {
		return r.err
	}
	f.Columns, err = columnsOf(schema)
	return err
}

// A chunk is the pages of one column in one row group.
type chunk struct{ start, values, codec int64 }

// eachGroup visits each row group, with its number of rows and its chunks of the given columns.
func (f *File) eachGroup(columns []int, visit func(rows int64, chunks []chunk) error) error {
	r, chunks := &reader{rest: f.groups}, make([]chunk, len(columns))
	(&field{reader: r, kind: thriftList}).items(func(group *field) {
		var rows int64
		clear(chunks)
		group.fields(func(in *field) {
			switch in.id {
			case 1:
				in.items(func(item *field) { f.readChosenChunk(item, columns, chunks) })
			case 3:
				rows = in.count()
			}
		})
		if r.err == nil {
			if err := visit(rows, chunks); err != nil {
				r.fail(err)
			}
		}
	})
	return r.err
}

func (f *File) readChosenChunk(item *field, columns []int, chunks []chunk) {
	var c chunk
	for i, column := range columns {
		if f.Columns[column].leaf.position == item.id {
			if !item.used { // a column may be chosen twice
				item.fields(c.readField)
			}
			chunks[i] = c
		}
	}
}

func (c *chunk) readField(f *field) {
	switch f.id {
	case 1:
		if len(f.bytes()) > 0 {
			f.fail(unsupported("columns that lie in other files"))
		}
	case 3:
		f.fields(func(f *field) {
			switch f.id {
			case 4:
				c.codec = f.number()
			case 5:
				c.values = f.count()
			case 9, 11: // the first data page and the dictionary; 0 stands for none
				if at := f.number(); at > 0 && (c.start == 0 || at < c.start) {
					c.start = at
				}
			}
		})
	case 8:
		f.fail(errEncrypted)
	}
}
