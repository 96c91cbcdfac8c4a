package graphfile

import (
	"densejob/hypergraph"
	"densejob/internal/ingest"
)

// A sink takes the records of a file. Keys and names are valid during a call only.
//
// A sink that numbers the nodes, from 0 in order of arrival, returns the numbers of
// a record's nodes. They are valid until the next call.
type sink interface {
	// begin comes before the first record.
	begin(Contents) error
	// expect says that a record with this key will follow soon.
	expect(key []byte)

	edge(source, target []byte, w ingest.Weight) ([]hypergraph.Node, error)
	pin(hyperedge, key []byte, w ingest.Weight) ([]hypergraph.Node, error)
	// hyperedge takes a whole hyperedge. The name is nil in a file without names.
	hyperedge(name []byte, keys [][]byte, w ingest.Weight) ([]hypergraph.Node, error)

	// hyperedgeWeight weighs a hyperedge whose members come as pins.
	hyperedgeWeight(hyperedge []byte, w ingest.Weight) error
	// unweighted gives weight 1 to every hyperedge whose members came as pins.
	unweighted()
	nodeWeight(key []byte, w ingest.Weight) error

	// hold counts bytes that a reader keeps against the memory limit.
	hold(bytes int) error
	warn(message string)
}

// collectorSink loads the records.
type collectorSink struct {
	c        *ingest.Collector
	contents Contents
	members  []hypergraph.Node
}

func (s *collectorSink) begin(contents Contents) error {
	s.contents = contents
	return nil
}

func (s *collectorSink) edge(source, target []byte, w ingest.Weight) ([]hypergraph.Node, error) {
	u, _, err := s.c.Node(source)
	if err != nil {
		return nil, err
	}
	v, _, err := s.c.Node(target)
	if err != nil {
		return nil, err
	}
	s.members = append(s.members[:0], u, v)
	return s.members, s.c.Add(s.members, w)
}

func (s *collectorSink) pin(hyperedge, key []byte, w ingest.Weight) ([]hypergraph.Node, error) {
	v, _, err := s.c.Node(key)
	if err != nil {
		return nil, err
	}
	s.members = append(s.members[:0], v)
	return s.members, s.c.AddPin(hyperedge, v, w)
}

func (s *collectorSink) hyperedge(name []byte, keys [][]byte, w ingest.Weight) ([]hypergraph.Node, error) {
	s.members = s.members[:0]
	for _, key := range keys {
		v, _, err := s.c.Node(key)
		if err != nil {
			return nil, err
		}
		s.members = append(s.members, v)
	}
	return s.members, s.c.AddNamed(name, s.members, w)
}

func (s *collectorSink) nodeWeight(key []byte, w ingest.Weight) error {
	v, _, err := s.c.Node(key)
	if err != nil {
		return err
	}
	return s.c.SetNodeWeight(v, w)
}

func (s *collectorSink) hyperedgeWeight(hyperedge []byte, w ingest.Weight) error {
	return s.c.SetHyperedgeWeight(hyperedge, w)
}

func (s *collectorSink) expect(key []byte)    { s.c.Expect(key) }
func (s *collectorSink) unweighted()          { s.c.Unweighted() }
func (s *collectorSink) hold(bytes int) error { return s.c.Hold(bytes) }
func (s *collectorSink) warn(message string)  { s.c.Warn(message) }
