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

// explain gives each community its evidence from what read returns for it. The
// communities stand without their evidence, so a failure to read it is only a warning.
func (r *scopeRun) explain(ctx context.Context, read func() ([][]finding.Evidence, error)) error {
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

// namedInFile reads the input a second time.
func (r *scopeRun) namedInFile(ctx context.Context) ([][]finding.Evidence, error) {
	named, err := finding.FileEvidence(ctx, FileSource(r.Settings, r.Stdin), Rules(r.Settings), r.communities)
	if errors.Is(err, finding.ErrReadOnce) {
		if r.graph.Index.Rank() > 2 {
			r.log.Info().Msg(err.Error())
		}
		return nil, nil
	}
	return named, err
}
