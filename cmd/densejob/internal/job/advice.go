package job

import (
	"fmt"
	"slices"

	"densejob/core"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/loader"
)

// advise logs what the user should know about a scope's result.
func (r *scopeRun) advise() {
	search := r.Settings.Search
	if r.outcome.CutShort {
		r.log.Warn().Msg("--time-limit ended the search early; a longer one may find better communities")
	}
	if h := r.graph.Index; len(r.found) == 0 && h.Edges() > 0 {
		r.explainNone()
	}
	if h := r.graph.Index; h.Edges() > 1 && !overlaps(h) {
		r.log.Warn().Msg("no two different hyperedges share a member, so a community is just one hyperedge and the result says little; " +
			"group the nodes that several hyperedges have in common, or select more kinds of link")
	}
	r.warnOfNoBackground()
	padded := slices.IndexFunc(r.found, func(c core.Community) bool { return c.DenserPart > 0 })
	if padded >= 0 && !search.Trim && !search.ExactSize {
		c := r.found[padded]
		r.log.Info().Msgf("%d of the %d members of community %d are much denser than the whole; --trim cuts each community to its densest part",
			c.DenserPart, len(c.Members), padded+1)
	}
}

// A surprise needs a background. Fewer than fewNodes nodes, in an input of which most
// identifiers were skipped for having one holder, may well be one ring and nothing else.
const fewNodes = 200

func (r *scopeRun) warnOfNoBackground() {
	h, unshared := r.graph.Index, r.graph.Skipped["too_small"]
	if r.Settings.Search.Score == core.Surprise && h.Edges() > 0 && h.Nodes() < fewNodes && unshared > h.Edges() &&
		!slices.ContainsFunc(r.found, func(c core.Community) bool { return c.Significant }) {
		r.log.Warn().Msgf("only %d nodes share a hyperedge, and surprise compares them with each other alone, not with the holders of "+
			"the %d unshared ones; so a lone ring is not significant, and --score value would show it", h.Nodes(), unshared)
	}
}

// explainNone says why an input with hyperedges gave no community.
func (r *scopeRun) explainNone() {
	const worthless = "no set within the constraints has a positive value"
	switch search := r.Settings.Search; {
	case search.SignificantOnly:
		// This is the answer that a scheduled job hopes for, so it is no warning.
		r.log.Info().Msg("no community is significant: chance explains every group that was found")
	case search.Score == core.Surprise:
		r.log.Info().Msg("no group within the constraints was found to exceed chance; --score value finds the heaviest sets")
	case search.Objective == core.Whole && r.graph.Index.Rank() > search.K:
		r.log.Warn().Msg(worthless + "; a hyperedge counts only if it fits whole, so raise --k or try --objective pairs")
	default:
		r.log.Warn().Msg(worthless)
	}
}

// overlaps reports whether some node is in two hyperedges.
func overlaps(h *hypergraph.Index) bool {
	for v := range hypergraph.Node(h.Nodes()) { //nolint:gosec // an index numbers its nodes in 32 bits
		if len(h.Incident(v)) > 1 {
			return true
		}
	}
	return false
}

// checkElementIDs refuses to solve a query's rows if no member could be published
// because the query returns keys and nothing says which property holds them.
func (r *scopeRun) checkElementIDs(source *loader.Neo4jGraph) error {
	s, nodes := r.Settings, source.Index.Nodes()
	if s.NodeKey != "" || s.DryRun || nodes == 0 {
		return nil
	}
	for v := range hypergraph.Node(nodes) { //nolint:gosec // an index numbers its nodes in 32 bits
		if source.Ref(v).Fingerprint != 0 { // the load saw this node
			return nil
		}
	}
	return fault.Mark(fault.ErrSettings, fmt.Errorf("the members from --query, such as %.60q, are not element ids of the selected nodes; "+
		"give the property that holds them as --node-key, or --dry-run to only print", source.Key(0)))
}

func (r *scopeRun) warnOfMissingNames() {
	named := func(c finding.Finding) bool { return !slices.Equal(c.Names, c.Members) }
	if s := r.Settings; s.DisplayProperty != s.NodeKey && len(r.communities) > 0 && !slices.ContainsFunc(r.communities, named) {
		r.log.Warn().Msgf("--display-property: no member has a %q other than its key, so the keys are shown", s.DisplayProperty)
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
	if s := j.Settings; len(s.NodeLabels) > 1 || len(s.NodeKeys) > 1 {
		return "write Label:key if there are several labels, and join the parts of a composite key with |"
	}
	return "keys are text and must match exactly"
}
