package store

import (
	"strings"

	"densejob/core"
	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/measure"
)

// contestedProperties are the job's own only on a community that has rankedBy. One
// without it was written by a release that did not know them, so an analyst may
// have used these plain words for notes.
var contestedProperties = []string{"lift", "surprise", "significant", "evidence", "reweight"}

// setNotesAside renames such notes on the communities that are about to be
// written again, so that lift becomes userLift.
func setNotesAside(tx *graphdb.Tx, communities []string) error {
	var moves []string
	for _, name := range contestedProperties {
		aside := "c.user" + strings.ToUpper(name[:1]) + name[1:]
		moves = append(moves, aside+" = coalesce(c."+name+", "+aside+")")
	}
	return tx.Exec(`MATCH (c) WHERE elementId(c) IN $communities WITH c SKIP 0 WHERE c.rankedBy IS NULL
		SET `+strings.Join(moves, ", "), graphdb.Params{"communities": communities})
}

// scoreProperties says how a community was rated, and why. It holds null for what
// does not apply, which removes what an earlier run stored.
func (r Result) scoreProperties(c finding.Finding) graphdb.Params {
	properties := graphdb.Params{"rankedBy": string(r.Score), "reweight": orNull(r.Reweight)}
	for _, m := range measure.List {
		if m.Property != "" {
			properties[m.Property] = m.Of(c)
		}
	}
	// A property cannot hold a list of maps.
	var names, kinds []string
	var weights []float64
	var sizes, inside []int
	for _, e := range c.Evidence {
		names, kinds, weights = append(names, e.Name), append(kinds, e.Kind), append(weights, e.Weight)
		sizes, inside = append(sizes, e.Size), append(inside, e.Inside)
	}
	properties["evidence"], properties["evidenceKinds"], properties["evidenceWeights"] = orNull(names), orNull(kinds), orNull(weights)
	properties["evidenceSizes"], properties["evidenceInside"] = orNull(sizes), orNull(inside)
	return properties
}

// runScores sums up the communities' scores for their run.
func (r Result) runScores() graphdb.Params {
	properties, significant := graphdb.Params{"rankedBy": string(r.Score)}, 0
	for _, c := range r.Findings {
		if c.Verdict != nil && c.Significant {
			significant++
		}
	}
	if r.Score == core.Surprise {
		properties["significantCommunities"] = significant
	}
	if len(r.Findings) > 0 {
		if properties["bestValue"] = r.Findings[0].Value; r.Findings[0].Verdict != nil {
			properties["bestSurprise"] = r.Findings[0].Surprise
		}
	}
	return properties
}

// orNull turns an empty list into null, so that no property is stored for it.
func orNull[T any](list []T) *[]T {
	if len(list) == 0 {
		return nil
	}
	return &list
}
