package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"densejob/core"
	"densejob/core/risk"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/fault"
	"densejob/internal/review"
)

// A solution is the groups that a run has found, and those of them that it lists.
type solution struct {
	options  core.Options
	searched core.Result
	model    *risk.Model // It is nil unless the run learns.
	choice   review.Choice
	listed   []core.Community // They are in the order of their ranks.
	// hierarchy is nil unless every node has a community.
	hierarchy *hierarchy
	next      checkpoint
}

// solve finds the groups to list.
func (s scope) solve(ctx context.Context, in input, p past) (solution, error) {
	progress, end := s.phase("solve", "solving", "communities", &s.seconds.Solve)
	defer end()
	found := solution{next: s.newCheckpoint(in, p)}
	var err error
	found.options, err = s.options(in)
	if err != nil {
		return solution{}, err
	}
	if s.Settings.All {
		return s.divide(ctx, in, p, found)
	}
	found.options = s.steer(found.options, in, p, found.next)
	found.next.Starts = packSets(found.options.Starts)
	found.searched, err = s.search(ctx, in, found.options, progress)
	if err != nil {
		return solution{}, err
	}
	found.model, err = s.learn(ctx, in, p, found.searched.Communities)
	if err != nil {
		return solution{}, err
	}
	return s.choose(ctx, in, p, found)
}

// options returns the solver's options, with nodes in place of keys.
func (s scope) options(in input) (core.Options, error) {
	options := s.Settings.Search
	options.Unshared = in.Skipped["too_small"]
	options.Exclude = in.excluded
	for _, key := range s.Settings.Contains {
		v, found := in.Find(key)
		if !found {
			return options, fault.Mark(fault.ErrData, fmt.Errorf("--contains: no hyperedge of the input holds a node with the key %q; %s", key, s.keyAdvice()))
		}
		options.Contains = append(options.Contains, v)
	}
	return options, nil
}

// learnsFromAllGroups reports whether the run has cases to learn from. The search then
// finds all groups, so that no filter of the list can change the model.
func (s scope) learnsFromAllGroups(p past) bool { return s.Settings.Learn && len(p.cases) > 0 }

// steer makes the search start from the remembered groups, and spend no slot on decided ones.
func (s scope) steer(options core.Options, in input, p past, next checkpoint) core.Options {
	if s.learnsFromAllGroups(p) {
		options.Top, options.Brief, options.SignificantOnly = core.All, true, false
	}
	if len(options.Contains) > 0 {
		return options
	}
	if p.hasDecisions() {
		options.Exempt = func(members []hypergraph.Node) bool { return p.Outcome(in.keysOf(members)).TakesNoSlot() }
	}
	switch {
	case options.Algorithm != core.Best:
	case next.repeats(p.last):
		// Other starts could lead to other groups, and a rerun would then make news of its own.
		options.Starts = unpackSets(p.last.Starts)
	default:
		options.Starts = p.starts
	}
	return options
}

func (s scope) search(ctx context.Context, in input, options core.Options, progress func(done, total int64)) (core.Result, error) {
	options.Progress = func(found int) { progress(int64(found), int64(options.Top%core.All)) }
	searched, err := interruptible(ctx, func() (core.Result, error) { return core.Solve(ctx, in.Index, options) })
	isInfeasible := errors.Is(err, core.ErrInfeasible)
	switch {
	case isInfeasible && (s.id.Partitioned || in.Index.Edges() == 0):
		// One small tenant must not fail every run of the job.
		s.log.Warn().Msg(err.Error())
		return searched, nil
	case isInfeasible:
		return searched, fault.Mark(fault.ErrData, err)
	case errors.Is(err, core.ErrOptions):
		return searched, fault.Mark(fault.ErrSettings, err)
	}
	return searched, err
}

// learn fits the risk model. It returns nil unless the run learns.
func (s scope) learn(ctx context.Context, in input, p past, groups []core.Community) (*risk.Model, error) {
	if !s.Settings.Learn {
		return nil, nil //nolint:nilnil // A run without a model is no failure.
	}
	lesson := risk.Input{
		Groups: groups, Cases: p.cases, Harmless: p.harmless, Exclude: in.excluded, Classes: in.classes(), Workers: s.Settings.Search.Workers,
	}
	return interruptible(ctx, func() (*risk.Model, error) { return risk.Learn(ctx, in.Index, lesson) })
}

// learning says what the run knew, and what it made of that. It is nil unless the run learns.
func (found solution) learning(in input, p past) *finding.Learning {
	if found.model == nil {
		return nil
	}
	return &finding.Learning{
		Cases: len(p.cases), Harmless: len(p.harmless), Missing: in.unlinkedCases, Check: found.model.Check, Weights: found.model.Weights,
	}
}

func (found solution) ranksByRisk() bool { return found.model != nil && found.model.Check.Promising }

// choose ranks the groups, and asks the review which of them to list.
func (s scope) choose(ctx context.Context, in input, p past, found solution) (solution, error) {
	ranked, err := s.rank(ctx, in, p, found)
	if err != nil {
		return solution{}, err
	}
	groups := slices.Concat(ranked, found.searched.Beyond)
	candidates := make([]review.Group, len(groups))
	for i, c := range groups {
		candidates[i] = review.Group{Keys: in.keysOf(c.Members), Ranked: i < len(ranked)}
		candidates[i].AllKnown = found.model != nil && found.model.Group(c.Members).AllKnown
	}
	found.choice = p.Choose(candidates, s.Settings.Search.Top)
	var listed []core.Community
	for _, i := range found.choice.Listed {
		listed = append(listed, groups[i])
	}
	complete, err := found.inFull(ctx, in, listed)
	found.listed, found.searched.LargerK = complete.Communities, complete.LargerK
	return found, err
}

// rank returns the groups that may be listed, the best first. They keep the order of the
// score unless the risk model has passed its check.
func (s scope) rank(ctx context.Context, in input, p past, found solution) ([]core.Community, error) {
	groups := found.searched.Communities
	if s.Settings.Search.SignificantOnly && found.options.Brief {
		tested, err := found.inFull(ctx, in, groups)
		if err != nil {
			return nil, err
		}
		groups = slices.DeleteFunc(tested.Communities, func(c core.Community) bool {
			return !c.Significant && !p.Outcome(in.keysOf(c.Members)).TakesNoSlot()
		})
	}
	if !found.ranksByRisk() {
		return groups, nil
	}
	risks := make([]float64, len(groups))
	order := make([]int, len(groups))
	for i, c := range groups {
		risks[i] = found.model.Group(c.Members).Risk
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(risks[b], risks[a]) })
	ranked := make([]core.Community, len(groups))
	for place, i := range order {
		ranked[place] = groups[i]
	}
	return ranked, nil
}

// inFull completes some of the searched groups, which a run that learns lists only briefly.
func (found solution) inFull(ctx context.Context, in input, groups []core.Community) (core.Result, error) {
	if !found.options.Brief {
		return core.Result{Communities: groups, LargerK: found.searched.LargerK}, nil
	}
	return interruptible(ctx, func() (core.Result, error) { return core.Describe(ctx, in.Index, found.options, groups) })
}

// isPartial reports whether the run has not looked for every remembered group.
func (found solution) isPartial() bool {
	return len(found.options.Contains) > 0 || found.searched.CutShort
}
