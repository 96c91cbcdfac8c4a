package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/store"
)

// Explain prints why the node with a key is in a community, or in none. It only reads.
func (j *Job) Explain(ctx context.Context, key string) error {
	if err := j.prepare(ctx); err != nil {
		return err
	}
	settings := j.Settings
	settings.DryRun, settings.AllowEmpty = true, true
	settings.Contains, settings.Search.Contains = nil, nil
	var db *graphdb.DB
	if settings.Input == "" {
		var err error
		db, err = j.open(ctx)
		if err != nil {
			return err
		}
		defer db.Close()
	}
	scopes, err := j.scopesOf(ctx, key)
	if err != nil {
		return err
	}
	document := report.Explanation{Job: settings.Job, Key: key}
	for _, id := range scopes {
		answer, err := j.newScope(db, id).explain(ctx, key)
		if err != nil {
			return err
		}
		if id.Partitioned && answer.Status != report.Absent {
			answer.Partition = &id.Partition
		}
		document.Answers = append(document.Answers, answer)
	}
	return report.WriteExplanation(j.Stdout, settings.Output, document)
}

// scopesOf returns the scopes in which a node may have the key, and at least one.
func (j *Job) scopesOf(ctx context.Context, key string) (scopes []store.Scope, err error) {
	if j.Settings.PartitionBy == "" {
		return []store.Scope{{Job: j.Settings.Job}}, nil
	}
	partitions, err := j.selection.PartitionsOf(ctx, key)
	if len(partitions) == 0 {
		partitions = []string{""}
	}
	for _, name := range partitions {
		scopes = append(scopes, store.Scope{Job: j.Settings.Job, Partition: name, Partitioned: true})
	}
	return scopes, err
}

// explain answers for one scope. A published community that holds the node comes first.
// Otherwise the answer is what a run would make of the node now.
func (s scope) explain(ctx context.Context, key string) (report.Answer, error) {
	in, err := s.load(ctx)
	if err != nil {
		return report.Answer{}, err
	}
	p, err := s.recall(ctx, in)
	if err != nil {
		return report.Answer{}, err
	}
	answer, isPublished := p.explain(key)
	v, isInInput := in.Find(key)
	switch {
	case !isPublished && !isInInput:
		answer, err = s.explainAbsence(ctx, key)
	case !isPublished && slices.Contains(in.excluded, v):
		answer = report.Answer{Status: report.Absent, Cause: "exclude", Reason: "--exclude leaves it out"}
	case isInInput && (!isPublished || s.Settings.Learn):
		answer, err = s.explainBySolving(ctx, in, p, v, answer)
	}
	if err == nil && s.db != nil {
		answer.History, err = store.History(ctx, s.db, s.id, key)
	}
	if err != nil || answer.Group == nil || !isInInput {
		return answer, err
	}
	return s.withLinks(ctx, in, v, answer)
}

// explain answers with the listed community that holds a key, or else with a dismissed one.
func (p past) explain(key string) (answer report.Answer, found bool) {
	for _, g := range p.stored.Communities {
		switch {
		case g.Standing == review.Listed && slices.Contains(g.Members, key):
			answer = report.Answer{Status: report.Member, Reason: fmt.Sprintf("it is in community %d of the job's current result", g.Rank)}
			answer.Group = &report.Group{
				ID: g.ID, Rank: g.Rank, Members: review.PlainKeys(g.Members), Review: cmp.Or(g.Review, g.Decision), Ancestors: g.Ancestors,
			}
		case g.Decision == finding.Dismissed && slices.Contains(g.Decided, key):
			answer = report.Answer{Status: report.Dismissed, Reason: "its group is not listed, because analysts have dismissed it"}
			answer.Group = &report.Group{ID: g.ID, Members: review.PlainKeys(g.Decided), Review: g.Decision}
		default:
			continue
		}
		if core, isKnown := p.stored.CoreMembers[g.ID]; isKnown {
			answer.Core = new(slices.Contains(core, key))
		}
		if answer.Status == report.Member {
			break
		}
	}
	return answer, answer.Group != nil
}

func (s scope) explainAbsence(ctx context.Context, key string) (report.Answer, error) {
	if s.db == nil {
		return report.Answer{Status: report.Absent, Cause: "no_such_node", Reason: "no hyperedge of two or more members holds it; " + s.keyAdvice()}, nil
	}
	absence, err := s.selection.WhyAbsent(ctx, s.id.Partition, key, Rules(s.Settings))
	return report.Answer{Status: report.Absent, Cause: absence.Reason, Reason: absence.Text}, err
}

// explainBySolving does what a run would. It adds the node's risk to the answer, and finds the node a group if the answer has none.
func (s scope) explainBySolving(ctx context.Context, in input, p past, v hypergraph.Node, answer report.Answer) (report.Answer, error) {
	found, err := s.solve(ctx, in, p)
	if err == nil && answer.Group == nil {
		answer, err = s.explainGroup(ctx, in, p, found, v)
	}
	if err != nil || found.model == nil {
		return answer, err
	}
	answer.Risk = new(found.model.Risk(v))
	answer.KnownCase = found.model.IsCase(v)
	if answer.KnownCase {
		answer.Reasons = []string{"it is a known case"}
		return answer, nil
	}
	reasoning := finding.Reasoning{Explanation: found.model.Explain(v), Node: v}
	answer.Reasons = reasoning.Reasons(in.Key)
	return answer, nil
}

// explainGroup answers with the group that a run would list the node in, or else with the best group around it.
func (s scope) explainGroup(ctx context.Context, in input, p past, found solution, v hypergraph.Node) (report.Answer, error) {
	holdsNode := func(c core.Community) bool { return slices.Contains(c.Members, v) }
	if at := slices.IndexFunc(found.listed, holdsNode); at >= 0 {
		planned := p.plan(found, s.lists(in, p, found)).Matches[at].Next
		answer := s.answerWith(in, found.listed[at], v)
		answer.Group.ID, answer.Group.Rank, answer.Group.Ancestors = planned.ID, at+1, planned.Ancestors
		answer.Status, answer.Reason = report.Member, fmt.Sprintf("it is in community %d", at+1)
		if s.db != nil {
			answer.Status, answer.Cause = report.Unlisted, "not_yet"
			answer.Reason = fmt.Sprintf("it is in no published community, but a run now would list it in community %d", at+1)
		}
		return answer, nil
	}
	var best core.Result
	var err error
	others := slices.Concat(found.searched.Communities, found.searched.Beyond)
	if at := slices.IndexFunc(others, holdsNode); at >= 0 {
		best, err = found.inFull(ctx, in, others[at:at+1])
	} else {
		best, err = s.searchAround(ctx, in, v)
	}
	if err != nil && !errors.Is(err, core.ErrInfeasible) {
		return report.Answer{}, err
	}
	if len(best.Communities) == 0 {
		return report.Answer{Status: report.Unlisted, Cause: "no_group", Reason: "no group that meets the constraints holds it"}, nil
	}
	answer := s.answerWith(in, best.Communities[0], v)
	answer.Cause, answer.Reason = s.whyUnlisted(in, p, found, best.Communities[0])
	return answer, nil
}

func (s scope) searchAround(ctx context.Context, in input, v hypergraph.Node) (core.Result, error) {
	options, err := s.options(in)
	if err != nil {
		return core.Result{}, err
	}
	options.Contains = []hypergraph.Node{v}
	options.Top, options.SignificantOnly, options.Algorithm = 1, false, core.Best
	return interruptible(ctx, func() (core.Result, error) { return core.Solve(ctx, in.Index, options) })
}

func (s scope) answerWith(in input, c core.Community, v hypergraph.Node) report.Answer {
	answer := report.Answer{Status: report.Unlisted, Group: &report.Group{Members: in.keysOf(c.Members), Value: &c.Value}}
	if s.Settings.Search.Score == core.Surprise {
		answer.Group.Surprise, answer.Group.Significant = &c.Surprise, &c.Significant
	}
	if c.Core != nil {
		answer.Core = new(slices.Contains(c.Core, v))
	}
	return answer
}

func (s scope) whyUnlisted(in input, p past, found solution, c core.Community) (cause, reason string) {
	for rank, listed := range found.listed {
		shared := slices.DeleteFunc(slices.Clone(c.Members), func(v hypergraph.Node) bool { return !slices.Contains(listed.Members, v) })
		if 3*len(shared) >= len(c.Members) {
			return "overlap", fmt.Sprintf("its best group takes %d members from community %d, which is better without it or has no room within --k", len(shared), rank+1)
		}
	}
	search := s.Settings.Search
	switch {
	case p.Outcome(in.keysOf(c.Members)).Review == finding.Dismissed:
		return "dismissed", "its best group is one that analysts have dismissed"
	case found.model != nil && found.model.Group(c.Members).AllKnown:
		return "all_known", "all members of its group are known cases, so the group is no news"
	case search.Score == core.Surprise && (c.Surprise <= 0 || search.SignificantOnly && !c.Significant):
		return "chance", "chance explains its best group"
	case search.Score == core.Surprise && len(c.Members) < cmp.Or(search.MinSize, 3):
		return "too_small", "its best group has too few members"
	case found.ranksByRisk():
		return "below_top", fmt.Sprintf("by risk, its best group ranks below --top %d", search.Top)
	}
	return "below_top", fmt.Sprintf("its best group ranks below --top %d", search.Top)
}
