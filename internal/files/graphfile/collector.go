package graphfile

import (
	"densejob/hypergraph"
	"densejob/internal/ingest"
)

// collectorSink loads the records.
type collectorSink struct {
	c        *ingest.Collector
	contents Contents
	members  []hypergraph.Node
}

func (s *collectorSink) Begin(contents Contents) error {
	s.contents = contents
	return nil
}

func (s *collectorSink) Edge(source, target []byte, w ingest.Weight) ([]hypergraph.Node, error) {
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

func (s *collectorSink) Pin(hyperedge, key []byte, w ingest.Weight) ([]hypergraph.Node, error) {
	v, _, err := s.c.Node(key)
	if err != nil {
		return nil, err
	}
	s.members = append(s.members[:0], v)
	return s.members, s.c.AddPin(hyperedge, v, w)
}

func (s *collectorSink) Hyperedge(name []byte, keys [][]byte, w ingest.Weight) ([]hypergraph.Node, error) {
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

func (s *collectorSink) WantsNodes() bool { return s.c.KeepsUnlinked() }

func (s *collectorSink) Node(key []byte) error {
	v, _, err := s.c.Node(key)
	if err != nil {
		return err
	}
	s.c.Select(v)
	return nil
}

func (s *collectorSink) NodeWeight(key []byte, w ingest.Weight) error {
	v, _, err := s.c.Node(key)
	if err != nil {
		return err
	}
	return s.c.SetNodeWeight(v, w)
}

func (s *collectorSink) HyperedgeWeight(hyperedge []byte, w ingest.Weight) error {
	return s.c.SetHyperedgeWeight(hyperedge, w)
}

func (s *collectorSink) Expect(key []byte)    { s.c.Expect(key) }
func (s *collectorSink) Unweighted()          { s.c.Unweighted() }
func (s *collectorSink) Hold(bytes int) error { return s.c.Hold(bytes) }
func (s *collectorSink) Warn(message string)  { s.c.Warn(message) }
