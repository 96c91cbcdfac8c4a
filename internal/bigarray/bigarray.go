// Package bigarray allocates and releases arrays with an item for each node, hyperedge or pin.
package bigarray

import (
	"runtime/debug"
	"unsafe"
)

// hugePage is the size of a huge page on the common processors.
const hugePage = 2 << 20

// Make is make([]T, n) for an array that is read in random order.
//
// With pages of 4 KiB nearly every such read also misses the processor's cache of
// addresses, the TLB. So Make asks for huge pages, which many Linux systems give
// only on request.
func Make[T any](n int) []T {
	s := make([]T, n)
	if n == 0 {
		return s
	}
	start := unsafe.Pointer(unsafe.SliceData(s))
	bytes := unsafe.Slice((*byte)(start), n*int(unsafe.Sizeof(s[0])))
	// Only whole pages inside the array are ours to advise on.
	if skip := int(-uintptr(start) % hugePage); len(bytes)-skip >= hugePage {
		advise(bytes[skip : skip+(len(bytes)-skip)/hugePage*hugePage])
	}
	return s
}

// Release returns dropped arrays of that many items to the system before the next
// ones are made. The collector would otherwise run only once both are in memory. The
// arrays hold no pointers, so this takes milliseconds.
func Release(items int) {
	if items >= 1<<19 {
		debug.FreeOSMemory()
	}
}
