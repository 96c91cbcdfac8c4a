package job

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"densejob/cmd/densejob/internal/report"
	"densejob/core"
	"densejob/core/cluster"
	"densejob/finding"
	"densejob/internal/planning"
	"densejob/internal/review"
)

// A hierarchy is the levels of a run that gives every node a community.
type hierarchy struct{ cluster.Result }

// divide gives every node a community. The communities are ranked by surprise.
func (s scope) divide(ctx context.Context, in input, p past, found solution) (solution, error) {
	options := cluster.Options{Keep: found.next.repeats(p.last)}
	if goesOnFrom(p.last, found.next) {
		options.Start = p.levels(in)
	}
	found, err := s.partition(ctx, in, found, options)
	slices.SortFunc(found.listed, func(a, b core.Community) int {
		return cmp.Or(cmp.Compare(b.Surprise, a.Surprise), cmp.Compare(a.Members[0], b.Members[0]))
	})
	// Nodes that are alone come last, though their surprise is no lower than that of a weak group.
	slices.SortStableFunc(found.listed, func(a, b core.Community) int { return min(len(b.Members), 2) - min(len(a.Members), 2) })
	return found, err
}

// mostChange is by how much the pins may grow or shrink before a night starts afresh.
const mostChange = 1.25

// goesOnFrom reports whether the last result is a good start. It is not after a change of the
// settings, nor if one of the two nights has only a part of the data. Ids last in either case.
func goesOnFrom(last, now checkpoint) bool {
	isAlike := float64(max(last.Pins, now.Pins)) <= mostChange*float64(min(last.Pins, now.Pins))
	return isAlike && last.Selection == now.Selection && last.Method == now.Method
}

// levels returns the last result in the nodes of tonight's graph.
func (p past) levels(in input) []cluster.Level {
	var levels []cluster.Level
	numbers := map[string]int32{}
	for _, g := range p.stored.Communities {
		if g.Standing != review.Listed {
			continue
		}
		nodes := in.nodesOf(g.Members)
		for level, id := range append([]string{g.ID}, g.Ancestors...) {
			if level == len(levels) {
				levels = append(levels, cluster.Level{Of: slices.Repeat([]int32{cluster.None}, in.Index.Nodes())})
			}
			if _, isNumbered := numbers[id]; !isNumbered {
				numbers[id] = int32(len(numbers)) //nolint:gosec // There are fewer ids than an index may have nodes.
			}
			number := numbers[id]
			for _, v := range nodes {
				levels[level].Of[v] = number
			}
		}
	}
	return levels
}

// partition clusters the graph and measures the communities, which it leaves in any order.
func (s scope) partition(ctx context.Context, in input, found solution, options cluster.Options) (solution, error) {
	search := found.options
	options.K, options.Exclude, options.Seed, options.Workers = search.K, search.Exclude, search.Seed, search.Workers
	result, err := interruptible(ctx, func() (cluster.Result, error) { return cluster.Partition(ctx, in.Index, options) })
	if err != nil {
		return found, err
	}
	found.hierarchy = &hierarchy{result}
	sets := result.Levels[0].Members()
	found.listed, err = interruptible(ctx, func() ([]core.Community, error) { return core.Measure(ctx, in.Index, search, sets) })
	return found, err
}

// divideWithout leaves out the nodes that were excluded since the solution was found. The
// communities keep their order, so that the others need not be written again. If one falls
// apart, its largest part keeps its place, and the others go to the end.
func (s scope) divideWithout(ctx context.Context, in input, before solution) (solution, error) {
	found, err := s.partition(ctx, in, before, cluster.Options{Start: before.hierarchy.Levels, Keep: true})
	if err != nil {
		return found, err
	}
	earlier := before.hierarchy.Levels[0].Of
	place := make([]int, len(before.listed))
	for i, c := range before.listed {
		place[earlier[c.Members[0]]] = i
	}
	slices.SortStableFunc(found.listed, func(a, b core.Community) int { return len(b.Members) - len(a.Members) })
	ordered := make([]core.Community, len(before.listed))
	for _, c := range found.listed {
		if at := place[earlier[c.Members[0]]]; ordered[at].Members == nil {
			ordered[at] = c
		} else {
			ordered = append(ordered, c)
		}
	}
	found.listed = slices.DeleteFunc(ordered, func(c core.Community) bool { return c.Members == nil })
	return found, nil
}

func (h *hierarchy) summary() []report.Level {
	levels := make([]report.Level, len(h.Levels))
	for i, level := range h.Levels {
		levels[i] = report.Level{Communities: level.Communities, Modularity: level.Modularity}
	}
	return levels
}

// lists describes the communities and their parents. A parent's id is only its position so
// far. The coarsest level comes first, so that each parent precedes its children.
func (h *hierarchy) lists(in input, listed []core.Community, top int) planning.Lists {
	lists := planning.Lists{Communities: finding.DescribeAll(in.Graph, listed, top)}
	first := make([]int, len(h.Levels)) // It holds the position of each level's first parent.
	for level := len(h.Levels) - 1; level > 0; level-- {
		first[level] = len(lists.Parents)
		for range h.Levels[level].Communities {
			lists.Parents = append(lists.Parents, finding.Parent{ID: strconv.Itoa(len(lists.Parents)), Level: level})
		}
	}
	central := make([]finding.Finding, len(lists.Parents))
	for i := range lists.Communities {
		f := &lists.Communities[i]
		f.Ancestors = make([]string, len(h.Levels)-1)
		own := f.MostCentral()
		holder := ""
		for level := len(h.Levels) - 1; level > 0; level-- {
			at := first[level] + int(h.Levels[level].Of[f.Nodes[0]])
			parent := &lists.Parents[at]
			parent.Size += f.Size
			parent.Parent = holder
			holder = parent.ID
			f.Ancestors[level-1] = parent.ID
			central[at].Members = append(central[at].Members, own.Members...)
			central[at].Shared = append(central[at].Shared, own.Shared...)
		}
	}
	for i := range lists.Parents {
		lists.Parents[i].Named = central[i].MostCentral().Members
	}
	return lists
}

// adviseOnDivision logs what the user should know about communities for every node.
func (s scope) adviseOnDivision(in input, found solution) {
	if found.hierarchy.Saved < 0 && in.Index.Edges() > 0 {
		s.log.Warn().Msg("the links show little community structure: a random graph with the same degrees would fall into communities about as well. " +
			"Small dense groups may still be real, so look at those that are significant; more kinds of link, or a longer period, may show more")
	}
	if cut, _ := countAtLimit(found.listed); cut > 0 {
		s.log.Info().Msgf("%d of the %d communities have as many members as --k %d allows; the levels above show which of them belong together",
			cut, len(found.listed), s.Settings.Search.K)
	}
}
