package store

import (
	"cmp"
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

	// Unlisted holds the members' keys of groups that were found and are not to be published,
	// such as those below the top. A community that goes on among them has not ended.
	Unlisted [][]string
	// Partial says that the run looked only at a part of the data, so that no community ends.
	Partial bool
	// Suspects and Learning come from a run that learns. Each suspect needs its Ref.
	Suspects []finding.Suspect
	Learning *finding.Learning
	// Names holds display names by key, for the members that have joined or left.
	Names map[string]string
	// Property, if set, names the property in which members get their community's id.
	Property string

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
	case slices.Contains(append(graphdb.OwnLabels(), graphdb.DismissedLabel, graphdb.ConfirmedLabel), label):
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
	if r.Property != "" && (r.Property == r.partitionBy() ||
		slices.ContainsFunc(naming, func(kind graphdb.NodeKind) bool { return slices.Contains(kind.Key, r.Property) })) {
		return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("the property %q identifies the members; choose another --write-property", r.Property))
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

// members returns the members of all communities in order, and then the suspects.
func (r Result) members() []graphdb.NodeRef {
	var refs []graphdb.NodeRef
	for _, f := range r.Findings {
		refs = append(refs, f.Refs...)
	}
	for _, s := range r.Suspects {
		refs = append(refs, s.Ref)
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

// names returns the display names of members, or null if the run has none.
func (r Result) names(keys []string) *[]string {
	var names []string
	for _, key := range keys {
		if r.Names != nil {
			names = append(names, cmp.Or(r.Names[key], key))
		}
	}
	return orNull(names)
}

func (r Result) label(rank int) string {
	return strings.ReplaceAll(r.Label, "{rank}", strconv.Itoa(rank))
}

// optional turns an empty name into null, so that no property is stored for it.
func optional(name string) *string {
	if name == "" {
		return nil
	}
	return &name
}
