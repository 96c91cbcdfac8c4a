package job

import (
	"cmp"
	"context"
	"slices"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/loader"
)

// mostLinks is how many of a node's links to its group an answer lists.
const mostLinks = 20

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
	links := slices.DeleteFunc(group.Links, func(l finding.Link) bool { return !slices.Contains(l.Members, own) })
	slices.SortStableFunc(links, func(x, y finding.Link) int { return cmp.Compare(y.Strength(), x.Strength()) })
	a.LinksInside = len(links)
	links = links[:min(len(links), mostLinks)]

	// Each link is looked up as a group of its own, so that stronger links among the others cannot crowd it out.
	subjects := make([]finding.Finding, len(links))
	var edges []hypergraph.Edge
	for i, link := range links {
		subjects[i] = alone(group, link)
		edges = append(edges, link.Edge)
	}
	if err := s.readEvidence(ctx, in, subjects); err != nil {
		return a, err
	}
	var records map[hypergraph.Edge][]loader.Record
	if in.source != nil {
		records, err = in.source.Records(ctx, edges)
		if err != nil {
			return a, err
		}
	}
	for i, link := range links {
		a.Links = append(a.Links, partsOf(in, v, link, subjects[i], records[link.Edge])...)
	}
	a.Names, err = s.namesOf(ctx, in, a.Group.Members)
	return a, err
}

// alone returns one link of a group as a finding.
func alone(group finding.Finding, link finding.Link) finding.Finding {
	var f finding.Finding
	positions := make([]int, len(link.Members))
	for position, m := range link.Members {
		positions[position] = position
		f.Members = append(f.Members, group.Members[m])
	}
	link.Members = positions
	f.Links = []finding.Link{link}
	return f
}

// partsOf divides a link into its relationships, its named hyperedges and the rest. The index
// has merged them, if they have the same members.
func partsOf(in input, v hypergraph.Node, link finding.Link, subject finding.Finding, records []loader.Record) (parts []report.Tie) {
	blank := report.Tie{Size: len(link.Members) + link.Outside}
	blank.With = slices.DeleteFunc(slices.Clone(subject.Members), func(key string) bool { return key == in.Key(v) })
	named, rest := blank, blank
	rest.Weight, rest.Count = link.Weight, in.Index.Records(link.Edge)
	for _, r := range records {
		if r.Type != "" {
			part := blank
			part.Kind, part.Sender, part.Count, part.Weight = r.Type, in.Key(r.Sender), r.Count, r.Weight
			parts = append(parts, part)
		}
	}
	for _, e := range subject.Evidence {
		if e.Size == blank.Size && e.Inside == len(link.Members) {
			named.Names = append(named.Names, e.Title())
			named.Weight += e.Weight
			named.Count++
		}
	}
	if named.Count > 0 {
		parts = append(parts, named)
	}
	for _, part := range parts {
		rest.Weight -= part.Weight
		rest.Count -= part.Count
	}
	if parts == nil || rest.Count > 0 && rest.Weight > 0 {
		parts = append(parts, rest)
	}
	return parts
}
