package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// The garbage allowed on top of live memory. A large heap is a few arrays without
// pointers, so frequent collections cost little. The same small part of a small heap
// would keep the collector running all the time, so that gets leastGarbage, but no
// more than Go's default, which is the heap's own size. A collection costs as much as the part
// of the heap that holds pointers, such as a million members' keys, so half of that part is allowed as garbage too.
const (
	leastPercent, mostPercent = 4, 100
	leastGarbage              = 20 << 20
)

// outsideHeap is the least part of a limit that is left for the binary and the kernel.
const outsideHeap = 20 << 20

// Govern sets the garbage collector so that [Size.Peak] holds, and so that it
// works harder still near limit, unless that is 0. GOGC and GOMEMLIMIT win if set.
func Govern(limit int64) {
	if os.Getenv("GOGC") == "" {
		pacing.Do(func() { pace(0) })
	}
	if limit > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit - min(limit/2, max(limit/10, outsideHeap)))
	}
}

var pacing sync.Once

// pace fits the collector's percentage to the live heap, now and after each collection.
func pace(current int) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(live)
	percent := garbagePercent(live[0].Value.Uint64(), live[1].Value.Uint64())
	if percent != current {
		debug.SetGCPercent(percent)
	}
	// The next collection frees this object. It holds a pointer, as the runtime may
	// batch tiny objects without one.
	runtime.AddCleanup(new(*int), pace, percent)
}

func garbagePercent(live, withPointers uint64) int {
	garbage := max(leastGarbage, withPointers/2)
	return int(max(leastPercent, min(mostPercent, 100*garbage/max(live, 1))))
}
