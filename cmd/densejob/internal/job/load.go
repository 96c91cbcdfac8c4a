package job

import (
	"context"
	"fmt"
	"slices"

	"densejob/cmd/densejob/internal/report"
	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/loader"
)

// An input is the graph of one scope, with the nodes that the settings single out.
type input struct {
	*loader.Graph
	source *loader.Neo4jGraph // It is the same graph, and is nil in a run on a file.

	known    []hypergraph.Node // The cases from --known and --known-file.
	excluded []hypergraph.Node
	// unlinkedCases counts the nodes that meet --known but are not in the graph.
	unlinkedCases int
}

// load reads the scope's graph.
func (s scope) load(ctx context.Context) (input, error) {
	unit := "pins"
	if s.db == nil {
		unit = "bytes"
	}
	progress, end := s.phase("load", "loading", unit, &s.seconds.Load)
	defer end()
	rules := Rules(s.Settings)
	rules.Progress = progress
	rules.Excluded = s.excluded.Mentions
	// One tenant without a usable link must not fail the job.
	rules.AllowEmpty = rules.AllowEmpty || s.id.Partitioned
	in, err := interruptible(ctx, func() (input, error) { return s.read(ctx, rules) })
	if err != nil {
		return input{}, err
	}
	for _, warning := range in.Warnings {
		s.log.Warn().Msg(warning)
	}
	if in.Columns != "" {
		s.log.Info().Msg(in.Columns)
	}
	listedCases, err := s.known.In(in.Graph)
	if err != nil {
		return input{}, err
	}
	in.known = distinct(append(in.known, listedCases...))
	in.excluded, err = s.excluded.In(in.Graph)
	if err != nil {
		return input{}, err
	}
	s.log.Info().Int("nodes", in.Index.Nodes()).Int("hyperedges", in.Index.Edges()).Int("pins", in.Index.Pins()).Msg("loaded")
	return in, s.checkElementIDs(in)
}

func (s scope) read(ctx context.Context, rules loader.Rules) (input, error) {
	if s.db == nil {
		graph, err := loader.File(ctx, FileSource(s.Settings, s.Stdin), rules)
		return input{Graph: graph}, err
	}
	source, err := s.selection.Load(ctx, s.id.Partition, rules)
	if err != nil {
		return input{}, err
	}
	known, unlinked := source.Known()
	return input{Graph: source.Graph, source: source, known: known, unlinkedCases: unlinked}, nil
}

// checkElementIDs refuses to solve a query's rows if no member could be published
// because the query returns keys and nothing says which property holds them.
func (s scope) checkElementIDs(in input) error {
	nodes := in.Index.Nodes()
	if in.source == nil || s.Settings.NodeKey != "" || s.Settings.DryRun || nodes == 0 {
		return nil
	}
	for v := range hypergraph.Node(nodes) { //nolint:gosec // An index numbers its nodes in 32 bits.
		if in.source.Ref(v).Fingerprint != 0 { // The load saw this node.
			return nil
		}
	}
	return fault.Mark(fault.ErrSettings, fmt.Errorf("the members from --query, such as %.60q, are not element ids of the selected nodes; "+
		"give the property that holds them as --node-key, or --dry-run to only print", in.Key(0)))
}

func (in input) counts() report.Input {
	h := in.Index
	return report.Input{Nodes: h.Nodes(), Hyperedges: h.Edges(), Pins: h.Pins(), Rank: h.Rank(), Merged: h.Merged(), Skipped: in.Skipped}
}

// classes returns the kind of each node, or nil if all are of one kind.
func (in input) classes() []uint8 {
	if in.source != nil {
		return in.source.Classes()
	}
	return in.Classes()
}

// nodesOf returns the nodes of those keys that the graph has.
func (in input) nodesOf(keys []string) []hypergraph.Node {
	var nodes []hypergraph.Node
	for _, key := range keys {
		if v, found := in.Find(key); found {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

func (in input) keysOf(nodes []hypergraph.Node) []string {
	keys := make([]string, len(nodes))
	for i, v := range nodes {
		keys[i] = in.Key(v)
	}
	return keys
}

func distinct(nodes []hypergraph.Node) []hypergraph.Node {
	return slices.Compact(slices.Sorted(slices.Values(nodes)))
}
