package job

import (
	"context"
	"errors"
	"slices"
	"time"

	"densejob/config"
	"densejob/finding"
)

// hyperedgeNames returns the properties that --hyperedge-name gives, and whether
// evidence is wanted at all.
func hyperedgeNames(s *config.Settings) (properties []string, wanted bool) {
	if slices.Contains(s.HyperedgeNames, "none") {
		return nil, false
	}
	return s.HyperedgeNames, true
}

// addEvidence gives each community its evidence, and names what each suspect shares with
// its nearest case. Both stand without that, so a failure to read it is only a warning.
func (r *scopeRun) addEvidence(ctx context.Context) error {
	subjects, suspects := slices.Clone(r.communities), []int{}
	for i, reasoning := range r.reasonings {
		if pair, shares := reasoning.Pair(r.graph); shares {
			subjects, suspects = append(subjects, pair), append(suspects, i)
		}
	}
	if err := r.readEvidence(ctx, subjects); err != nil {
		return err
	}
	for i, pair := range subjects[copy(r.communities, subjects):] {
		if len(pair.Evidence) > 0 {
			r.reasonings[suspects[i]].Shared = pair.Evidence[0].Title()
		}
	}
	if r.Settings.Report == "" {
		for i := range r.communities {
			r.communities[i].Links = nil // or they would outlive each partition's index
		}
	}
	return nil
}

func (r *scopeRun) readEvidence(ctx context.Context, subjects []finding.Finding) error {
	if _, wanted := hyperedgeNames(r.Settings); !wanted || len(subjects) == 0 {
		return nil
	}
	start := time.Now()
	named, err := interruptible(ctx, func() ([][]finding.Evidence, error) { return r.namedHyperedges(ctx, subjects) })
	if ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil {
		r.log.Warn().Msg("the communities have no evidence: " + err.Error())
	}
	for i := range named {
		subjects[i].Explain(named[i])
	}
	r.outcome.Seconds.Load += float64(time.Since(start).Microseconds()) / 1e6
	return nil
}

// namedHyperedges asks the database, or reads the file a second time.
func (r *scopeRun) namedHyperedges(ctx context.Context, subjects []finding.Finding) ([][]finding.Evidence, error) {
	if r.source != nil {
		return finding.Neo4jEvidence(ctx, r.source, subjects)
	}
	named, err := finding.FileEvidence(ctx, FileSource(r.Settings, r.Stdin), Rules(r.Settings), subjects)
	if errors.Is(err, finding.ErrReadOnce) {
		if r.graph.Index.Rank() > 2 {
			r.log.Info().Msg(err.Error())
		}
		return nil, nil
	}
	return named, err
}
