package job

import (
	"context"
	"slices"
	"time"

	"densejob/cmd/densejob/internal/report"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/planning"
	"densejob/internal/review"
)

// A description is the lists of a run as people read them. They have no ids yet.
type description struct {
	planning.Lists
	names names
}

// describe gives the listed groups their keys, evidence, names and reasons, and lists the suspects.
func (s scope) describe(ctx context.Context, in input, p past, found solution) (description, error) {
	d := description{Lists: s.lists(in, p, found)}
	var reasonings []finding.Reasoning
	d.Suspects, reasonings = s.suspects(in, found)
	if err := s.addEvidence(ctx, in, s.shown(d.Communities), reasonings); err != nil {
		return description{}, err
	}
	var err error
	d.names, err = s.readNames(ctx, in, p, found, d.Lists, reasonings)
	if err != nil {
		return description{}, err
	}
	d.names.giveToSuspects(in, d.Suspects, reasonings)
	d.names.giveToCommunities(in, found, d.Lists)
	return d, nil
}

// lists describes the listed groups and their parents, as far as the graph alone can.
func (s scope) lists(in input, p past, found solution) planning.Lists {
	if found.hierarchy != nil {
		return found.hierarchy.lists(in, found.listed, s.Settings.Search.Top)
	}
	communities := finding.Describe(in.Graph, s.Settings.Search.Score, found.listed)
	for i := range communities {
		f := &communities[i]
		f.Cases = p.Judged(f.Members, review.Confirmed)
		f.Cleared = p.Judged(f.Members, review.Dismissed)
		if found.model == nil {
			continue
		}
		rating := found.model.Group(f.Nodes)
		f.Suspicion = &finding.Suspicion{Risk: rating.Risk, Known: rating.Known, Unrated: rating.AllKnown}
		f.Cases = in.keysOf(casesAmong(found, f.Nodes))
	}
	return planning.Lists{Communities: communities}
}

func casesAmong(found solution, nodes []hypergraph.Node) []hypergraph.Node {
	return slices.DeleteFunc(slices.Clone(nodes), func(v hypergraph.Node) bool { return !found.model.IsCase(v) })
}

// shown returns the communities that the table and the report show. Only they get evidence.
func (s scope) shown(communities []finding.Finding) []finding.Finding {
	if s.Settings.All {
		return communities[:min(len(communities), s.Settings.Search.Top)]
	}
	return communities
}

// mostExplained is how many suspects get their reasons.
const mostExplained = 1000

// suspects lists the nodes of highest risk, and explains the first of them.
func (s scope) suspects(in input, found solution) ([]finding.Suspect, []finding.Reasoning) {
	if found.model == nil {
		return nil, nil
	}
	suspects := []finding.Suspect{}
	var reasonings []finding.Reasoning
	for _, v := range found.model.Suspects(s.Settings.Suspects) {
		suspects = append(suspects, finding.Suspect{Rank: len(suspects) + 1, Key: in.Key(v), Risk: found.model.Risk(v), Node: v})
		if len(suspects) <= mostExplained {
			reasonings = append(reasonings, finding.Reasoning{Explanation: found.model.Explain(v), Node: v})
		}
	}
	return suspects, reasonings
}

// plan asks the review for the ids and the news that publishing would give now.
func (p past) plan(found solution, lists planning.Lists) review.Plan {
	memory := p.Memory
	if memory == nil {
		memory = review.NewMemory(p.stored.State, nil)
	}
	return lists.Plan(memory, review.Findings{
		Unlisted: found.choice.Unlisted, Partial: found.isPartial(), EveryNode: found.hierarchy != nil, Now: time.Now().UTC(),
	})
}

// preview returns the result of a run that publishes nothing.
func (s scope) preview(in input, p past, found solution, d description) result {
	plan := p.plan(found, d.Lists)
	r := result{s.outcome(in, p, found), d.With(plan)}
	if s.db == nil {
		r.Lists = r.WithoutNews()
	} else {
		r.Ended, r.Merged = plan.Ended, plan.Merged
	}
	return s.finish(r, d.names)
}

func (s scope) outcome(in input, p past, found solution) report.Outcome {
	outcome := report.Outcome{
		Input: in.counts(), Known: found.learning(in, p), CutShort: found.searched.CutShort, PaperRatio: found.searched.RatioApplies,
		More: found.searched.More || found.choice.More, Dismissed: found.choice.Dismissed,
	}
	if found.hierarchy != nil {
		outcome.Levels = found.hierarchy.summary()
	}
	return outcome
}

// finish completes a result whose ids and news are final.
func (s scope) finish(r result, known names) result {
	r.Seconds = *s.seconds
	if s.Settings.All {
		r.Outcome.Parents = append([]finding.Parent{}, r.Lists.Parents...)
	}
	for i := range r.Communities {
		f := &r.Communities[i]
		if f.News != nil {
			f.JoinedNames, f.LeftNames = known.ofAll(f.Joined), known.ofAll(f.Left)
		}
		if s.Settings.Report == "" {
			f.Links = nil // Only the report draws them, and they would add up over the partitions.
		}
	}
	return r
}
