package scan

import (
	"fmt"
	"math"
	"slices"

	"densejob/internal/graphdb"
)

// hugeID is beyond the number of any record. The block store format builds such
// ids from a node and a type, so a run of them is no run in the store.
var hugeID int64 = 1 << 40

// findRuns returns the numbers of the runs of consecutive ids that hold the
// relationships of some types, or nil if reading by runs would not pay. Run
// number i has the ids from i*batches.run.
//
// Reading in the order of the store costs the server half as much as following
// each node's relationships, and knows no hubs. But every id in a run is tried, so
// it does not pay for a rare type, a partition, or a store with sparse ids.
func (s *session) findRuns(types []string, wanted int64) ([]int64, error) {
	most := s.batches.spread * wanted / s.batches.run
	if most == 0 {
		return nil, nil
	}
	first, last, err := s.idRange(types)
	if err != nil || last < first || last >= hugeID {
		return nil, err
	}
	if first, last = first/s.batches.run, last/s.batches.run; last-first < most {
		numbers := make([]int64, last-first+1)
		for i := range numbers {
			numbers[i] = first + int64(i)
		}
		return numbers, nil
	}
	// The ids are far apart, but may still lie in a few dense stretches. This
	// pass over them ends as soon as it has found more runs than would pay.
	row, err := s.one(fmt.Sprintf("MATCH ()-[r%s]->() WITH DISTINCT id(r) / $_run AS number LIMIT $_most + 1 RETURN collect(number)",
		graphdb.AnyOf(types...)), graphdb.Params{"_run": s.batches.run, "_most": most})
	if err != nil || int64(row.At(0).Len()) > most {
		return nil, err
	}
	return integers(row.At(0)), nil
}

// idRange returns the least and the greatest id of the relationships of some
// types, or of all the user's. The server's index of types is in the order of
// the ids, so it reads only its two ends.
func (s *session) idRange(types []string) (first, last int64, err error) {
	if len(types) == 0 {
		if types, err = list(s.tx, "db.relationshipTypes"); err != nil {
			return 0, 0, err
		}
		types = slices.DeleteFunc(types, func(name string) bool { return slices.Contains(graphdb.OwnTypes(), name) })
	}
	first, last = math.MaxInt64, -1
	for _, name := range types {
		end := fmt.Sprintf("MATCH ()-[r%s]->() WITH r ORDER BY r", graphdb.AnyOf(name))
		err := s.tx.Each(end+" LIMIT 1 RETURN id(r) UNION ALL "+end+" DESC LIMIT 1 RETURN id(r)", nil, func(row graphdb.Row) error {
			first, last = min(first, row.At(0).Int()), max(last, row.At(0).Int())
			return nil
		})
		if err != nil {
			return 0, 0, err
		}
	}
	return first, last, nil
}

// readRun returns the relationships of a run that have one of the types and meet
// the step's condition.
func (s *session) readRun(number int64, types []string, by step) (links, error) {
	match := fmt.Sprintf("MATCH (%s)-[r]->(%s) WHERE id(r) IN range($_first, $_last)%sWHERE ", by.from, by.to, graphdb.Barrier("*"))
	if len(types) > 0 {
		match += "r" + graphdb.AnyOf(types...) + " AND "
	}
	first := number * s.batches.run
	return s.collectLinks(match+by.condition, by, graphdb.Params{"_first": first, "_last": first + s.batches.run - 1})
}
