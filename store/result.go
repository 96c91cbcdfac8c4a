package store

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"densejob/core"
	"densejob/finding"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// Result is what a run has found, and how to store it.
type Result struct {
	// Findings are the communities, the best first. Each needs its Refs, which finding.Locate sets.
	Findings []finding.Finding
	Score    core.Score // what ranked them; "" means value
	Input    Input
	CutShort bool   // a time limit ended the search
	Settings string // JSON text without secrets

	NodeLabel string // the label that members must have, if any
	NodeKey   string // the property that identifies them; empty for element ids
	Label     string // the label to give them; {rank} stands for the community's rank
	KeepRuns  int    // how many earlier runs to keep besides this one

	// NodeLabels and NodeKeys add to NodeLabel and NodeKey, for members of several
	// labels and for composite keys. Give them as they were given to the loader.
	NodeLabels, NodeKeys []string

	Reweight []string // the changes to the weights that values and bounds are in

	// Communities are stored after the Findings.
	//
	// Deprecated: use Findings.
	Communities []Community
	// BySurprise says that the communities are ranked by surprise.
	//
	// Deprecated: use Score.
	BySurprise bool
}

// Input counts what a run has read.
type Input struct {
	Nodes, Hyperedges, Pins, Rank, Merged, Skipped int
}

// CheckLabel reports whether members can be given the label.
func CheckLabel(label string) error {
	var problem string
	switch {
	case label == "":
		problem = "is empty"
	case !utf8.ValidString(label) || strings.ContainsRune(label, 0):
		problem = "holds a character that Neo4j does not allow"
	case slices.Contains(graphdb.OwnLabels(), label):
		problem = "belongs to densejob's own nodes"
	default:
		return nil
	}
	return fault.Mark(fault.ErrSettings, fmt.Errorf("the label %q %s; choose another --label", label, problem))
}

func (r Result) naming() (graphdb.Naming, error) {
	naming, err := graphdb.NewNaming(append([]string{r.NodeLabel}, r.NodeLabels...), append([]string{r.NodeKey}, r.NodeKeys...))
	if err != nil {
		return nil, err
	}
	for i, f := range r.Findings {
		if len(f.Refs) != len(f.Members) || len(f.Contributions) != len(f.Members) {
			return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("finding %d lacks a reference or a contribution for a member; "+
				"make the findings with finding.Describe, and pass them to finding.Locate", i+1))
		}
		// With several labels, a member that was given another of them would change its key.
		if label := r.label(i + 1); len(naming) > 1 && slices.Contains(naming.Labels(), label) {
			return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("the label %q is also a --node-label; choose another --label", label))
		}
	}
	for _, member := range r.members() {
		if kind, _ := naming.Split(member.Key); kind < 0 {
			return nil, fault.Mark(fault.ErrSettings, fmt.Errorf(
				"the member %q does not fit the result's node labels and keys; give those that the graph was loaded with", member.Key))
		}
	}
	return naming, nil
}

// members returns the members of all communities, in order.
func (r Result) members() []graphdb.NodeRef {
	var refs []graphdb.NodeRef
	for _, f := range r.Findings {
		refs = append(refs, f.Refs...)
	}
	return refs
}

// partitionBy returns the property that the members were partitioned by, if any.
func (r Result) partitionBy() string {
	if members := r.members(); len(members) > 0 {
		return members[0].Partition.Property
	}
	return ""
}

func (r Result) label(rank int) string {
	return strings.ReplaceAll(r.Label, "{rank}", strconv.Itoa(rank))
}

// The properties that the job writes on each kind of node. Any other is the user's,
// but see contestedProperties.
var (
	communityProperties = []string{
		"job", "partition", "id", "runId", "rank", "size", "value", "density", "algorithm", "upperBound", "optimal",
		"firstSeen", "joined", "left", "memberKeys", "nodeLabel", "nodeKey", "nodeLabels", "nodeKeys",
		"rankedBy", "evidenceKinds", "evidenceWeights", "evidenceSizes", "evidenceInside",
	}
	ownProperties = graphdb.Params{
		graphdb.CommunityLabel:     communityProperties,
		graphdb.PastCommunityLabel: communityProperties,
		graphdb.RunLabel: []string{
			"job", "partition", "runId", "schemaVersion", "sequence", "startedAt", "finishedAt", "settings", "cutShort",
			"nodes", "hyperedges", "pins", "rank", "merged", "skipped", "communities", "bestValue",
			"rankedBy", "significantCommunities", "bestSurprise",
		},
		graphdb.ResultLabel: []string{
			"job", "partition", "runId", "schemaVersion", "addedLabels", "addedToNodes", "addedToStamps",
			"nodeLabel", "nodeKey", "nodeLabels", "nodeKeys", "partitionBy",
		},
	}
)

// optional turns an empty name into null, so that no property is stored for it.
func optional(name string) *string {
	if name == "" {
		return nil
	}
	return &name
}
