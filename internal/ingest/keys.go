package ingest

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"math/bits"

	"densejob/hypergraph"
	"densejob/internal/bigarray"
	"densejob/internal/fault"
)

// maxKeyBytes keeps the offsets within a block of keys to 32 bits.
const maxKeyBytes = 1 << 16

const blockKeys = 1 << 10

type keyBlock struct {
	text []byte
	ends [blockKeys + 1]uint32
}

// keyList stores keys end to end, at 4 bytes each beyond their text.
type keyList struct {
	blocks []*keyBlock
	len    int
	bytes  int64
}

func (l *keyList) at(id uint32) []byte {
	b, i := l.blocks[id/blockKeys], id%blockKeys
	return b.text[b.ends[i]:b.ends[i+1]]
}

func (l *keyList) push(key []byte) {
	if l.len%blockKeys == 0 {
		next := new(keyBlock)
		if l.len > 0 { // the full block gets a copy that fits, and passes its buffer on
			full := l.blocks[len(l.blocks)-1]
			full.text, next.text = bytes.Clone(full.text), full.text[:0]
		}
		l.blocks = append(l.blocks, next)
	}
	b := l.blocks[len(l.blocks)-1]
	b.text = append(b.text, key...)
	b.ends[l.len%blockKeys+1] = uint32(len(b.text))
	l.len++
	l.bytes += int64(len(key))
}

// compareKeys puts shorter keys first, which sorts whole numbers by value.
func compareKeys(a, b []byte) int {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	return bytes.Compare(a, b)
}

// keySet numbers distinct keys in order of arrival.
//
// Keys that arrive in ascending order are known to be new, so the hash table is
// built only once one does not. Hyperedge names mostly never need it.
type keySet struct {
	keyList
	slots   []slot // open addressing, 53% to 80% full
	fetched uint32 // keeps the compiler from dropping the loads of prefetch
}

// slot holds a key's signature in halves, so that it takes 12 bytes.
type slot struct {
	low, high uint32
	next      uint32 // the key's number plus one; 0 marks a free slot
}

// hashed marks a signature that is a hash and not the key itself.
const hashed = 1 << 63

var seed = maphash.MakeSeed()

// signature packs a short key into one word, so that finding it touches one cache
// line. Other keys get a hash, and a match is confirmed against their text.
func signature(key []byte) uint64 {
	if len(key) < 8 {
		word := uint64(1)
		for _, c := range key {
			word = word<<8 | uint64(c)
		}
		return word
	}
	if len(key) == 8 && key[0] > 1 && key[0] < 0x80 {
		return binary.BigEndian.Uint64(key)
	}
	return maphash.Bytes(seed, key) | hashed
}

func (s *keySet) intern(key []byte) (id uint32, added bool, err error) {
	if s.slots == nil {
		order := 1
		if s.len > 0 {
			order = compareKeys(key, s.at(uint32(s.len-1)))
		}
		if order == 0 {
			return uint32(s.len - 1), false, nil
		}
		if order > 0 {
			return s.add(key)
		}
	}
	if s.len >= len(s.slots)/5*4 {
		s.rebuild()
	}
	sig := signature(key)
	at := s.probe(sig, key)
	if at.next != 0 {
		return at.next - 1, false, nil
	}
	if id, added, err = s.add(key); added {
		*at = slot{uint32(sig), uint32(sig >> 32), id + 1}
	}
	return id, added, err
}

func (s *keySet) add(key []byte) (id uint32, added bool, err error) {
	if len(key) > maxKeyBytes {
		return 0, false, fault.New(fault.ErrData,
			fmt.Sprintf("the key that starts with %.30q is longer than the limit of %d bytes", string(key), maxKeyBytes))
	}
	if s.len == hypergraph.MaxNodes {
		return 0, false, markIndexError(fmt.Errorf("%w: more than %d keys", hypergraph.ErrTooLarge, s.len))
	}
	s.push(key)
	return uint32(s.len - 1), true, nil
}

// home returns the position at which the search for a signature starts.
func (s *keySet) home(sig uint64) uint64 {
	high, low := bits.Mul64(sig, 0x9e3779b97f4a7c15)
	i, _ := bits.Mul64((high^low)*0xbf58476d1ce4e5b9, uint64(len(s.slots)))
	return i
}

// prefetch brings the key's first slot into the cache. Nothing waits for the load.
func (s *keySet) prefetch(key []byte) {
	if s.slots != nil {
		s.fetched += s.slots[s.home(signature(key))].next
	}
}

// probe returns the key's slot, or the free one where it belongs.
func (s *keySet) probe(sig uint64, key []byte) *slot {
	i := s.home(sig)
	for {
		at := &s.slots[i]
		if at.next == 0 {
			return at
		}
		if uint64(at.high)<<32|uint64(at.low) == sig && (sig < hashed || bytes.Equal(s.at(at.next-1), key)) {
			return at
		}
		if i++; i == uint64(len(s.slots)) {
			i = 0
		}
	}
}

// rebuild fills a larger table from the list, so the old table can go first.
func (s *keySet) rebuild() {
	s.slots = nil
	bigarray.Release(s.len)
	s.slots = bigarray.Make[slot](max(64, s.len+s.len/8*7))
	for id := range uint32(s.len) {
		key := s.at(id)
		sig := signature(key)
		*s.probe(sig, key) = slot{uint32(sig), uint32(sig >> 32), id + 1}
	}
}
