package discover

import (
	"context"
	"fmt"
	"slices"
	"time"

	"densejob/core"
	"densejob/internal/graphdb"
	"densejob/loader"
)

// The schema cannot tell whether a candidate holds any groups, so the best few are tried.
const (
	mostTrials = 4
	// trialPins is the most pins that a trial reads. Of a larger candidate it reads the hyperedges with the lowest ids.
	trialPins = 200_000
	trialTime = 4 * time.Second
	// A candidate moves ahead of the schema's favourite only if its best group is clearLead times as surprising.
	clearLead = 2
)

// putStrongestFirst tries the first candidates, and moves the one with the strongest groups to the top.
func (s *survey) putStrongestFirst(ctx context.Context, ranked []Candidate) {
	tried := 0
	for tried < min(len(ranked), mostTrials) && ranked[tried].tier <= manyToMany {
		tried++
	}
	if tried < 2 {
		return
	}
	strengths := make([]float64, tried)
	for i := range strengths {
		var err error
		strengths[i], err = s.try(ctx, ranked[i])
		if err != nil && i == 0 {
			return // Without a result for the favourite, nothing can be said to beat it.
		}
		ranked[i].isByChance = err == nil && strengths[i] == 0
	}
	if best := slices.Index(strengths, slices.Max(strengths)); strengths[best] > clearLead*strengths[0] {
		winner := ranked[best]
		copy(ranked[1:], ranked[:best])
		ranked[0] = winner
	}
}

// try returns the surprise of a candidate's best significant group, or 0 if it has none.
func (s *survey) try(ctx context.Context, c Candidate) (float64, error) {
	ctx, cancel := context.WithTimeout(ctx, trialTime)
	defer cancel()
	source := loader.Neo4jSource{NodeLabels: c.nodeLabels(), Relationships: c.Relationships, HyperedgeLabels: c.HyperedgeLabels}
	if c.Pins > trialPins {
		var err error
		source.Where, err = s.sampleOf(ctx, c)
		if err != nil {
			return 0, err
		}
	}
	graph, err := loader.Neo4j(ctx, s.db, source, loader.Rules{})
	if err != nil {
		return 0, err
	}
	found, err := core.Solve(ctx, graph.Index, core.Options{
		K: startingK, Top: 1, Score: core.Surprise, SignificantOnly: true, Effort: core.Fast, Unshared: graph.Skipped["too_small"],
	})
	if err != nil || len(found.Communities) == 0 {
		return 0, err
	}
	return found.Communities[0].Surprise, nil
}

// sampleOf returns a condition that keeps about trialPins of a candidate's pins. Records that were
// created together lie together, so this keeps more of their groups than a random sample would.
func (s *survey) sampleOf(ctx context.Context, c Candidate) (string, error) {
	variable, match := "r", "()-[r"+graphdb.AnyOf(c.Relationships...)+"]->()"
	if c.HyperedgeLabels != nil {
		variable, match = "h", "(h"+graphdb.AnyOf(c.HyperedgeLabels...)+")"
	}
	last, err := count(ctx, s.db, fmt.Sprintf("MATCH %s WITH id(%s) AS id LIMIT %d RETURN max(id)", match, variable, 1+c.Hyperedges*trialPins/c.Pins))
	return fmt.Sprintf("id(%s) <= %d", variable, last), err
}
