package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/hypergraph"
	"densejob/loader"
)

const (
	// mostEvidence is how many hyperedges a community's evidence lists.
	mostEvidence = 8
	// mostNamed is how many hyperedges of a community are looked up by name. A
	// drawing has room for more than the evidence lists.
	mostNamed = 32
	// mostAlike is how many names one hyperedge of the index may bring. A device,
	// an address and a phone that the same people share are all worth naming, but a
	// hundred payments between two accounts must leave room for the rest.
	mostAlike = 4
	// mostJoined keeps a large hyperedge from outweighing several small ones. The
	// surprise score has the same limit.
	mostJoined = 7
)

// Evidence is a named hyperedge that holds a community together.
type Evidence struct {
	Name    string   `json:"name"`
	Kind    string   `json:"kind"`
	Weight  float64  `json:"weight"`
	Size    int      `json:"size"`
	Inside  int      `json:"members_inside"`
	Members []string `json:"members"` // the keys of those inside
}

// strength says how much a link holds its community together: its weight, times
// the edges that it takes to join its members, times the share of its pairs that
// are inside. So one that lies wholly inside beats a popular one that covers more.
func (l Link) strength() float64 {
	inside, size := float64(len(l.Members)), float64(l.size())
	return l.Weight * (min(size-1, mostJoined) * (inside * (inside - 1)) / (size * (size - 1)))
}

func strongerFirst(a, b Link) int {
	return cmp.Or(cmp.Compare(b.strength(), a.strength()), cmp.Compare(a.size(), b.size()))
}

// WorthNaming returns the hyperedges that hold the community together most.
func (c Community) WorthNaming() []hypergraph.Edge {
	var edges []hypergraph.Edge
	for _, link := range slices.SortedStableFunc(slices.Values(c.Links), strongerFirst)[:min(len(c.Links), mostNamed)] {
		edges = append(edges, link.Edge)
	}
	return edges
}

// Explain names the community's links and sets its evidence. The index merges
// hyperedges that have the same members, so a link may become several.
func (c *Community) Explain(names map[hypergraph.Edge][]loader.HyperedgeName) {
	var named, others []Link
	for _, link := range c.Links {
		if alike := link.split(names[link.Edge]); len(alike) > 0 {
			named = append(named, alike...)
		} else {
			others = append(others, link)
		}
	}
	slices.SortStableFunc(named, func(a, b Link) int { return cmp.Or(strongerFirst(a, b), byName(a, b)) })
	c.Links, c.Evidence = append(named, others...), nil
	for _, link := range named[:min(len(named), mostEvidence)] {
		evidence := Evidence{Name: link.Name, Kind: link.Kind, Weight: link.Weight, Size: link.size(), Inside: len(link.Members)}
		for _, m := range link.Members {
			evidence.Members = append(evidence.Members, c.Members[m])
		}
		c.Evidence = append(c.Evidence, evidence)
	}
}

// split returns a copy of the link for each of its heaviest names.
func (l Link) split(names []loader.HyperedgeName) []Link {
	var alike []Link
	for _, name := range names {
		if l.Name, l.Kind, l.Weight = name.Name, name.Kind, name.Weight; l.Name != "" && l.Weight > 0 {
			alike = append(alike, l)
		}
	}
	slices.SortFunc(alike, func(a, b Link) int { return cmp.Or(cmp.Compare(b.Weight, a.Weight), byName(a, b)) })
	return alike[:min(len(alike), mostAlike)]
}

func byName(a, b Link) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name)) }

// title returns the kind and the name, as in "Device d-17".
func title(kind, name string) string { return strings.TrimSpace(kind + " " + name) }

// evidenceText lists all evidence, as in "Device d-17 (4 of 5); Phone 555 (2 of 2)".
func (c Community) evidenceText() string {
	parts := make([]string, len(c.Evidence))
	for i, e := range c.Evidence {
		parts[i] = fmt.Sprintf("%s (%d of %d)", title(e.Kind, e.Name), e.Inside, e.Size)
	}
	return strings.Join(parts, "; ")
}

// keyEvidence names the strongest evidence, in about the given number of columns.
func (c Community) keyEvidence(columns int) string {
	titles := make([]string, len(c.Evidence))
	for i, e := range c.Evidence {
		titles[i] = console.Safe(title(e.Kind, e.Name))
	}
	text, _ := leading(titles, columns)
	return text
}
