package store

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"densejob/core"
	"densejob/database"
	"densejob/finding"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
	"densejob/store/internal/write"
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

	// Cases holds the keys of the known cases. A dismissed group reopens if it gains one.
	Cases []string

	// EveryNode says that the findings divide all nodes among them. They are then not reviewed,
	// need no Contributions, and the history keeps only those that change. Label may be empty.
	EveryNode bool
	// Parents holds their coarser communities, each before its children. The ids of the
	// parents are only names, by which the findings' Ancestors refer to them.
	Parents []finding.Parent
	// Recalled, if set, is what [Recall] returned under this lease. It spares reading
	// a result of every node again.
	Recalled *Recollection

	// InSteps publishes in short transactions of bounded size, and not in one. Each leaves
	// every community consistent. If one fails, the next run finishes the work.
	InSteps bool
	// Repair, if set, is called with members that have been deleted since the load. It returns
	// the result without them and without any that it was given before. If Repair is nil,
	// such members are a [GoneError].
	Repair func(gone []database.NodeRef) (Result, error)
	// Carry is text to store with the result. [Recall] returns it to the next run.
	Carry string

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

// checked returns the result without its deprecated fields, and the naming of its members.
// Publishing renews the members' hints, so the result has its own copy of those that lack one.
func (r Result) checked() (Result, graphdb.Naming, error) {
	if r.Label != "" || !r.EveryNode {
		if err := CheckLabel(r.Label); err != nil {
			return r, nil, err
		}
	}
	r = r.withoutDeprecated()
	r.Findings, r.Suspects = slices.Clone(r.Findings), slices.Clone(r.Suspects)
	for i, f := range r.Findings {
		if slices.ContainsFunc(f.Refs, func(ref graphdb.NodeRef) bool { return ref.IDHint == 0 }) {
			r.Findings[i].Refs = slices.Clone(f.Refs)
		}
	}
	naming, err := r.naming()
	return r, naming, err
}

func (r Result) history() write.History {
	switch {
	case r.KeepRuns <= 0:
		return write.NoHistory
	case r.EveryNode:
		return write.ChangedOnly
	}
	return write.Everything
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
		if len(f.Refs) != len(f.Members) || len(f.Contributions) != len(f.Members) && !r.EveryNode {
			return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("finding %d lacks a reference or a contribution for a member; "+
				"make the findings with finding.Describe, and pass them to finding.Locate", i+1))
		}
		// With several labels, a member that was given another of them would change its key.
		if label := r.label(i + 1); len(naming) > 1 && slices.Contains(naming.Labels(), label) {
			return nil, fault.Mark(fault.ErrSettings, fmt.Errorf("the label %q is also a --node-label; choose another --label", label))
		}
	}
	for member := range r.members() {
		if kind, _ := naming.Split(member.Key); kind < 0 {
			return nil, fault.Mark(fault.ErrSettings, fmt.Errorf(
				"the member %q does not fit the result's node labels and keys; give those that the graph was loaded with", member.Key))
		}
	}
	return naming, nil
}

// members yields the members of all communities in order, and then the suspects.
func (r Result) members() iter.Seq[graphdb.NodeRef] {
	return func(yield func(graphdb.NodeRef) bool) {
		for _, f := range r.Findings {
			for _, ref := range f.Refs {
				if !yield(ref) {
					return
				}
			}
		}
		for _, s := range r.Suspects {
			if !yield(s.Ref) {
				return
			}
		}
	}
}

// partitionBy returns the property that the members were partitioned by, if any.
func (r Result) partitionBy() string {
	for member := range r.members() {
		return member.Partition.Property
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
	return stored.OrNull(names)
}

func (r Result) label(rank int) string {
	return strings.ReplaceAll(r.Label, "{rank}", strconv.Itoa(rank))
}
