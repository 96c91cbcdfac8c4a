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
	if search.Score == core.Surprise {
		r.adviseOnSurprise()
	}
	padded := slices.IndexFunc(r.found, func(c core.Community) bool { return c.DenserPart > 0 })
	if padded >= 0 && !search.Trim && !search.ExactSize {
		c := r.found[padded]
		r.log.Info().Msgf("%d of the %d members of community %d are much denser than the whole; --trim cuts each community to its densest part",
			c.DenserPart, len(c.Members), padded+1)
	}
}

func (r *scopeRun) adviseOnSurprise() {
	if cut := slices.IndexFunc(r.found, func(c core.Community) bool { return c.AtLimit }); cut >= 0 {
		k, whole := r.Settings.Search.K, func(c core.Community) bool { return !c.AtLimit }
		r.log.Warn().Msgf("--k %d cuts %d of the communities short, from rank %d on, so they lack members and may rank too low; try --k %d",
			k, len(slices.DeleteFunc(slices.Clone(r.found), whole)), cut+1, max(r.searched.LargerK, 2*k))
	}
	if r.searched.RequiredApart {
		r.log.Warn().Msg("--contains names nodes of different groups, which this community only ties together; " +
			"its core is one of them, and `densejob explain KEY` finds each node's own")
	}
	passes := func(c core.Community) bool { return c.Significant }
	fails := func(c core.Community) bool { return !c.Significant }
	switch next := slices.Concat(r.searched.Communities[min(len(r.found), len(r.searched.Communities)):], r.searched.Beyond); {
	case len(r.found) == 0 || len(r.Settings.Contains) > 0 || r.model != nil && r.model.Check.Informative:
	case !slices.ContainsFunc(r.found, passes):
		r.sayOnce("chance could explain every listed group. Try other links or another model (`densejob init` lists them), " +
			"no --weight, a --where for a shorter time, --known if you have cases, or --score value for the heaviest groups")
	case !slices.ContainsFunc(r.found, fails) && (len(next) > 0 && passes(next[0]) || len(next) == 0 && len(r.found) >= manyGroups):
		r.sayOnce("every listed group is significant: the data is clustered, so the order of the groups matters more than that flag")
	}
}

// From manyGroups on, a list in which all are significant is more than a few rings.
const manyGroups = 5

func (r *scopeRun) sayOnce(advice string) {
	if !r.said[advice] {
		r.said[advice] = true
		r.Console.Log.Info().Msg(advice)
	}
}

// explainNone says why an input with hyperedges gave no community.
func (r *scopeRun) explainNone() {
	const worthless = "no set within the constraints has a positive value"
	switch search := r.Settings.Search; {
	case r.outcome.Dismissed > 0 || r.model != nil && len(r.searched.Communities) > 0:
		r.log.Info().Msg("every group that was found is dismissed or already known")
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
