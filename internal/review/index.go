package review

import (
	"cmp"
	"hash/maphash"
	"slices"
)

// A keyIndex finds the groups that hold a key. It is a sorted list of the keys' 64-bit
// hashes, which takes a fraction of the memory of a map.
type keyIndex struct {
	seed    maphash.Seed
	entries []indexEntry
}

type indexEntry struct {
	hash  uint64
	group int
}

func newKeyIndex(groups []Remembered, keysOf func(Remembered) []string) keyIndex {
	size := 0
	for _, g := range groups {
		size += len(keysOf(g))
	}
	index := keyIndex{seed: maphash.MakeSeed(), entries: make([]indexEntry, 0, size)}
	for i, g := range groups {
		for _, key := range keysOf(g) {
			index.entries = append(index.entries, indexEntry{maphash.String(index.seed, key), i})
		}
	}
	slices.SortFunc(index.entries, func(a, b indexEntry) int { return cmp.Compare(a.hash, b.hash) })
	return index
}

// holders returns an entry for each group that holds the key.
func (x keyIndex) holders(key string) []indexEntry {
	if len(x.entries) == 0 {
		return nil
	}
	hash := maphash.String(x.seed, key)
	first, _ := slices.BinarySearchFunc(x.entries, hash, func(e indexEntry, hash uint64) int { return cmp.Compare(e.hash, hash) })
	end := first
	for end < len(x.entries) && x.entries[end].hash == hash {
		end++
	}
	return x.entries[first:end]
}

// An overlap counts the members that a group of this run shares with a remembered group.
type overlap struct{ group, shared int }

// overlaps lists the groups that hold some of the keys. The one that holds the most is first.
func (x keyIndex) overlaps(keys []string) []overlap {
	var groups []int
	for _, key := range keys {
		for _, holder := range x.holders(key) {
			groups = append(groups, holder.group)
		}
	}
	slices.Sort(groups)
	var found []overlap
	for i, group := range groups {
		if i == 0 || group != groups[i-1] {
			found = append(found, overlap{group: group})
		}
		found[len(found)-1].shared++
	}
	slices.SortStableFunc(found, func(a, b overlap) int { return b.shared - a.shared })
	return found
}

// isRealShare reports whether two groups of the sizes a and b have more in common than a
// stray member. They must share two or more members, which are a third of one of them.
func isRealShare(shared, a, b int) bool { return 3*shared >= min(a, b) && shared >= min(2, a, b) }

func setOf(keys []string) map[string]bool {
	set := make(map[string]bool, len(keys))
	for _, key := range keys {
		set[key] = true
	}
	return set
}

// without returns the keys that are not among the others.
func without(keys, others []string) []string {
	left := []string{}
	if slices.Equal(keys, others) {
		return left
	}
	excluded := setOf(others)
	for _, key := range keys {
		if !excluded[key] {
			left = append(left, Plain(key))
		}
	}
	return left
}
