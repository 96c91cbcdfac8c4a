package finding

import (
	"context"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/files/graphfile"
	"densejob/internal/ingest"
	"densejob/loader"
)

// The index holds no names of hyperedges, so evidence is read from the source after
// the solve, and for the findings alone.

// ErrReadOnce is the error of [FileEvidence] for standard input or a pipe, which the
// load has used up.
var ErrReadOnce = graphfile.ErrReadOnce

// Neo4jEvidence looks up the hyperedges of all findings together, and returns for
// each finding what [Finding.Explain] takes.
func Neo4jEvidence(ctx context.Context, g *loader.Neo4jGraph, findings []Finding) ([][]Evidence, error) {
	var edges []hypergraph.Edge
	for _, f := range findings {
		edges = append(edges, f.worthNaming()...)
	}
	names, err := g.HyperedgeNames(ctx, edges)
	if err != nil {
		return nil, err
	}
	named := make([][]Evidence, len(findings))
	for i, f := range findings {
		for _, link := range f.Links {
			for _, name := range names[link.Edge] {
				link.Name, link.Kind, link.Weight = name.Name, name.Kind, name.Weight
				named[i] = append(named[i], f.evidenceOf(link))
			}
		}
	}
	return named, nil
}

// worthNaming returns the hyperedges that hold the community together most.
func (f Finding) worthNaming() []hypergraph.Edge {
	var edges []hypergraph.Edge
	for _, link := range slices.SortedStableFunc(slices.Values(f.Links), f.strongerFirst)[:min(len(f.Links), mostNamed)] {
		edges = append(edges, link.Edge)
	}
	return edges
}

// FileEvidence reads a file again under the rules of its load, and returns for each
// finding what [Finding.Explain] takes.
func FileEvidence(ctx context.Context, source loader.FileSource, rules loader.Rules, findings []Finding) ([][]Evidence, error) {
	const tieBreak = 1e-6 // orders equal strengths as strongerFirst does
	degrees := map[string]int{}
	request := graphfile.EvidenceRequest{
		Limit: mostNamed * mostAlike,
		Score: func(e graphfile.Evidence) float64 {
			links := 1
			for _, key := range e.Inside {
				links += degrees[key]
			}
			return strength(e.Weight, len(e.Inside), e.Size) * (1 + tieBreak/float64(links))
		},
	}
	for _, f := range findings {
		for m, degree := range f.Degrees {
			degrees[f.Members[m]] = degree
		}
		request.Communities = append(request.Communities, f.Members)
	}
	found, err := graphfile.ReadEvidence(ctx, source, ingest.Rules(rules), request)
	named := make([][]Evidence, len(found))
	for i := range found {
		for _, e := range found[i] {
			named[i] = append(named[i], Evidence{Name: e.Name, Kind: e.Kind, Weight: e.Weight, Size: e.Size, Members: e.Inside})
		}
	}
	return named, err
}
