package parquetfile

import (
	"cmp"
	"encoding/json"
	"fmt"
)

// longValue is the length from which a value's bytes count as unpacked each time that
// it occurs. A dictionary can repeat a value for a few bits.
const longValue = 1 << 10

// cursor walks through one column of one row group, a row at a time.
type cursor struct {
	pages
	column Column
	begun  bool // the repetition level of the next value has been read, and starts a row

	text []byte
	ends []int
	cell Cell
}

// next returns the cell of the next row, valid until the next call.
func (c *cursor) next() (Cell, error) {
	if c.exhausted() {
		return nil, damaged("a column has too few rows")
	}
	c.text, c.ends = c.text[:0], c.ends[:0]
	for first := true; first || c.leaf.repetition > 0 && !c.exhausted(); first = false {
		if err := c.pages.next(); err != nil {
			return nil, err
		}
		if c.begun {
			c.begun = false
		} else if startsRow := c.repetitions.next() == 0; startsRow && !first {
			c.begun = true
			break
		} else if !startsRow && first {
			return nil, damaged("a column starts in the middle of a row")
		}
		if err := c.addValue(); err != nil {
			return nil, err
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

func (c *cursor) exhausted() bool { return c.left == 0 && c.values == 0 }

// addValue adds the page's next value to the cell, unless it is null.
func (c *cursor) addValue() error {
	c.left--
	level := c.definitions.next()
	if level > c.leaf.definition {
		return damaged("a value has an impossible level")
	} else if err := cmp.Or(c.repetitions.err, c.definitions.err); err != nil || level < c.leaf.definition {
		return err
	}
	if c.decode == nil {
		c.decode = newDecoder(c.encoding, &c.body, c.leaf, c.left+1, &c.dictionary)
	}
	value := c.decode()
	switch {
	case c.body.err != nil:
		return c.body.err
	case len(c.text)+len(c.ends)+len(value) > maxCellBytes:
		return fmt.Errorf("a cell of the column %.60q is longer than the limit of %d MiB", c.column.Name, maxCellBytes>>20)
	case len(value) >= longValue:
		if err := c.file.spend(int64(len(value))); err != nil {
			return err
		}
	}
	if c.column.List && c.leaf.repetition == 0 {
		return c.addJSONList(value)
	}
	c.text = c.column.text(c.text, value)
	c.ends = append(c.ends, len(c.text))
	return nil
}

// addJSONList adds the items of a list that is stored as JSON text.
func (c *cursor) addJSONList(value []byte) error {
	var items []json.RawMessage
	err := json.Unmarshal(value, &items)
	for _, item := range items {
		var text string
		if first := item[0]; first == '-' || first >= '0' && first <= '9' {
			text = string(item)
		} else {
			err = cmp.Or(err, json.Unmarshal(item, &text))
		}
		c.text = append(c.text, text...)
		c.ends = append(c.ends, len(c.text))
	}
	if err != nil {
		return fmt.Errorf("%.60q in the column %.60q is not a flat list of numbers or text; correct it, or choose another column", value, c.column.Name)
	}
	return nil
}
