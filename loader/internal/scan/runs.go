package scan

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"densejob/internal/graphdb"
)

// A runQueue shares out the runs of consecutive ids that hold the source's
// relationships. Run number i has the ids from i*batches.run.
//
// Reading in the order of the store costs the server half as much as following
// each node's relationships, and knows no hubs. But every id in a run is tried, so
// it does not pay for a rare type, a partition, or a store with sparse ids.
type runQueue struct {
	once    sync.Once
	numbers []int64 // nil if the runs would not pay
	err     error
	taken   atomic.Int64
}

// findRuns fills the queue, if no session has yet. The search ends as soon as it
// has found more runs than would pay.
func (s *session) findRuns() error {
	s.runs.once.Do(func() {
		most := s.batches.spread * s.mostPins / 2 / s.batches.run
		if most == 0 || s.HyperedgeLabel != "" {
			return
		}
		var row graphdb.Row
		row, s.runs.err = s.tx.One(fmt.Sprintf(
			"MATCH ()-[r%s]->() WITH DISTINCT id(r) / $run AS number LIMIT $most + 1 RETURN collect(number)", s.types()),
			graphdb.Params{"run": s.batches.run, "most": most})
		if s.runs.err == nil && int64(row.At(0).Len()) <= most && !slices.ContainsFunc(integers(row.At(0)), s.hugeRun) {
			s.runs.numbers = integers(row.At(0))
		}
	})
	return s.runs.err
}

// hugeID is beyond any record's number. The block store format builds such ids
// from a node and a type, so a run of them is no run in the store.
const hugeID = 1 << 40

func (s *session) hugeRun(number int64) bool { return number >= hugeID/s.batches.run }

// readRuns visits the relationships of one run after another until none is left.
func (s *session) readRuns(visit func(links) error) error {
	match := "MATCH (a)-[r]->(b) WHERE id(r) IN range($first, $last)"
	if s.types() != "" {
		match += " WITH a, r, b SKIP 0 WHERE r" + s.types() // see selection.seek
	}
	for {
		i := int(s.runs.taken.Add(1)) - 1
		if i >= len(s.runs.numbers) {
			return nil
		}
		first := s.runs.numbers[i] * s.batches.run
		found, err := s.collectLinks(match, s.Weight, graphdb.Params{"first": first, "last": first + s.batches.run - 1})
		if err != nil {
			return err
		}
		if err := visit(found); err != nil {
			return err
		}
	}
}
