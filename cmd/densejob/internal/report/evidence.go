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
	// MostCandidates is how many named hyperedges Explain can make use of.
	MostCandidates = mostNamed * mostAlike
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

func (l Link) strength() float64 { return Strength(l.Weight, l.inside(), l.size()) }

func strongerFirst(a, b Link) int {
	return cmp.Or(cmp.Compare(b.strength(), a.strength()), cmp.Compare(a.size(), b.size()))
}

// Strength says how much a hyperedge holds a community together: its weight, times
// the edges that it takes to join its members, times the share of its pairs that
// are inside. So one that lies wholly inside beats a popular one that covers more.
func Strength(weight float64, inside, size int) float64 {
	pairs := func(members int) float64 { return float64(members) * float64(members-1) }
	return weight * (float64(min(size-1, mostJoined)) * pairs(inside) / pairs(size))
}

// WorthNaming returns the hyperedges that hold the community together most.
func (c Community) WorthNaming() []hypergraph.Edge {
	var edges []hypergraph.Edge
	for _, link := range slices.SortedStableFunc(slices.Values(c.Links), strongerFirst)[:min(len(c.Links), mostNamed)] {
		edges = append(edges, link.Edge)
	}
	return edges
}

// Named returns, for [Community.Explain], the links that have names.
func (c Community) Named(names map[hypergraph.Edge][]loader.HyperedgeName) (named []Evidence) {
	for _, link := range c.Links {
		for _, name := range names[link.Edge] {
			link.Name, link.Kind, link.Weight = name.Name, name.Kind, name.Weight
			named = append(named, c.evidenceOf(link))
		}
	}
	return named
}

// Explain takes named hyperedges in any order. It puts the strongest in place of the
// links that they are, and sets the evidence. The index merges hyperedges that have
// the same members, so one link may become several.
func (c *Community) Explain(named []Evidence) {
	shape := func(l Link) string { return fmt.Sprint(l.Members, l.Outside) }
	alike := map[string]int{}
	var links []Link
	for _, link := range c.linksOf(named) {
		if len(links) < mostNamed && alike[shape(link)] < mostAlike {
			alike[shape(link)]++
			links = append(links, link)
		}
	}
	if links == nil {
		return
	}
	for _, link := range links[:min(len(links), mostEvidence)] {
		c.Evidence = append(c.Evidence, c.evidenceOf(link))
	}
	c.Links = append(links, slices.DeleteFunc(c.Links, func(l Link) bool { return alike[shape(l)] > 0 })...)
}

// linksOf returns the hyperedges that have a name and a weight as links, the strongest first.
func (c Community) linksOf(named []Evidence) (links []Link) {
	position := make(map[string]int, len(c.Members))
	for m, key := range c.Members {
		position[key] = m
	}
	for _, e := range named {
		link := Link{Name: e.Name, Kind: e.Kind, Weight: e.Weight, Outside: e.Size - len(e.Members)}
		for _, key := range e.Members {
			link.Members = append(link.Members, position[key])
		}
		if slices.Sort(link.Members); link.Name != "" && link.Weight > 0 {
			links = append(links, link)
		}
	}
	slices.SortFunc(links, func(a, b Link) int {
		return cmp.Or(strongerFirst(a, b), byName(a, b), slices.Compare(a.Members, b.Members))
	})
	return links
}

func (c Community) evidenceOf(link Link) Evidence {
	e := Evidence{Name: link.Name, Kind: link.Kind, Weight: link.Weight, Size: link.size(), Inside: len(link.Members)}
	for _, m := range link.Members {
		e.Members = append(e.Members, c.Members[m])
	}
	return e
}

func byName(a, b Link) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name)) }

// title returns the kind and the name, as in "Device d-17". It leaves out a kind
// that says nothing, or that the name repeats.
func title(kind, name string) string {
	if lower := strings.ToLower(kind); lower == "hyperedge" || lower == "edge" || strings.HasPrefix(strings.ToLower(name), lower) {
		return name
	}
	return kind + " " + name
}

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
