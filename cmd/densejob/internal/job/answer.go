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
	s := j.Settings
	s.DryRun, s.AllowEmpty, s.Contains, s.Search.Contains = true, true, nil, nil
	var db *graphdb.DB
	scopes := []store.Scope{{Job: s.Job}}
	if s.Input == "" {
		var err error
		if db, err = j.open(ctx); err != nil {
			return err
		}
		defer db.Close()
		if scopes, err = j.scopesOf(ctx, key); err != nil {
			return err
		}
	}
	document := report.Explanation{Job: s.Job, Key: key}
	for _, scope := range scopes {
		r := j.newScopeRun(scope)
		answer, err := r.answer(ctx, db, key)
		if err != nil {
			return err
		}
		if scope.Partitioned && answer.Status != report.Absent {
			answer.Partition = &scope.Partition
		}
		document.Answers = append(document.Answers, answer)
	}
	return report.WriteExplanation(j.Stdout, s.Output, document)
}

// scopesOf returns the scopes in which a node may have the key, and at least one.
func (j *Job) scopesOf(ctx context.Context, key string) (scopes []store.Scope, err error) {
	if j.Settings.PartitionBy == "" {
		return []store.Scope{{Job: j.Settings.Job}}, nil
	}
	names, err := j.selection.PartitionsOf(ctx, key)
	if len(names) == 0 {
		names = []string{""}
	}
	for _, name := range names {
		scopes = append(scopes, store.Scope{Job: j.Settings.Job, Partition: name, Partitioned: true})
	}
	return scopes, err
}

func (r *scopeRun) answer(ctx context.Context, db *graphdb.DB, key string) (a report.Answer, err error) {
	if db == nil {
		err = r.loadFile(ctx)
	} else if err = r.loadFromDatabase(ctx, db); err == nil {
		a.History, err = store.History(ctx, db, r.scope, key)
	}
	if err != nil {
		return a, err
	}
	v, inInput := r.graph.Find(key)
	stored, isStored := r.past.holder(key)
	switch {
	case isStored:
		a.Status, a.Reason = report.Member, fmt.Sprintf("it is in community %d of the job's current result", stored.Rank)
		if stored.Standing != review.Listed {
			a.Status, a.Reason = report.Dismissed, "its group is not listed, because analysts have dismissed it"
		}
		a.Group = &report.Group{ID: stored.ID, Members: plainKeys(stored.Members), Review: stored.Decision}
		if stored.Standing == review.Listed {
			a.Group.Rank, a.Group.Review = stored.Rank, cmp.Or(stored.Review, stored.Decision)
		}
		if core, known := r.past.CoreMembers[stored.ID]; known {
			a.Core = new(slices.Contains(core, key))
		}
	case !inInput:
		return a, r.explainAbsence(ctx, key, &a)
	case slices.Contains(r.excludedNodes, v):
		a.Status, a.Cause, a.Reason = report.Absent, "exclude", "--exclude leaves it out"
		return a, nil
	default:
		if err := r.explainBySearch(ctx, v, &a); err != nil {
			return a, err
		}
	}
	if a.Group == nil || !inInput {
		return a, nil
	}
	return a, r.addTies(ctx, db, v, &a)
}

func plainKeys(keys []string) (plain []string) {
	for _, key := range keys {
		plain = append(plain, review.Plain(key))
	}
	return plain
}

// holder returns the listed community that holds a key, or else a dismissed one.
func (p *past) holder(key string) (holder store.Remembered, found bool) {
	for i := 0; p != nil && i < len(p.Communities); i++ {
		if g := p.Communities[i]; slices.Contains(g.Members, key) && g.Standing == review.Listed {
			return g, true
		} else if g.Decision == finding.Dismissed && slices.Contains(g.Decided, key) {
			holder, found = g, true
			holder.Members = g.Decided // it may have been larger while it was reopened
		}
	}
	return holder, found
}

func (r *scopeRun) explainAbsence(ctx context.Context, key string, a *report.Answer) error {
	a.Status, a.Cause, a.Reason = report.Absent, "no_such_node", "no hyperedge of two or more members holds it; "+r.keyAdvice()
	if r.source == nil {
		return nil
	}
	absence, err := r.selection.WhyAbsent(ctx, r.scope.Partition, key, Rules(r.Settings))
	a.Cause, a.Reason = absence.Reason, absence.Text
	return err
}

// explainBySearch does what a run would, and if that lists no group with the node, seeks the best one around it.
func (r *scopeRun) explainBySearch(ctx context.Context, v hypergraph.Node, a *report.Answer) error {
	if err := r.solve(ctx); err != nil {
		return err
	}
	if r.model != nil {
		a.Risk, a.KnownCase = new(r.model.Risk(v)), r.model.IsCase(v)
	}
	holds := func(c core.Community) bool { return slices.Contains(c.Members, v) }
	if at := slices.IndexFunc(r.found, holds); at >= 0 {
		r.setGroup(a, r.found[at], v)
		a.Status, a.Group.ID, a.Group.Rank = report.Member, r.communities[at].ID, at+1
		if a.Reason = fmt.Sprintf("it is in community %d", at+1); r.past != nil {
			a.Status, a.Cause, a.Reason = report.Unlisted, "not_yet", fmt.Sprintf("it is in no published community, but a run now would list it in community %d", at+1)
		}
		return nil
	}
	others := slices.Concat(r.searched.Communities, r.searched.Beyond)
	if at := slices.IndexFunc(others, holds); at >= 0 {
		own, err := r.inFull(ctx, others[at:at+1])
		if err != nil {
			return err
		}
		r.setGroup(a, own.Communities[0], v)
		a.Cause, a.Reason = r.whyUnlisted(own.Communities[0])
		return nil
	}
	options, err := r.options()
	if err != nil {
		return err
	}
	options.Contains, options.Top, options.SignificantOnly, options.Algorithm = []hypergraph.Node{v}, 1, false, core.Best
	around, err := interruptible(ctx, func() (core.Result, error) { return core.Solve(ctx, r.graph.Index, options) })
	if a.Status, a.Cause, a.Reason = report.Unlisted, "no_group", "no group that meets the constraints holds it"; len(around.Communities) > 0 {
		r.setGroup(a, around.Communities[0], v)
		a.Cause, a.Reason = r.whyUnlisted(around.Communities[0])
	}
	if errors.Is(err, core.ErrInfeasible) {
		return nil
	}
	return err
}

func (r *scopeRun) setGroup(a *report.Answer, c core.Community, v hypergraph.Node) {
	a.Status, a.Group = report.Unlisted, &report.Group{Members: keysOf(r.graph, c.Members), Value: &c.Value}
	if r.Settings.Search.Score == core.Surprise {
		a.Group.Surprise, a.Group.Significant, a.Core = &c.Surprise, &c.Significant, new(slices.Contains(c.Core, v))
	}
}

func (r *scopeRun) whyUnlisted(c core.Community) (cause, reason string) {
	for rank, listed := range r.found {
		shared := slices.DeleteFunc(slices.Clone(c.Members), func(v hypergraph.Node) bool { return !slices.Contains(listed.Members, v) })
		if 3*len(shared) >= len(c.Members) {
			return "overlap", fmt.Sprintf("its best group takes %d members from community %d, which is better without it or has no room within --k", len(shared), rank+1)
		}
	}
	switch search := r.Settings.Search; {
	case r.past.rule(c.Members).Review == finding.Dismissed:
		return "dismissed", "its best group is one that analysts have dismissed"
	case r.model != nil && r.model.Group(c.Members).AllKnown:
		return "all_known", "all members of its group are known cases, so the group is no news"
	case search.Score == core.Surprise && (c.Surprise <= 0 || search.SignificantOnly && !c.Significant):
		return "chance", "chance explains its best group"
	case search.Score == core.Surprise && len(c.Members) < cmp.Or(search.MinSize, 3):
		return "too_small", "its best group has too few members"
	case r.model != nil && r.model.Check.Informative:
		return "below_top", fmt.Sprintf("by risk, its best group ranks below --top %d", r.Settings.Search.Top)
	}
	return "below_top", fmt.Sprintf("its best group ranks below --top %d", r.Settings.Search.Top)
}
