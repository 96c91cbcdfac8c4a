package job

import (
	"slices"

	"densejob/core"
)

// advise logs what the user should know about a scope's result.
func (r *scopeRun) advise() {
	search := r.Settings.Search
	if r.outcome.CutShort {
		r.log.Warn().Msg("--time-limit ended the search early; a longer one may find better communities")
	}
	if h := r.graph.Index; len(r.found) == 0 && h.Edges() > 0 {
		advice := "no set within the constraints has a positive value"
		if search.Objective == core.Whole && h.Rank() > search.K {
			advice += "; a hyperedge counts only if it fits whole, so raise --k or try --objective pairs"
		}
		r.log.Warn().Msg(advice)
	}
	padded := slices.IndexFunc(r.found, func(c core.Community) bool { return c.DenserPart > 0 })
	if padded >= 0 && !search.Trim && !search.ExactSize {
		c := r.found[padded]
		r.log.Info().Msgf("%d of the %d members of community %d are much denser than the whole; --trim cuts each community to its densest part",
			c.DenserPart, len(c.Members), padded+1)
	}
}

// warnOfUnusedExclusions only warns, because deleting a known hub must not fail a scheduled job.
func (j *Job) warnOfUnusedExclusions() {
	if j.Settings.Shard.Count > 1 {
		return // another shard may hold the node
	}
	for _, key := range j.Settings.Exclude {
		if !j.excluded[key] {
			j.Console.Log.Warn().Msgf("--exclude: no hyperedge of the input holds a node with the key %q; %s", key, j.keyAdvice())
		}
	}
}

func (j *Job) keyAdvice() string {
	if s := j.Settings; s.Input == "" && s.NodeKey == "" {
		return "without --node-key, keys are element ids"
	}
	return "keys are text and must match exactly"
}
