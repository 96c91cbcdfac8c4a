package job

import (
	"cmp"
	"context"
	"slices"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/finding"
	"densejob/hypergraph"
)

// mostTies is how many of a node's links to its group an answer lists.
const mostTies = 20

// withLinks adds to an answer what ties a node to the answer's group, in the data as it is now.
func (s scope) withLinks(ctx context.Context, in input, v hypergraph.Node, a report.Answer) (_ report.Answer, err error) {
	members := distinct(append(in.nodesOf(a.Group.Members), v))
	group := finding.Describe(in.Graph, core.Value, []core.Community{{Members: members}})[0]
	own := slices.Index(members, v)
	a.Place, a.AllLinks = 1, group.Degrees[own]
	for _, shared := range group.Shared {
		if shared > group.Shared[own] {
			a.Place++
		}
	}
	ties := slices.DeleteFunc(group.Links, func(l finding.Link) bool { return !slices.Contains(l.Members, own) })
	slices.SortStableFunc(ties, func(x, y finding.Link) int { return cmp.Compare(y.Strength(), x.Strength()) })
	a.LinksInside, ties = len(ties), ties[:min(len(ties), mostTies)]

	// Each link is looked up as a group of its own, so that stronger links among the others cannot crowd it out.
	subjects := make([]finding.Finding, len(ties))
	for i, tie := range ties {
		link := tie
		link.Members = nil
		for position, m := range tie.Members {
			link.Members, subjects[i].Members = append(link.Members, position), append(subjects[i].Members, group.Members[m])
		}
		subjects[i].Links = []finding.Link{link}
	}
	if err := s.readEvidence(ctx, in, subjects); err != nil {
		return a, err
	}
	if property := s.Settings.DisplayProperty; property != "" {
		a.Names, err = in.source.NamesOfKeys(ctx, s.db, property, a.Group.Members)
		if err != nil {
			return a, err
		}
	}
	for i, tie := range ties {
		t := report.Tie{Weight: tie.Weight, Size: len(tie.Members) + tie.Outside}
		t.With = slices.DeleteFunc(slices.Clone(subjects[i].Members), func(key string) bool { return key == group.Members[own] })
		for _, e := range subjects[i].Evidence {
			if e.Size == t.Size && e.Inside == len(tie.Members) {
				t.Names = append(t.Names, e.Title())
			}
		}
		a.Links = append(a.Links, t)
	}
	return a, nil
}
