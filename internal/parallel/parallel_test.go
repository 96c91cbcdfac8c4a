package parallel

import (
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRangesCoverEachNumberOnce(t *testing.T) {
	for _, workers := range []int{0, 1, 2, 50} {
		for _, n := range []int{0, 1, 17, 1000} {
			calls := make([]int, n)
			Ranges(workers, n, func(from, to int) {
				for i := from; i < to; i++ {
					calls[i]++
				}
			})
			require.Equal(t, slices.Repeat([]int{1}, n), calls, "%d workers", workers)
		}
	}
}

func TestEachUsesAllItsWorkersAndNoMore(t *testing.T) {
	const workers = 3
	var firstTasks sync.WaitGroup
	firstTasks.Add(workers)
	var mutex sync.Mutex
	running, most := 0, 0
	count := func(change int) {
		mutex.Lock()
		defer mutex.Unlock()
		running += change
		most = max(most, running)
	}
	Each(workers, 100, func(i int) {
		count(+1)
		if i < workers {
			firstTasks.Done()
			firstTasks.Wait()
		}
		count(-1)
	})
	require.Equal(t, workers, most)
}
