package parquetfile

// The two encodings of integers. Each decodes one number at a time from the page's own
// bytes, so that no count in a page sizes an allocation.

// hybrid decodes runs of one number and runs of bit-packed numbers, which hold the
// levels and the indices into a dictionary.
type hybrid struct {
	reader
	width uint64

	length, used uint64 // of the current run
	packed       []byte // nil in a run of one number
	repeated     uint64
}

func (h *hybrid) next() uint64 {
	if h.width == 0 {
		return 0
	}
	for h.used == h.length && h.err == nil {
		header := uint64(uint32(h.varint()))
		if h.length, h.used, h.packed = header>>1, 0, nil; header&1 == 0 {
			h.repeated = h.fixed((h.width + 7) / 8)
		} else { // groups of eight; some writers leave out the padding of the last
			h.packed = h.take(min(h.length*h.width, uint64(len(h.rest))))
			h.length *= 8
		}
	}
	if h.used++; h.packed == nil {
		return h.repeated
	}
	return h.bitsAt(h.packed, h.used-1, h.width)
}

// deltas decodes DELTA_BINARY_PACKED. Sums wrap around, so a 32-bit column is right in
// the low half, whether its writer took the differences in 32 bits or, as DuckDB does, in 64.
type deltas struct {
	*reader
	miniblocks, perMiniblock uint64
	left                     uint64 // numbers
	value                    uint64 // the next to return

	least       uint64 // the block's smallest difference
	widths      []byte // of the block's further miniblocks
	packed      []byte
	width, used uint64
}

// newDeltas reads the header of at most the given number of integers.
func newDeltas(r *reader, most int64) *deltas {
	d := &deltas{reader: r}
	perBlock := r.varint()
	d.miniblocks, d.left, d.value = r.varint(), r.varint(), uint64(r.zigzag())
	d.perMiniblock = perBlock / max(d.miniblocks, 1)
	if d.used = d.perMiniblock; d.left > uint64(most) || d.left > 1 &&
		(perBlock > maxPageValues || d.perMiniblock == 0 || d.perMiniblock%8 != 0 || d.perMiniblock*d.miniblocks != perBlock) {
		r.fail(damaged("a page's counts contradict each other"))
	}
	return d
}

func (d *deltas) next() uint64 {
	if d.left == 0 {
		d.fail(errShort)
		return 0
	}
	value := d.value
	if d.left--; d.left > 0 {
		if d.used == d.perMiniblock {
			d.nextMiniblock()
		}
		d.value += d.least + d.bitsAt(d.packed, d.used, d.width)
		d.used++
	}
	return value
}

func (d *deltas) nextMiniblock() {
	if len(d.widths) == 0 {
		d.least, d.widths = uint64(d.zigzag()), d.take(d.miniblocks)
	}
	if len(d.widths) == 0 || d.widths[0] > 64 {
		d.fail(damaged("a page has differences of an impossible width"))
		return
	}
	d.width, d.widths, d.used = uint64(d.widths[0]), d.widths[1:], 0
	d.packed = d.take(min(d.perMiniblock*d.width/8, uint64(len(d.rest))))
}

// leadingDeltas returns the integers at the front of r, and moves r past them. It
// decodes them once to find their end, so the decoder that it returns cannot fail sooner.
func leadingDeltas(r *reader, most int64) *deltas {
	again := *r
	for d := newDeltas(r, most); d.left > 0 && r.err == nil; {
		d.next()
	}
	return newDeltas(&again, most)
}
