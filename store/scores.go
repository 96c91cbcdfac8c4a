package store

import (
	"encoding/json"

	"densejob/core"
	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/measure"
	"densejob/store/internal/stored"
)

// scoreProperties says how a community was rated, and why. It holds null for what does not apply.
func (r Result) scoreProperties(c finding.Finding) graphdb.Params {
	properties := graphdb.Params{"rankedBy": string(r.Score), "reweight": stored.OrNull(r.Reweight)}
	for _, m := range measure.List {
		if m.Property != "" {
			properties[m.Property] = m.Of(c)
		}
	}
	if c.Verdict != nil {
		properties["coreKeys"] = stored.OrNull(c.Core)
	}
	if c.Suspicion != nil {
		properties["reasons"] = stored.OrNull(c.Reasons)
	}
	// A property cannot hold a list of maps.
	var names, kinds []string
	var weights []float64
	var sizes, inside []int
	for _, e := range c.Evidence {
		names, kinds, weights = append(names, e.Name), append(kinds, e.Kind), append(weights, e.Weight)
		sizes, inside = append(sizes, e.Size), append(inside, e.Inside)
	}
	properties["evidence"], properties["evidenceKinds"], properties["evidenceWeights"] = stored.OrNull(names), stored.OrNull(kinds), stored.OrNull(weights)
	properties["evidenceSizes"], properties["evidenceInside"] = stored.OrNull(sizes), stored.OrNull(inside)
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
	if r.Learning != nil {
		model, _ := json.Marshal(r.Learning) // it holds only finite numbers and text
		properties["knownCases"], properties["informative"], properties["learning"] = r.Learning.Cases, r.Learning.Informative, string(model)
		properties["suspects"] = len(r.Suspects)
	}
	return properties
}
