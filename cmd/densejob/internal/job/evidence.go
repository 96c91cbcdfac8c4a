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
func (s scope) addEvidence(ctx context.Context, in input, communities []finding.Finding, reasonings []finding.Reasoning) error {
	if err := s.detailTies(ctx, in, communities); err != nil {
		return err
	}
	subjects := slices.Clone(communities)
	var sharing []*finding.Reasoning
	for i, reasoning := range reasonings {
		if pair, shares := reasoning.Pair(in.Graph); shares {
			subjects = append(subjects, pair)
			sharing = append(sharing, &reasonings[i])
		}
	}
	if err := s.readEvidence(ctx, in, subjects); err != nil {
		return err
	}
	copy(communities, subjects)
	for i, pair := range subjects[len(communities):] {
		if len(pair.Evidence) > 0 {
			sharing[i].Shared = pair.Evidence[0].Title()
		}
	}
	return nil
}

// detailTies gives the communities' ties their directions, types and times.
func (s scope) detailTies(ctx context.Context, in input, communities []finding.Finding) error {
	if in.source == nil {
		return nil
	}
	start := time.Now()
	records, err := finding.Neo4jTies(ctx, in.source, communities, s.Settings.TimeProperty != "")
	s.seconds.Load += secondsSince(start)
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err != nil {
		s.log.Warn().Msg("the ties have no directions or times: " + err.Error())
		return nil
	}
	for i := range communities {
		communities[i].Detail(records)
	}
	return nil
}

func (s scope) readEvidence(ctx context.Context, in input, subjects []finding.Finding) error {
	if _, wanted := hyperedgeNames(s.Settings); !wanted || len(subjects) == 0 {
		return nil
	}
	start := time.Now()
	named, err := interruptible(ctx, func() ([][]finding.Evidence, error) { return s.namedHyperedges(ctx, in, subjects) })
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err != nil {
		s.log.Warn().Msg("the communities have no evidence: " + err.Error())
	}
	for i := range named {
		subjects[i].Explain(named[i])
	}
	s.seconds.Load += secondsSince(start)
	return nil
}

// namedHyperedges asks the database, or reads the file a second time.
func (s scope) namedHyperedges(ctx context.Context, in input, subjects []finding.Finding) ([][]finding.Evidence, error) {
	if in.source != nil {
		return finding.Neo4jEvidence(ctx, in.source, subjects)
	}
	named, err := finding.FileEvidence(ctx, FileSource(s.Settings, s.Stdin), Rules(s.Settings), subjects)
	if errors.Is(err, finding.ErrReadOnce) {
		if in.Index.Rank() > 2 {
			s.log.Info().Msg(err.Error())
		}
		return nil, nil
	}
	return named, err
}
