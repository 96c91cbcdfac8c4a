package graphfile

import (
	"bytes"
	"slices"

	"densejob/internal/ingest"
)

// runs measures hyperedges in passing. A run is consecutive pins of one hyperedge, and
// most files have one run for each.
type runs struct {
	name    []byte // of the current run
	current candidate
	inside  int // its pins that belong to a community's member

	pins    int                   // so far
	names   []uint64              // the hash of each run's name
	touched map[string]*candidate // the runs with a pin inside; nil for those with only one
}

// A file with far more than three runs for four pins is taken to be in another order.
const spareRuns = 1 << 16

// add takes a pin. It reports false once the file is seen to scatter its hyperedges.
func (r *runs) add(hyperedge, key []byte, w ingest.Weight, inside bool) bool {
	if len(r.names) == 0 || !bytes.Equal(hyperedge, r.name) {
		r.end()
		if _, seen := r.touched[string(hyperedge)]; seen || len(r.names) > spareRuns+r.pins*3/4 {
			return false
		}
		r.name, r.names = append(r.name[:0], hyperedge...), append(r.names, hashOf(hyperedge))
	}
	r.pins++
	if r.current.add(key, w); inside {
		r.inside++
	}
	return true
}

func (r *runs) end() {
	if r.inside > 1 {
		r.touched[string(r.name)] = &candidate{members: slices.Clone(r.current.members), weight: r.current.weight}
	} else if r.inside == 1 {
		r.touched[string(r.name)] = nil
	}
	r.current, r.inside = candidate{members: r.current.members[:0]}, 0
}

// whole returns the runs with two pins inside that are all of their hyperedge.
func (r *runs) whole() map[string]*candidate {
	r.end()
	count := map[uint64]int{}
	for name, c := range r.touched {
		if c != nil {
			count[hashOf([]byte(name))] = 0
		}
	}
	for _, hash := range r.names {
		if n, wanted := count[hash]; wanted {
			count[hash] = n + 1
		}
	}
	for name := range r.touched {
		if count[hashOf([]byte(name))] != 1 {
			delete(r.touched, name)
		}
	}
	return r.touched
}
