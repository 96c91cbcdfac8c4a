package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/files/graphfile"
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
	// NodeLabels holds one label, or one for each side of a bipartite graph.
	NodeLabels            []string
	NodeKey, Relationship string
	// HyperedgeLabel is empty where edges are written as relationships.
	HyperedgeLabel string
	Weight         string
}

func (n Names) withDefaults(contents graphfile.Contents) Names {
	if len(n.NodeLabels) == 0 {
		n.NodeLabels = contents.Sides
	}
	if len(n.NodeLabels) == 0 {
		n.NodeLabels = []string{"Node"}
	}
	if contents.Hyperedges {
		n.HyperedgeLabel = cmp.Or(n.HyperedgeLabel, "Hyperedge")
	}
	if n.HyperedgeLabel != "" {
		n.Relationship = cmp.Or(n.Relationship, "MEMBER_OF")
	}
	return Names{
		NodeLabels:     n.NodeLabels,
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
	for _, label := range n.NodeLabels {
		switch {
		case slices.Contains(own, label):
			return taken("--node-label", label, byResults)
		case label == n.HyperedgeLabel:
			return taken("--node-label", label, "is the label of the hyperedges")
		case len(n.NodeLabels) > 1 && strings.HasPrefix(n.NodeKey, label+":"):
			return taken("--node-key", n.NodeKey, "would be the key of one side, and import gives both the same")
		}
	}
	switch {
	case slices.Contains(own, n.HyperedgeLabel):
		return taken("--hyperedge-label", n.HyperedgeLabel, byResults)
	case slices.Contains(graphdb.OwnTypes(), n.Relationship):
		return taken("--relationship", n.Relationship, byResults)
	case n.HyperedgeLabel != "" && n.Weight == hyperedgeKey, n.HyperedgeLabel == "" && n.Weight == Occurrence:
		return taken("--weight", n.Weight, "tells the imported elements apart")
	}
	return nil
}

// checkLabelCount compares the labels that the user gave with the file's format.
func (n Names) checkLabelCount(bipartite bool) error {
	switch given := len(n.NodeLabels); {
	case bipartite && given != 0 && given != 2:
		return fault.New(fault.ErrSettings, "the two sides of --format bipartite need a label each; "+
			"give --node-label twice, or leave it out to use the names of the columns")
	case !bipartite && given > 1:
		return fault.New(fault.ErrSettings, "import writes one label of nodes; give --node-label once, "+
			"or --format bipartite if the two columns are two kinds of node")
	}
	return nil
}

// Flags returns the arguments with which `densejob run` reads the import.
func (n Names) Flags() []string {
	var flags []string
	for _, label := range n.NodeLabels {
		flags = append(flags, "--node-label", label)
	}
	flags = append(flags, "--node-key", n.NodeKey)
	if n.HyperedgeLabel != "" {
		flags = append(flags, "--hyperedge-label", n.HyperedgeLabel)
	}
	return append(flags, "--relationship", n.Relationship, "--weight", n.Weight)
}
