package write

import (
	"cmp"
	"slices"
	"sync"

	"densejob/internal/graphdb"
)

// The size of a step is counted in members. One of the job's own nodes counts as several.
const (
	defaultStepSize = 6000
	nodeWeight      = 4
)

func ownNodeWeight[T any](T) int { return nodeWeight }

// A stepFunc writes some items. It must not change the state. It returns a function
// that does so, which is called once the transaction has succeeded.
type stepFunc[T any] func(*graphdb.Tx, []T) (apply func(), err error)

// inSteps calls step for consecutive parts of the items, one after another.
func inSteps[T any](w *Writer, items []T, weight func(T) int, step stepFunc[T]) error {
	q := queue[T]{w: w, items: items, weight: weight, step: step}
	q.work()
	return q.err
}

// leastOverlappedSteps is the number of steps from which overlapping them saves noticeable time.
const leastOverlappedSteps = 3

// inOverlappingSteps is inSteps for changes that do not depend on each other. The server takes as
// long to commit a step as to run its statements, so the next step begins while the last one commits.
func inOverlappingSteps(w *Writer, changes []*change, step stepFunc[*change]) error {
	total := 0
	for _, c := range changes {
		total += c.weight()
	}
	q := queue[*change]{w: w, items: changes, weight: (*change).weight, step: step}
	var second sync.WaitGroup
	if w.InSteps && total >= leastOverlappedSteps*defaultStepSize {
		second.Go(q.work)
	}
	q.work()
	second.Wait()
	return q.err
}

// A queue holds the items that wait to be written.
type queue[T any] struct {
	weight func(T) int
	step   stepFunc[T]

	// turn guards the fields below, and with them the writer's state. So only
	// one transaction runs statements at a time, though another may be committing.
	turn  sync.Mutex
	w     *Writer
	items []T
	err   error
}

// work writes steps until no item is left or a step has failed.
func (q *queue[T]) work() {
	for items, size := q.take(); len(items) > 0; items, size = q.take() {
		var apply func()
		err := q.w.Transact(func(tx *graphdb.Tx) (err error) {
			q.turn.Lock()
			defer q.turn.Unlock()
			apply, err = q.step(tx, items)
			return err
		})
		q.conclude(items, size, apply, err)
	}
}

// take removes the items of the next step. An item that is larger than a step gets a step of its own.
func (q *queue[T]) take() (items []T, size int) {
	q.turn.Lock()
	defer q.turn.Unlock()
	if len(q.items) == 0 || q.err != nil {
		return nil, 0
	}
	limit := cmp.Or(q.w.stepSize, defaultStepSize)
	count, size := 1, q.weight(q.items[0])
	for count < len(q.items) && size+q.weight(q.items[count]) <= limit {
		size += q.weight(q.items[count])
		count++
	}
	items, q.items = q.items[:count], q.items[count:]
	return items, size
}

// conclude records how a step ended. If it ran out of the server's memory, its items
// return to the queue, and all later steps are made smaller.
func (q *queue[T]) conclude(items []T, size int, apply func(), err error) {
	q.turn.Lock()
	defer q.turn.Unlock()
	switch {
	case q.w.InSteps && graphdb.OutOfMemory(err) && len(items) > 1:
		q.w.stepSize = max(1, size/2)
		q.items = slices.Concat(items, q.items)
	case err != nil:
		q.err = cmp.Or(q.err, err)
	case apply != nil:
		apply()
	}
}
