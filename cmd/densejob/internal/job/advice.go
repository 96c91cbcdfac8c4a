package job

import (
	"fmt"
	"slices"

	"densejob/core"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/links"
)

// advise logs what the user should know about a scope's result.
func (s scope) advise(in input, p past, found solution) {
	search, h := s.Settings.Search, in.Index
	if found.hierarchy != nil {
		s.adviseOnDivision(in, found)
		return
	}
	s.adviseOnLearning(found.learning(in, p))
	if found.searched.CutShort {
		s.log.Warn().Msg("--time-limit ended the search early; a longer one may find better communities")
	}
	if len(found.listed) == 0 && h.Edges() > 0 {
		s.explainNone(in, found)
	}
	if h.Edges() > 1 && !overlaps(h) {
		s.log.Warn().Msg("no two different hyperedges share a member, so a community is just one hyperedge and the result says little; " +
			"group the nodes that several hyperedges have in common, or select more kinds of link")
	}
	if s.Settings.NodeKey == "" && p.hasDecisions() {
		s.log.Warn().Msg("decisions need --node-key: without it, a member whose properties change is taken for another node, " +
			"and a dismissed group may return as new")
	}
	if search.Score == core.Surprise {
		s.adviseOnSurprise(found)
	} else if len(found.listed) > 0 && len(search.Reweight) == 0 {
		s.adviseOnValue(h, found.listed[0])
	}
	if count := len(found.searched.Communities); search.ExactSize && count > 0 && count < search.Top && !found.searched.CutShort {
		s.log.Warn().Msgf("found only %d of the %d communities that --top asks for, since the other nodes hold no set of exactly %d members "+
			"that is connected and has a value; drop --exact-size to list smaller ones", count, search.Top, search.K)
	}
	padded := slices.IndexFunc(found.listed, func(c core.Community) bool { return c.DenserPart > 0 })
	if padded >= 0 && !search.Trim && !search.ExactSize {
		c := found.listed[padded]
		s.log.Info().Msgf("%d of the %d members of community %d are much denser than the whole; --trim cuts each community to its densest part",
			c.DenserPart, len(c.Members), padded+1)
	}
}

// adviseOnValue says when the best set by value is probably not what the user meant.
func (s scope) adviseOnValue(h *hypergraph.Index, best core.Community) {
	var whole, shared float64
	for e, pins := range links.Touched(h, best.Members) {
		if len(pins) > 1 {
			shared += h.Weight(e)
		}
		if len(pins) == len(h.Members(e)) {
			whole += h.Weight(e)
		}
	}
	const smallPart, ordinaryLift = 4, 1.5
	switch {
	case s.Settings.Search.Objective == core.Whole && smallPart*whole < shared:
		s.sayOnce(fmt.Sprintf("the best community's value counts only the hyperedges that hold nothing but its members, which weigh %.6g of the %.6g "+
			"that its members share; --reweight pairs finds the members that occur together most often", whole, shared))
	case best.Lift < ordinaryLift && len(best.Members) < h.Nodes()/2 && areHubs(h, best.Members):
		s.sayOnce("the best community is just the nodes with the most links, and chance would tie those together about as much; " +
			"--reweight hubs or --score surprise finds groups that belong together")
	}
}

// areHubs reports whether most members are among the best-linked nodes, of which it takes twice as many as there are members.
func areHubs(h *hypergraph.Index, members []hypergraph.Node) bool {
	degrees := make([]int, len(members))
	for i, v := range members {
		degrees[i] = len(h.Incident(v))
	}
	slices.Sort(degrees)
	busier := 0
	for v := range hypergraph.Node(h.Nodes()) { //nolint:gosec // An index numbers its nodes in 32 bits.
		if len(h.Incident(v)) >= degrees[len(degrees)/4] {
			busier++
		}
	}
	return busier <= 2*len(members)
}

func (s scope) adviseOnLearning(learning *finding.Learning) {
	switch {
	case learning == nil || learning.Informative:
	case learning.Cases == 0 && s.id.Partitioned:
		s.log.Info().Msg("the partition has no known case, so its communities are ranked by surprise, and it has no suspects")
	default:
		s.log.Warn().Msg(learning.Summary())
	}
}

func (s scope) adviseOnSurprise(found solution) {
	listed, k := found.listed, s.Settings.Search.K
	if cut, first := countAtLimit(listed); cut > 0 {
		s.log.Warn().Msgf("--k %d cuts %d of the communities short, from rank %d on, so they lack members and may rank too low; try --k %d",
			k, cut, first+1, max(found.searched.LargerK, 2*k))
	}
	if found.searched.RequiredApart {
		s.log.Warn().Msg("--contains names nodes of different groups, which this community only ties together; " +
			"its core is one of them, and `densejob explain KEY` finds each node's own")
	}
	if len(listed) == 0 || len(s.Settings.Contains) > 0 || found.ranksByRisk() {
		return
	}
	passes := func(c core.Community) bool { return c.Significant }
	fails := func(c core.Community) bool { return !c.Significant }
	ranked := found.searched.Communities
	next := slices.Concat(ranked[min(len(listed), len(ranked)):], found.searched.Beyond)
	isClustered := len(listed) >= manyGroups
	if len(next) > 0 && !found.options.Brief {
		isClustered = next[0].Significant
	}
	switch {
	case !slices.ContainsFunc(listed, passes):
		s.sayOnce("chance could explain every listed group. Try other links or another model (`densejob init` lists them), " +
			"no --weight, a --where for a shorter time, --known if you have cases, or --score value for the heaviest groups")
	case !slices.ContainsFunc(listed, fails) && isClustered:
		s.sayOnce("every listed group is significant: the data is clustered, so the order of the groups matters more than that flag")
	}
}

// countAtLimit counts the communities that k has cut short, and gives the position of the first.
func countAtLimit(communities []core.Community) (count, first int) {
	for i, c := range slices.Backward(communities) {
		if c.AtLimit {
			count++
			first = i
		}
	}
	return count, first
}

// From manyGroups on, a list in which all are significant is more than a few rings.
const manyGroups = 5

func (s scope) sayOnce(advice string) {
	if !s.said[advice] {
		s.said[advice] = true
		s.Console.Log.Info().Msg(advice)
	}
}

// explainNone says why an input with hyperedges gave no community.
func (s scope) explainNone(in input, found solution) {
	const worthless = "no set within the constraints has a positive value"
	switch search := s.Settings.Search; {
	case found.choice.Dismissed > 0 || found.model != nil && len(found.searched.Communities) > 0 && !search.SignificantOnly:
		s.log.Info().Msg("every group that was found is dismissed or already known")
	case search.SignificantOnly:
		// This is the answer that a scheduled job hopes for, so it is no warning.
		s.log.Info().Msg("no community is significant: chance explains every group that was found")
	case search.Score == core.Surprise:
		s.log.Info().Msg("no group within the constraints was found to exceed chance; --score value finds the heaviest sets")
	case search.Objective == core.Whole && in.Index.Rank() > search.K:
		s.log.Warn().Msg(worthless + "; a hyperedge counts only if it fits whole, so raise --k or try --objective pairs")
	default:
		s.log.Warn().Msg(worthless)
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
