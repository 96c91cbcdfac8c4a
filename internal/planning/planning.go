// Package planning connects findings with the review. A dry run and a run that publishes
// both use it, so they give the same ids and say the same about what is new.
package planning

import (
	"slices"
	"time"

	"densejob/finding"
	"densejob/internal/review"
)

// Lists holds all that a run lists.
type Lists struct {
	Communities []finding.Finding
	// Parents holds the coarser communities. Before a plan is applied, their ids are only
	// the names by which the communities' Ancestors and other parents refer to them.
	Parents  []finding.Parent
	Suspects []finding.Suspect
}

// Plan compares the lists with a memory. f gives the rest of what the run has found.
func (l Lists) Plan(memory *review.Memory, f review.Findings) review.Plan {
	number := l.parentNumbers()
	f.Hierarchy.Parents = len(l.Parents)
	for _, c := range l.Communities {
		f.Listed = append(f.Listed, c.Members)
		if f.EveryNode {
			ancestors := make([]int, len(c.Ancestors))
			for level, id := range c.Ancestors {
				ancestors[level] = number[id]
			}
			f.Hierarchy.Ancestors = append(f.Hierarchy.Ancestors, ancestors)
		}
	}
	for _, s := range l.Suspects {
		f.Suspects = append(f.Suspects, s.Key)
	}
	return memory.Plan(f)
}

func (l Lists) parentNumbers() map[string]int {
	number := make(map[string]int, len(l.Parents))
	for i, p := range l.Parents {
		number[p.ID] = i
	}
	return number
}

// With returns new lists with the ids, ranks and news of a plan. They lack the communities
// that are dismissed, and the suspects that have been judged.
func (l Lists) With(plan review.Plan) Lists {
	planned := Lists{Communities: make([]finding.Finding, 0, len(l.Communities)), Parents: slices.Clone(l.Parents), Suspects: l.Suspects[:0:0]}
	for i, c := range l.Communities {
		if match := &plan.Matches[i]; match.Next.Standing == review.Listed {
			c.ID, c.Rank, c.Ancestors, c.PendingSince, c.News = match.Next.ID, match.Next.Rank, match.Next.Ancestors, match.Next.PendingSince, &match.News
			planned.Communities = append(planned.Communities, c)
		}
	}
	number := l.parentNumbers()
	for i := range planned.Parents {
		p := &planned.Parents[i]
		p.ID, p.Change = plan.Parents[i].ID, plan.Parents[i].Change
		if p.Parent != "" {
			p.Parent = plan.Parents[number[p.Parent]].ID
		}
	}
	communityOf := planned.communitiesOf(l.Suspects)
	for i, s := range l.Suspects {
		if match := &plan.Suspects[i]; match.Listed {
			s.Rank, s.New, s.PendingSince, s.Community = len(planned.Suspects)+1, &match.New, match.PendingSince, communityOf[s.Key]
			planned.Suspects = append(planned.Suspects, s)
		}
	}
	return planned
}

// WithoutNews removes all that compares the lists with earlier runs. A run on a file has none.
func (l Lists) WithoutNews() Lists {
	for i := range l.Communities {
		l.Communities[i].News = nil
		l.Communities[i].PendingSince = time.Time{}
	}
	for i := range l.Parents {
		l.Parents[i].Change = ""
	}
	for i := range l.Suspects {
		l.Suspects[i].New = nil
		l.Suspects[i].PendingSince = time.Time{}
	}
	return l
}

// communitiesOf returns, by key, the id of the best community that holds each suspect.
func (l Lists) communitiesOf(suspects []finding.Suspect) map[string]string {
	communityOf := map[string]string{}
	for _, s := range suspects {
		communityOf[s.Key] = ""
	}
	for i := 0; i < len(l.Communities) && len(suspects) > 0; i++ {
		for _, key := range l.Communities[i].Members {
			if id, isSuspect := communityOf[key]; isSuspect && id == "" {
				communityOf[key] = l.Communities[i].ID
			}
		}
	}
	return communityOf
}
