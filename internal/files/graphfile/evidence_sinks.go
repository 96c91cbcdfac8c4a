package graphfile

import (
	"bytes"
	"errors"
	"hash/fnv"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/files/graphfile/formats"
	"densejob/internal/ingest"
)

// errUnnamed ends the reading of a file that can hold no evidence.
var errUnnamed = errors.New("the hyperedges have no names")

// memberSink is the first reading for evidence. It ranks whole hyperedges at once,
// and notes the pins of the communities' members. It drops the warnings, which the
// load has already given.
type memberSink struct {
	formats.Discard
	ranking *ranking
	touched map[string][]place // by hyperedge
	places  []place
	runs    *runs // nil once they are of no use
}

func newMemberSink(r *ranking) *memberSink {
	return &memberSink{ranking: r, touched: map[string][]place{}, runs: &runs{touched: map[string]*candidate{}}}
}

func (s *memberSink) Begin(contents Contents) error {
	if !contents.Named {
		return errUnnamed
	}
	s.ranking.kind = contents.Kind
	return nil
}

func (s *memberSink) Pin(hyperedge, key []byte, w ingest.Weight) ([]hypergraph.Node, error) {
	places := s.ranking.places[string(key)]
	if s.runs != nil && !s.runs.add(hyperedge, key, w, places != nil) {
		s.runs = nil
	}
	if places != nil {
		known := s.touched[string(hyperedge)]
		if len(known) == cap(known) { // repeated rows must not pile up
			known = sortPlaces(known)
			known = slices.Grow(known, len(known))
		}
		s.touched[string(hyperedge)] = append(known, places...)
	}
	return nil, nil
}

// Weights that come apart from the pins are left to the second reading.
func (s *memberSink) HyperedgeWeight([]byte, ingest.Weight) error { s.runs = nil; return nil }
func (s *memberSink) Unweighted()                                 { s.runs = nil }

// candidates returns the hyperedges that hold two members of a community, and whether
// their sizes and weights are known without a second reading. It empties the sink.
func (s *memberSink) candidates() (found map[string]*candidate, measured bool) {
	found = map[string]*candidate{}
	var whole map[string]*candidate
	if s.runs != nil {
		whole = s.runs.whole()
	}
	measured = true
	for name, places := range s.touched {
		if places = sortPlaces(places); holdsTwo(places) {
			c := whole[name]
			if c == nil {
				c, measured = &candidate{}, false
			}
			c.places, found[name] = places, c
		}
	}
	if !measured {
		for _, c := range found {
			*c = candidate{places: c.places}
		}
	}
	*s = memberSink{}
	return found, measured
}

func (s *memberSink) Hyperedge(name []byte, keys [][]byte, w ingest.Weight) ([]hypergraph.Node, error) {
	s.places = s.places[:0]
	for _, key := range keys {
		s.places = append(s.places, s.ranking.places[string(key)]...)
	}
	if s.places = sortPlaces(s.places); len(name) > 0 && holdsTwo(s.places) {
		keys = slices.SortedFunc(slices.Values(keys), bytes.Compare)
		s.ranking.offer(string(name), s.places, len(slices.CompactFunc(keys, bytes.Equal)), w)
	}
	return nil, nil
}

// sizeSink is the second reading of a file of pins. It measures the hyperedges that
// hold two members of a community.
type sizeSink struct {
	formats.Discard
	candidates map[string]*candidate
}

type candidate struct {
	places  []place
	members []uint64 // the hashes of their keys, perhaps repeated
	weight  ingest.Weight
}

func (c *candidate) add(key []byte, w ingest.Weight) {
	if len(c.members) == cap(c.members) { // repeated rows must not pile up
		size := c.size()
		c.members = slices.Grow(c.members, size)
	}
	c.members, c.weight = append(c.members, hashOf(key)), c.weight.And(w)
}

func hashOf(text []byte) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write(text) // cannot fail
	return hash.Sum64()
}

// size drops the repeated members, and counts the rest.
func (c *candidate) size() int {
	slices.Sort(c.members)
	c.members = slices.Compact(c.members)
	return len(c.members)
}

func (s *sizeSink) Pin(hyperedge, key []byte, w ingest.Weight) ([]hypergraph.Node, error) {
	if c := s.candidates[string(hyperedge)]; c != nil {
		c.add(key, w)
	}
	return nil, nil
}

func (s *sizeSink) HyperedgeWeight(hyperedge []byte, w ingest.Weight) error {
	if c := s.candidates[string(hyperedge)]; c != nil {
		c.weight = c.weight.And(w)
	}
	return nil
}

func (s *sizeSink) Unweighted() {
	for _, c := range s.candidates {
		c.weight = ingest.Number(1)
	}
}
