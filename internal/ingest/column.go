package ingest

const pageSize = 1 << 12

// column is an array that grows by pages. It never copies, so it never holds its
// values twice and leaves no garbage behind.
type column[T bool | uint32 | float64] struct {
	pages []*[pageSize]T
	len   int
}

func (c *column[T]) push(value T) {
	if c.len%pageSize == 0 {
		c.pages = append(c.pages, new([pageSize]T))
	}
	c.pages[c.len/pageSize][c.len%pageSize] = value
	c.len++
}

func (c *column[T]) at(i uint32) *T { return &c.pages[i/pageSize][i%pageSize] }
