package graphfile

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"

	"densejob/internal/files/graphfile/formats"
	"densejob/internal/ingest"
)

// Evidence is a named hyperedge that holds several members of a community together.
type Evidence struct {
	Name string
	// Kind is the heading of the column of names, or "" if the file has none.
	Kind   string
	Weight float64
	// Size counts all the hyperedge's members.
	Size int
	// Inside holds those that are in the community, in the community's order.
	Inside []string
}

// EvidenceRequest says which evidence to find.
type EvidenceRequest struct {
	// Communities holds the keys of each community's members. They may overlap.
	Communities [][]string
	// Limit is the most hyperedges to return for one community.
	Limit int
	// Score ranks the hyperedges, the highest first. If it is nil, a hyperedge scores
	// its weight for each member inside beyond the first, times the share of its
	// members that are inside. Ties go to the earlier name.
	Score func(Evidence) float64
}

// ErrReadOnce says that the input is standard input or a pipe, which the load has used up.
var ErrReadOnce = errors.New("the input cannot be read a second time, so its hyperedges cannot be named; give a file's path as --input")

// ReadEvidence reads a file again, under the rules of its load, and returns for each
// community the best named hyperedges with at least two members inside. The index
// therefore needs no names. Hyperedges with equal members are not merged. A file
// without named hyperedges has no evidence, and only its start is read.
//
// A file of lists is read once, in memory for the result alone. So is a file of pins
// that keeps each hyperedge's rows together, at 8 bytes more for each hyperedge. Other
// files of pins are read twice: first for the hyperedges that hold a member, then for
// the size and weight of those that hold two.
func ReadEvidence(ctx context.Context, src Source, rules ingest.Rules, request EvidenceRequest) ([][]Evidence, error) {
	if info, err := os.Stat(src.Path); src.Path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil, ErrReadOnce
	}
	r := newRanking(request, rules)
	if len(r.places) == 0 || request.Limit < 1 {
		return r.evidence(), nil
	}
	first := newMemberSink(r)
	if err := formats.Read(ctx, src, first, rules.Progress); errors.Is(err, errUnnamed) {
		return r.evidence(), nil
	} else if err != nil {
		return nil, err
	}
	candidates, measured := first.candidates()
	if !measured {
		if err := formats.Read(ctx, src, &sizeSink{candidates: candidates}, rules.Progress); err != nil {
			return nil, err
		}
	}
	for name, c := range candidates {
		r.offer(name, c.places, c.size(), c.weight)
	}
	return r.evidence(), nil
}

// A place is a position among the members of one community.
type place struct{ community, member int }

// sortPlaces sorts the places and drops the repeated ones.
func sortPlaces(places []place) []place {
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(a.community-b.community, a.member-b.member) })
	return slices.Compact(places)
}

// holdsTwo reports whether two of the sorted places are in one community.
func holdsTwo(places []place) bool {
	for i := 1; i < len(places); i++ {
		if places[i].community == places[i-1].community {
			return true
		}
	}
	return false
}

// ranking keeps the best hyperedges of each community.
type ranking struct {
	EvidenceRequest
	rules  ingest.Rules
	kind   string
	places map[string][]place // by key
	best   [][]scoredEvidence // by community, in order
}

type scoredEvidence struct {
	Evidence
	score float64
}

func newRanking(request EvidenceRequest, rules ingest.Rules) *ranking {
	r := &ranking{EvidenceRequest: request, rules: rules, places: map[string][]place{}, best: make([][]scoredEvidence, len(request.Communities))}
	if r.Score == nil {
		r.Score = func(e Evidence) float64 { return e.Weight * float64((len(e.Inside)-1)*len(e.Inside)) / float64(e.Size) }
	}
	for community, keys := range request.Communities {
		for member, key := range keys {
			r.places[key] = append(r.places[key], place{community, member})
		}
	}
	return r
}

// offer takes a hyperedge with the sorted places of its members.
func (r *ranking) offer(name string, places []place, size int, w ingest.Weight) {
	weight, kept := ingest.KeptWeight(r.rules, size, w)
	for kept && len(places) > 0 {
		community := places[0].community
		e := Evidence{Name: name, Kind: r.kind, Weight: weight, Size: size}
		for ; len(places) > 0 && places[0].community == community; places = places[1:] {
			e.Inside = append(e.Inside, r.Communities[community][places[0].member])
		}
		if len(e.Inside) > 1 {
			r.insert(community, scoredEvidence{e, r.Score(e)})
		}
	}
}

func (r *ranking) insert(community int, e scoredEvidence) {
	best := r.best[community]
	at, _ := slices.BinarySearchFunc(best, e, func(a, b scoredEvidence) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.Name, b.Name),
			slices.Compare(a.Inside, b.Inside), a.Size-b.Size, cmp.Compare(b.Weight, a.Weight))
	})
	if at < r.Limit {
		best = slices.Insert(best, at, e)
		r.best[community] = best[:min(len(best), r.Limit)]
	}
}

func (r *ranking) evidence() [][]Evidence {
	result := make([][]Evidence, len(r.best))
	for community, best := range r.best {
		for _, e := range best {
			result[community] = append(result[community], e.Evidence)
		}
	}
	return result
}
