package importer

import (
	"cmp"
	"fmt"
	"slices"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// The properties by which an import finds its own elements again.
const (
	hyperedgeKey = "id"
	// Occurrence is 1 on the first relationship from one node to another, and 2 on the next.
	Occurrence = "occurrence"
)

// Names says what to call the elements in the database. An empty name gets a default.
type Names struct {
	NodeLabel, NodeKey string
	Relationship       string
	// HyperedgeLabel is empty where edges are written as relationships.
	HyperedgeLabel string
	Weight         string
}

func (n Names) withDefaults(hyperedges bool) Names {
	if hyperedges {
		n.HyperedgeLabel = cmp.Or(n.HyperedgeLabel, "Hyperedge")
	}
	if n.HyperedgeLabel != "" {
		n.Relationship = cmp.Or(n.Relationship, "MEMBER_OF")
	}
	return Names{
		NodeLabel:      cmp.Or(n.NodeLabel, "Node"),
		NodeKey:        cmp.Or(n.NodeKey, "id"),
		Relationship:   cmp.Or(n.Relationship, "LINKED"),
		HyperedgeLabel: n.HyperedgeLabel,
		Weight:         cmp.Or(n.Weight, "weight"),
	}
}

func (n Names) check() error {
	taken := func(flag, name, by string) error {
		return fault.New(fault.ErrSettings, fmt.Sprintf("%s cannot be %q, which %s; choose another name", flag, name, by))
	}
	const byResults = "densejob uses for its results"
	own := append(graphdb.OwnLabels(), graphdb.MemberLabel)
	switch {
	case slices.Contains(own, n.NodeLabel):
		return taken("--node-label", n.NodeLabel, byResults)
	case slices.Contains(own, n.HyperedgeLabel):
		return taken("--hyperedge-label", n.HyperedgeLabel, byResults)
	case slices.Contains(graphdb.OwnTypes(), n.Relationship):
		return taken("--relationship", n.Relationship, byResults)
	case n.NodeLabel == n.HyperedgeLabel:
		return taken("--node-label", n.NodeLabel, "is the label of the hyperedges")
	case n.HyperedgeLabel != "" && n.Weight == hyperedgeKey, n.HyperedgeLabel == "" && n.Weight == Occurrence:
		return taken("--weight", n.Weight, "tells the imported elements apart")
	}
	return nil
}

// Flags returns the arguments with which `densejob run` reads the import.
func (n Names) Flags() []string {
	flags := []string{"--node-label", n.NodeLabel, "--node-key", n.NodeKey}
	if n.HyperedgeLabel != "" {
		flags = append(flags, "--hyperedge-label", n.HyperedgeLabel)
	}
	return append(flags, "--relationship", n.Relationship, "--weight", n.Weight)
}
