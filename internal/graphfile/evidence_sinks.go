package graphfile

import (
	"bytes"
	"errors"
	"hash/fnv"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/graphfile/formats"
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
}

func (s *memberSink) Begin(contents Contents) error {
	if !contents.Named {
		return errUnnamed
	}
	s.ranking.kind = contents.Kind
	return nil
}

func (s *memberSink) Pin(hyperedge, key []byte, _ ingest.Weight) ([]hypergraph.Node, error) {
	if places := s.ranking.places[string(key)]; places != nil {
		known := s.touched[string(hyperedge)]
		if len(known) == cap(known) { // repeated rows must not pile up
			known = sortPlaces(known)
			known = slices.Grow(known, len(known))
		}
		s.touched[string(hyperedge)] = append(known, places...)
	}
	return nil, nil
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

// newSizeSink empties touched.
func newSizeSink(touched map[string][]place) *sizeSink {
	s := &sizeSink{candidates: map[string]*candidate{}}
	for name, places := range touched {
		if places = sortPlaces(places); holdsTwo(places) {
			s.candidates[name] = &candidate{places: places}
		}
	}
	clear(touched)
	return s
}

// size drops the repeated members, and counts the rest.
func (c *candidate) size() int {
	slices.Sort(c.members)
	c.members = slices.Compact(c.members)
	return len(c.members)
}

func (s *sizeSink) Pin(hyperedge, key []byte, w ingest.Weight) ([]hypergraph.Node, error) {
	if c := s.candidates[string(hyperedge)]; c != nil {
		if len(c.members) == cap(c.members) { // repeated rows must not pile up
			size := c.size()
			c.members = slices.Grow(c.members, size)
		}
		hash := fnv.New64a()
		_, _ = hash.Write(key) // cannot fail
		c.members, c.weight = append(c.members, hash.Sum64()), c.weight.And(w)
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
