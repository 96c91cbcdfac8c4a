package finding

import (
	"cmp"
	"context"
	"slices"
	"time"

	"densejob/hypergraph"
	"densejob/loader"
)

// Sharing says what a community's members have in common.
type Sharing struct {
	// SharedBy counts the records of the input that hold two or more of the members, and SharedByAll those that hold all.
	SharedBy    int `json:"shared_by"`
	SharedByAll int `json:"shared_by_all"`
	// Ties holds the strongest pairs, the strongest first.
	Ties []Tie `json:"ties"`
	Period
}

// A Tie is what two members share: the relationships of one type from the first to the
// second, or else all hyperedges that hold both.
type Tie struct {
	Members [2]string `json:"members"`
	Kind    string    `json:"kind,omitempty"` // The type of the relationships.
	Count   int       `json:"count"`
	Weight  float64   `json:"weight"`
	Period

	positions [2]int // They are those of the members in the finding, in ascending order.
}

// A Period is the time from a first record to a last. It is zero unless the source has a time property.
type Period struct {
	FirstAt time.Time `json:"first_at,omitzero"`
	LastAt  time.Time `json:"last_at,omitzero"`
}

func (p *Period) include(r loader.Record) {
	if !r.First.IsZero() && (p.FirstAt.IsZero() || r.First.Before(p.FirstAt)) {
		p.FirstAt = r.First
	}
	if !r.Last.IsZero() && (p.LastAt.IsZero() || r.Last.After(p.LastAt)) {
		p.LastAt = r.Last
	}
}

const (
	mostTies = 10
	// mostPaired is among how many members pairs are sought. A larger community is represented
	// by those that share most, which bounds the time that large hyperedges take.
	mostPaired = 200
)

func strongerTieFirst(a, b Tie) int {
	return cmp.Or(cmp.Compare(b.Weight, a.Weight), b.Count-a.Count, slices.Compare(a.Members[:], b.Members[:]), cmp.Compare(a.Kind, b.Kind))
}

// sharing counts what the members share, from the index alone.
func (f Finding) sharing(h *hypergraph.Index) *Sharing {
	s := &Sharing{Ties: []Tie{}}
	least := 0.0
	if f.Size > mostPaired {
		least = slices.Sorted(slices.Values(f.Shared))[f.Size-mostPaired]
	}
	pairs := map[[2]int]int{} // It holds each pair's position in the ties.
	var paired []int
	for _, link := range f.Links {
		count := h.Records(link.Edge)
		s.SharedBy += count
		if len(link.Members) == f.Size {
			s.SharedByAll += count
		}
		paired = append(paired[:0], link.Members...)
		if len(paired) > 2 {
			paired = slices.DeleteFunc(paired, func(m int) bool { return f.Shared[m] < least })
			paired = paired[:min(len(paired), mostPaired)]
		}
		for i, b := range paired {
			for _, a := range paired[:i] {
				at, isKnown := pairs[[2]int{a, b}]
				if !isKnown {
					at = len(s.Ties)
					pairs[[2]int{a, b}] = at
					s.Ties = append(s.Ties, Tie{Members: [2]string{f.Members[a], f.Members[b]}, positions: [2]int{a, b}})
				}
				s.Ties[at].Count += count
				s.Ties[at].Weight += link.Weight
			}
		}
	}
	slices.SortFunc(s.Ties, strongerTieFirst)
	s.Ties = slices.Clone(s.Ties[:min(len(s.Ties), mostTies)])
	return s
}

func (l Link) holds(t Tie) bool {
	return slices.Contains(l.Members, t.positions[0]) && slices.Contains(l.Members, t.positions[1])
}

// Neo4jTies asks the database for the directions, types and times behind the findings' ties.
// withTimes says that the source has a TimeProperty. All links are then looked up, and not just those of the ties.
func Neo4jTies(ctx context.Context, g *loader.Neo4jGraph, findings []Finding, withTimes bool) (map[hypergraph.Edge][]loader.Record, error) {
	var edges []hypergraph.Edge
	for _, f := range findings {
		for _, link := range f.Links {
			if f.Sharing != nil && (withTimes || link.size() == 2 && slices.ContainsFunc(f.Ties, link.holds)) {
				edges = append(edges, link.Edge)
			}
		}
	}
	return g.Records(ctx, edges)
}

// Detail takes what [Neo4jTies] has read. It divides each tie into its relationships, by type
// and direction, and the hyperedges that are left. It must come before [Finding.Explain].
func (f *Finding) Detail(records map[hypergraph.Edge][]loader.Record) {
	if f.Sharing == nil || len(records) == 0 {
		return
	}
	for _, link := range f.Links {
		for _, r := range records[link.Edge] {
			f.include(r)
		}
	}
	ties := []Tie{}
	for _, pair := range f.Ties {
		ties = append(ties, f.divide(pair, records)...)
	}
	slices.SortFunc(ties, strongerTieFirst)
	f.Ties = ties[:min(len(ties), mostTies)]
}

func (f *Finding) divide(pair Tie, records map[hypergraph.Edge][]loader.Record) (ties []Tie) {
	rest := pair
	for _, link := range f.Links {
		if records[link.Edge] == nil || !link.holds(pair) {
			continue
		}
		for _, r := range records[link.Edge] {
			if r.Type == "" {
				rest.include(r)
				continue
			}
			tie := Tie{Members: pair.Members, Kind: r.Type, Count: r.Count, Weight: r.Weight, positions: pair.positions}
			if r.Sender != f.Nodes[pair.positions[0]] {
				slices.Reverse(tie.Members[:])
			}
			tie.include(r)
			ties = append(ties, tie)
			rest.Count -= r.Count
			rest.Weight -= r.Weight
		}
	}
	if rest.Count > 0 && rest.Weight > 0 {
		ties = append(ties, rest)
	}
	return ties
}
