// Package parallel spreads independent tasks over workers.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls task(0) to task(n-1), starting them in that order, on at most the
// given number of goroutines, and waits for all of them.
func Each(workers, n int, task func(i int)) {
	var taken atomic.Int64
	takeAll := func() {
		for i := taken.Add(1) - 1; i < int64(n); i = taken.Add(1) - 1 {
			task(int(i))
		}
	}
	var others sync.WaitGroup
	for range min(workers, n) - 1 {
		others.Go(takeAll)
	}
	takeAll()
	others.Wait()
}

// Ranges cuts the numbers below n into a few ranges for each worker, and calls task with
// the bounds of each, as Each does. What task does must not depend on where the cuts are.
func Ranges(workers, n int, task func(from, to int)) {
	parts := min(n, 8*max(1, workers))
	Each(workers, parts, func(i int) { task(i*n/parts, (i+1)*n/parts) })
}
