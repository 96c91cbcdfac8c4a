package job

import (
	"context"
	"errors"
	"slices"
	"time"

	"densejob/cmd/densejob/internal/report"
	"densejob/config"
	"densejob/hypergraph"
	"densejob/internal/graphfile"
	"densejob/internal/ingest"
	"densejob/loader"
)

// hyperedgeNames returns the properties that --hyperedge-name gives, and whether
// evidence is wanted at all.
func hyperedgeNames(s *config.Settings) (properties []string, wanted bool) {
	if slices.Contains(s.HyperedgeNames, "none") {
		return nil, false
	}
	return s.HyperedgeNames, true
}

// explain gives each community its evidence from what read returns for it. The
// communities stand without their evidence, so a failure to read it is only a warning.
func (r *scopeRun) explain(ctx context.Context, read func() ([][]report.Evidence, error)) error {
	if _, wanted := hyperedgeNames(r.Settings); wanted && len(r.communities) > 0 {
		start := time.Now()
		named, err := interruptible(ctx, read)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		} else if err != nil {
			r.log.Warn().Msg("the communities have no evidence: " + err.Error())
		}
		for i := range named {
			r.communities[i].Explain(named[i])
		}
		r.outcome.Seconds.Load += float64(time.Since(start).Microseconds()) / 1e6
	}
	if r.Settings.Report == "" {
		for i := range r.communities {
			r.communities[i].Links = nil // or they would outlive each partition's index
		}
	}
	return nil
}

// namedInDatabase looks up the hyperedges of all communities together.
func (r *scopeRun) namedInDatabase(ctx context.Context, source *loader.Neo4jGraph) ([][]report.Evidence, error) {
	var edges []hypergraph.Edge
	for _, c := range r.communities {
		edges = append(edges, c.WorthNaming()...)
	}
	names, err := source.HyperedgeNames(ctx, edges)
	if err != nil {
		return nil, err
	}
	named := make([][]report.Evidence, len(r.communities))
	for i, c := range r.communities {
		named[i] = c.Named(names)
	}
	return named, nil
}

// namedInFile reads the input a second time.
func (r *scopeRun) namedInFile(ctx context.Context) ([][]report.Evidence, error) {
	request := graphfile.EvidenceRequest{
		Limit: report.MostCandidates,
		Score: func(e graphfile.Evidence) float64 { return report.Strength(e.Weight, len(e.Inside), e.Size) },
	}
	for _, c := range r.communities {
		request.Communities = append(request.Communities, c.Members)
	}
	found, err := graphfile.ReadEvidence(ctx, FileSource(r.Settings, r.Stdin), ingest.Rules(Rules(r.Settings)), request)
	if errors.Is(err, graphfile.ErrReadOnce) {
		if r.graph.Index.Rank() > 2 {
			r.log.Info().Msg(err.Error())
		}
		return nil, nil
	}
	named := make([][]report.Evidence, len(found))
	for i := range found {
		for _, e := range found[i] {
			named[i] = append(named[i], report.Evidence{Name: e.Name, Kind: e.Kind, Weight: e.Weight, Size: e.Size, Members: e.Inside})
		}
	}
	return named, err
}
