package job

import (
	"context"
	"slices"

	"densejob/core"
	"densejob/database"
	"densejob/finding"
	"densejob/hypergraph"
)

// without returns the solution and its description without some members that were deleted
// after the load. It reads nothing from the database, since a transaction may be open.
func (s scope) without(ctx context.Context, in input, p past, found solution, d description, gone []database.NodeRef) (solution, description, error) {
	var keys []string
	for _, ref := range gone {
		keys = append(keys, ref.Key)
	}
	nodes := in.nodesOf(keys)
	found.options.Exclude = slices.Concat(found.options.Exclude, nodes)
	found.next.Problem = 0 // The result no longer answers the problem that was loaded.
	var err error
	if found.hierarchy != nil {
		found, err = s.divideWithout(ctx, in, found)
	} else {
		found.searched.RatioApplies = false
		found.listed, err = core.Without(ctx, in.Index, found.options, found.listed, nodes)
	}
	if err != nil {
		return found, d, err
	}

	repaired := description{Lists: s.lists(in, p, found), names: d.names}
	repaired.Suspects = slices.DeleteFunc(slices.Clone(d.Suspects), func(suspect finding.Suspect) bool { return slices.Contains(nodes, suspect.Node) })
	keepEvidence(s.shown(d.Communities), s.shown(repaired.Communities))
	repaired.names.giveToCommunities(in, found, repaired.Lists)
	return found, repaired, nil
}

// keepEvidence gives each repaired community the evidence that it had, as far as that still holds.
func keepEvidence(before, repaired []finding.Finding) {
	holder := map[hypergraph.Node]*finding.Finding{}
	for i := range slices.Backward(before) {
		for _, v := range before[i].Nodes {
			holder[v] = &before[i]
		}
	}
	for i := range repaired {
		if earlier := holder[repaired[i].Nodes[0]]; earlier != nil {
			repaired[i].KeepEvidence(*earlier)
		}
	}
}
