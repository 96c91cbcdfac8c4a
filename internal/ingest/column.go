package ingest

const pageSize = 1 << 12

// column is an array that grows by pages. It never copies, so it never holds its
// values twice and leaves no garbage behind.
type column[T uint32 | float64] struct {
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

// bitset is a column of bits, small enough to stay in the cache.
type bitset struct{ words column[uint32] }

func (b *bitset) set(i uint32) {
	for b.words.len <= int(i/32) {
		b.words.push(0)
	}
	*b.words.at(i / 32) |= 1 << (i % 32)
}

func (b *bitset) has(i uint32) bool {
	return int(i/32) < b.words.len && *b.words.at(i / 32)&(1<<(i%32)) != 0
}
