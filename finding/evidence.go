package finding

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/links"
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

// Title returns the kind and the name, as in "Device d-17". It leaves out a kind that
// says nothing, or that the name repeats.
func (e Evidence) Title() string {
	if kind := strings.ToLower(e.Kind); kind == "" || kind == "hyperedge" || kind == "edge" || strings.HasPrefix(strings.ToLower(e.Name), kind) {
		return e.Name
	}
	return e.Kind + " " + e.Name
}

// Strength says how much a hyperedge holds a community together: its weight, times
// the edges that it takes to join its members, times the share of its pairs that
// are inside. So one that lies wholly inside beats a popular one that covers more.
func (l Link) Strength() float64 { return strength(l.Weight, len(l.Members), l.size()) }

func strength(weight float64, inside, size int) float64 { return weight * links.Inside(inside, size) }

// strongerFirst breaks ties by what is rare: the smaller hyperedge, and then the one whose
// members have the fewest links, since busy nodes share something with anyone.
func (f Finding) strongerFirst(a, b Link) int {
	busy := func(l Link) (links int) {
		for _, m := range l.Members {
			if m < len(f.Degrees) {
				links += f.Degrees[m]
			}
		}
		return links
	}
	if order := cmp.Or(cmp.Compare(b.Strength(), a.Strength()), cmp.Compare(a.size(), b.size())); order != 0 {
		return order
	}
	return busy(a) - busy(b)
}

// Explain takes named hyperedges in any order. It puts the strongest in place of the
// links that they are, and sets the evidence. The index merges hyperedges that have
// the same members, so one link may become several.
func (f *Finding) Explain(named []Evidence) {
	shape := func(l Link) string { return fmt.Sprint(l.Members, l.Outside) }
	alike := map[string]int{}
	var links []Link
	for _, link := range f.linksOf(named) {
		if len(links) < mostNamed && alike[shape(link)] < mostAlike {
			alike[shape(link)]++
			links = append(links, link)
		}
	}
	if links == nil {
		return
	}
	for _, link := range links[:min(len(links), mostEvidence)] {
		f.Evidence = append(f.Evidence, f.evidenceOf(link))
	}
	f.Links = append(links, slices.DeleteFunc(f.Links, func(l Link) bool { return alike[shape(l)] > 0 })...)
}

// KeepEvidence gives a community that has lost members the evidence that it had before,
// apart from the evidence that names a lost member.
func (f *Finding) KeepEvidence(before Finding) {
	isLost := func(key string) bool { return !slices.Contains(f.Members, key) }
	if f.Sharing != nil && before.Sharing != nil && f.Size == before.Size {
		f.Sharing = before.Sharing
	}
	var named []Evidence
	for _, link := range before.Links {
		if link.Name == "" {
			continue
		}
		if e := before.evidenceOf(link); !slices.ContainsFunc(e.Members, isLost) {
			named = append(named, e)
		}
	}
	f.Explain(named)
}

// linksOf returns the hyperedges that have a name and a weight as links, the strongest first.
func (f Finding) linksOf(named []Evidence) (links []Link) {
	position := make(map[string]int, len(f.Members))
	for m, key := range f.Members {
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
		return cmp.Or(f.strongerFirst(a, b), byName(a, b), slices.Compare(a.Members, b.Members))
	})
	return links
}

func (f Finding) evidenceOf(link Link) Evidence {
	e := Evidence{Name: link.Name, Kind: link.Kind, Weight: link.Weight, Size: link.size(), Inside: len(link.Members)}
	for _, m := range link.Members {
		e.Members = append(e.Members, f.Members[m])
	}
	return e
}

func byName(a, b Link) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Name, b.Name)) }
