package job

import (
	"cmp"
	"context"
	"slices"

	"densejob/core"
	"densejob/core/risk"
	"densejob/finding"
	"densejob/hypergraph"
)

// lesson returns what the scope can learn from, but for its groups. It is empty unless the run learns.
func (r *scopeRun) lesson() (in risk.Input) {
	if !r.Settings.Learn {
		return in
	}
	r.outcome.Known = new(finding.Learning)
	in.Cases, in.Classes = slices.Concat(r.knownNodes, r.past.decided(finding.Confirmed)), r.graph.Classes()
	if r.source != nil {
		var marked []hypergraph.Node
		marked, r.outcome.Known.Missing = r.source.Known()
		in.Cases, in.Classes = append(in.Cases, marked...), r.source.Classes()
	}
	distinct := func(nodes []hypergraph.Node) []hypergraph.Node {
		return slices.Compact(slices.Sorted(slices.Values(nodes)))
	}
	in.Cases, in.Harmless = distinct(in.Cases), distinct(r.past.decided(finding.Dismissed))
	r.outcome.Known.Cases, r.outcome.Known.Harmless = len(in.Cases), len(in.Harmless)
	return in
}

func (r *scopeRun) learn(ctx context.Context, in risk.Input) (err error) {
	if !r.Settings.Learn {
		return nil
	}
	in.Groups, in.Workers = r.searched.Communities, r.Settings.Search.Workers
	if r.model, err = interruptible(ctx, func() (*risk.Model, error) { return risk.Learn(ctx, r.graph.Index, in) }); err != nil {
		return err
	}
	known := r.outcome.Known
	known.Check, known.Weights = r.model.Check, r.model.Weights
	switch {
	case known.Cases == 0 && r.scope.Partitioned:
		r.log.Info().Msg("the partition has no known case, so its communities are ranked by surprise, and it has no suspects")
	case !known.Informative:
		r.log.Warn().Msg(known.Summary())
	}
	return nil
}

// sortByRisk leaves the order of the score unless the model has passed its check.
func (r *scopeRun) sortByRisk(groups []core.Community) {
	if r.model == nil || !r.model.Check.Informative {
		return
	}
	type rated struct {
		risk  float64
		group *core.Community
	}
	order, unsorted := make([]rated, len(groups)), slices.Clone(groups)
	for i := range unsorted {
		order[i] = rated{r.model.Group(unsorted[i].Members).Risk, &unsorted[i]}
	}
	slices.SortStableFunc(order, func(a, b rated) int { return cmp.Compare(b.risk, a.risk) })
	for i, o := range order {
		groups[i] = *o.group
	}
}

func (r *scopeRun) rateCommunities() {
	for i := 0; i < len(r.communities) && r.model != nil; i++ {
		rating := r.model.Group(r.communities[i].Nodes)
		r.communities[i].Suspicion = &finding.Suspicion{Risk: rating.Risk, Known: rating.Known}
	}
}

// mostExplained is how many suspects get their reasons.
const mostExplained = 1000

func (r *scopeRun) listSuspects() {
	if r.suspects, r.reasonings = nil, nil; r.model == nil {
		return
	}
	r.suspects = []finding.Suspect{}
	excluded := r.excludedNodes
	for _, v := range r.model.Suspects(min(r.Settings.Suspects, r.graph.Index.Nodes()) + len(excluded)) {
		if len(r.suspects) == r.Settings.Suspects || slices.Contains(excluded, v) {
			continue
		}
		if r.suspects = append(r.suspects, finding.Suspect{Rank: len(r.suspects) + 1, Key: r.graph.Key(v), Risk: r.model.Risk(v), Node: v}); len(r.suspects) <= mostExplained {
			r.reasonings = append(r.reasonings, finding.Reasoning{Explanation: r.model.Explain(v), Node: v})
		}
	}
}

// giveReasons words the reasons of the suspects and the communities. It calls nodes what name does.
func (r *scopeRun) giveReasons(name func(hypergraph.Node) string) {
	for i, reasoning := range r.reasonings {
		cases, _ := reasoning.Mentioned()
		r.suspects[i].Reasons, r.suspects[i].Cases = reasoning.Reasons(name), keysOf(r.graph, cases)
	}
	for _, f := range r.communities {
		if f.Suspicion == nil {
			continue
		}
		var reasoning finding.Reasoning
		if v, found := r.model.Riskiest(f.Nodes); found {
			reasoning = finding.Reasoning{Explanation: r.model.Explain(v), Node: v}
		}
		f.Reasons = reasoning.GroupReasons(slices.DeleteFunc(slices.Clone(f.Nodes), func(v hypergraph.Node) bool { return !r.model.IsCase(v) }), name)
	}
}

// placeSuspects names each suspect's community, once the ids are final.
func (r *scopeRun) placeSuspects() {
	community := map[hypergraph.Node]string{}
	for _, f := range slices.Backward(r.communities) {
		for _, v := range f.Nodes {
			community[v] = f.ID
		}
	}
	for i, s := range r.suspects {
		r.suspects[i].Community = community[s.Node]
	}
}
