package scan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
)

// The reasons for skipping a hyperedge that only a database gives.
const (
	skippedCrossing = "crosses_partition"
	skippedChanged  = "changed_during_load"
)

// A load is one attempt to read a selection, or one partition of it.
type load struct {
	*Selection
	rules    ingest.Rules
	mostPins int64  // 0 if unknown
	ifEmpty  string // the likeliest reason why no hyperedge was found

	mu        sync.Mutex // guards the rest
	collector *ingest.Collector
	nodes     idTable // does not change once the nodes are read, and needs no lock then
	refs      refTable
	keyless   []int64                  // the ids of the nodes that have no usable key
	repeated  map[hypergraph.Node]bool // the keys that several nodes had
	cases     knownCases
	weighed   bool // whether any hyperedge had the weight property
}

// Load reads the named partition into an index, or everything if there are none.
func (sel *Selection) Load(ctx context.Context, name string, rules ingest.Rules) (*Graph, error) {
	partition := graphdb.Partition{Property: sel.PartitionBy, Name: name}
	rules = sel.withUnlinked(rules)
	var l *load
	err := sel.inSession(ctx, partition, func(s *session) error {
		partition, err := partition.Settle(s.tx, sel.naming.Labels())
		if err != nil {
			return err
		}
		l = &load{
			Selection: sel, rules: rules, collector: ingest.New(rules),
			refs: refTable{partition: partition}, repeated: map[hypergraph.Node]bool{},
		}
		for _, warning := range sel.warnings {
			l.collector.Warn(warning)
		}
		return sel.kind.read(s, l)
	})
	if err != nil {
		return nil, err
	}
	if l.Weight != "" && !l.weighed && l.collector.Pins() > 0 {
		l.collector.Warn(fmt.Sprintf("no hyperedge has the property %q, so all have the default weight", l.Weight))
	}
	if l.collector.Pins() == 0 && !rules.AllowEmpty && l.ifEmpty != "" {
		l.collector.Warn(l.ifEmpty)
	}
	l.nodes = idTable{} // makes room for the index
	graph, err := l.collector.Finish(ctx)
	if errors.Is(err, ingest.ErrEmpty) && l.filtered() {
		return nil, fmt.Errorf("%s; %w", ingest.EmptyFilter, err)
	}
	if err != nil {
		return nil, err
	}
	g := &Graph{Graph: graph, selection: sel, rules: rules, refs: l.refs}
	g.Known, g.KnownAbsent = l.cases.in(graph)
	return g, nil
}

// expect takes bounds on the size of the whole source, and refuses one that is
// too large before anything is read.
func (l *load) expect(least, most memory.Size) error {
	l.mostPins = most.Pins
	return memory.CheckPart(least, l.rules.MaxMemory)
}

// add takes a hyperedge whose members have come through [load.resolve], without
// the unrelated ones. If the input rules refuse its data, blame gets the last word.
// The caller holds l.mu.
func (l *load) add(s *session, members []hypergraph.Node, w ingest.Weight, blame func(refusal error) error) error {
	if len(l.repeated) > 0 || len(members) > 0 && slices.Max(members) >= firstKeyless {
		if slices.Contains(members, outsider) {
			l.collector.Skip(l.outsiderReason())
			return nil
		}
		if len(members) > 0 && slices.Min(members) == slices.Max(members) && !l.rules.KeepUnlinked {
			clear(members) // the collector will skip it, so its one member needs no key
			w = ingest.Number(0)
		} else if usable, err := l.checkKeys(s, members); !usable {
			l.collector.Skip(skippedChanged)
			return err
		}
	}
	refusal := l.collector.Add(members, w)
	if refusal != nil && aboutData(refusal) {
		return blame(refusal)
	}
	return refusal
}

// someKeys returns the keys of a hyperedge's first members. The caller holds l.mu.
func (l *load) someKeys(members []hypergraph.Node) (keys []string) {
	for _, v := range members[:min(len(members), 3)] {
		keys = append(keys, l.collector.Key(v))
	}
	return keys
}

// outsiderReason says why a hyperedge is skipped that has a member which could
// be a node of the source, but was not read as one.
func (l *load) outsiderReason() string {
	if l.PartitionBy != "" {
		return skippedCrossing
	}
	return skippedChanged
}

// reportProgress is called with l.mu held.
func (l *load) reportProgress() {
	if l.rules.Progress == nil {
		return
	}
	done, total := l.collector.Pins(), l.mostPins
	if done > total {
		total = 0
	}
	l.rules.Progress(done, total)
}
