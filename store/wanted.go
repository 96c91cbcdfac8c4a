package store

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/planning"
	"densejob/internal/review"
	"densejob/store/internal/stored"
	"densejob/store/internal/write"
)

// wanted is what the database should hold once the result is published.
type wanted struct {
	communities []write.Target
	parents     []write.Parent
	suspects    []write.Suspect
}

// makePlan asks the review for a plan, and returns what follows from it.
func (p *publication) makePlan() wanted {
	r := p.result
	memory := review.NewMemory(p.writer.State.Remembered(), r.Cases)
	lists := planning.Lists{Communities: r.Findings, Parents: r.Parents, Suspects: r.Suspects}
	p.plan = lists.Plan(memory, review.Findings{Unlisted: r.Unlisted, Partial: r.Partial, EveryNode: r.EveryNode, Now: p.writer.Now})
	p.planned = lists.With(p.plan)
	return wanted{p.wantedCommunities(memory), p.wantedParents(), p.wantedSuspects()}
}

func (p *publication) wantedCommunities(memory *review.Memory) []write.Target {
	targets := make([]write.Target, 0, len(p.planned.Communities))
	hasID := map[string]bool{} // The members that a better community holds.
	for i := range p.plan.Matches {
		match := &p.plan.Matches[i]
		if match.Next.Standing != review.Listed {
			continue
		}
		f := &p.planned.Communities[len(targets)]
		t := write.Target{
			Match: match, Members: f.Refs, Label: p.result.label(f.Rank), Details: membershipDetails(f),
			Version:    fmt.Sprintln(f.Rank, f.Size, f.Value, f.Ancestors, f.Change, f.Continues, f.Review, f.PendingSince.Unix(), match.Next.Decision, f.DisplayName),
			Properties: func() graphdb.Params { return p.communityProperties(f, match, memory) },
		}
		if p.result.Property != "" && !p.result.EveryNode {
			t.Outranked = map[int]bool{}
			for m, key := range f.Members {
				t.Outranked[m] = hasID[key]
				hasID[key] = true
			}
		}
		targets = append(targets, t)
	}
	return targets
}

func membershipDetails(f *finding.Finding) (details []stored.Details) {
	for m, contribution := range f.Contributions {
		d := stored.Details{Contribution: contribution, HasContribution: true}
		if f.Verdict != nil && f.Core != nil {
			d.IsCore, d.HasCore = slices.Contains(f.Core, f.Members[m]), true
		}
		details = append(details, d)
	}
	return details
}

// communityProperties returns all properties but the members' keys and the record of a decision, which the writer adds.
func (p *publication) communityProperties(f *finding.Finding, match *review.Match, memory *review.Memory) graphdb.Params {
	r, next := &p.result, match.Next
	properties := r.scoreProperties(*f)
	maps.Copy(properties, p.commonProperties())
	maps.Copy(properties, graphdb.Params{
		"id": f.ID, "rank": f.Rank, "joined": len(f.Joined), "left": len(f.Left), "continues": f.Continues,
		"firstSeen": next.FirstSeen, "lastSeen": next.LastSeen,
		"reviewReason": stored.Optional(f.Reason), "writeProperty": stored.Optional(r.Property),
		"displayName": stored.Optional(f.DisplayName), "namedKeys": stored.OrNull(f.Named),
	})
	write.SetPending(properties, next.PendingSince)
	if match.Change != review.New {
		properties["joinedKeys"], properties["leftKeys"] = stored.OrNull(f.Joined), stored.OrNull(f.Left)
		properties["joinedNames"], properties["leftNames"] = r.names(f.Joined), r.names(f.Left)
	}
	if r.EveryNode {
		properties["ancestors"], properties["lastChanged"] = next.Ancestors, next.LastChanged
	} else if cases := memory.Judged(f.Members, review.Confirmed); cases != nil || f.Suspicion != nil {
		properties["caseKeys"] = append([]string{}, cases...)
	}
	if f.Sharing != nil && !f.FirstAt.IsZero() {
		properties["firstAt"], properties["lastAt"] = f.FirstAt, f.LastAt
	}
	properties["clearedKeys"] = stored.OrNull(f.Cleared)
	if !p.naming.Keyed() {
		var stamps []string
		for _, ref := range f.Refs {
			stamps = append(stamps, p.naming.Stamp(ref))
		}
		properties["memberStamps"] = stamps
	}
	return properties
}

// commonProperties returns the properties that communities and suspects have alike.
func (p *publication) commonProperties() graphdb.Params {
	properties := p.claim.scope().With(stored.NamingProperties(p.naming))
	properties["runId"], properties["partitionBy"] = p.claim.RunID, stored.Optional(p.claim.PartitionBy)
	return properties
}

func (p *publication) wantedParents() (parents []write.Parent) {
	for _, parent := range p.planned.Parents {
		parents = append(parents, write.Parent{ID: parent.ID, Named: parent.Named, Description: stored.Description{
			Level: parent.Level, Size: parent.Size, DisplayName: parent.DisplayName, Change: string(parent.Change), PartOf: parent.Parent,
		}})
	}
	return parents
}

func (p *publication) wantedSuspects() (suspects []write.Suspect) {
	for i, match := range p.plan.Suspects {
		if !match.Listed {
			continue
		}
		s, properties := p.planned.Suspects[len(suspects)], p.commonProperties()
		maps.Copy(properties, graphdb.Params{
			"rank": s.Rank, "key": s.Key, "risk": s.Risk, "new": match.New, "firstSeen": match.FirstSeen, "pendingSince": match.PendingSince,
			"community": stored.Optional(s.Community), "reasons": stored.OrNull(s.Reasons), "cases": stored.OrNull(s.Cases), "namedKeys": stored.OrNull(s.Named),
		})
		if !p.naming.Keyed() {
			properties["stamp"] = p.naming.Stamp(s.Ref)
		}
		suspects = append(suspects, write.Suspect{Ref: &p.result.Suspects[i].Ref, Properties: properties})
	}
	return suspects
}

func (w wanted) unlocatedSuspects() (refs []*graphdb.NodeRef) {
	for _, s := range w.suspects {
		if s.Ref.IDHint == 0 {
			refs = append(refs, s.Ref)
		}
	}
	return refs
}

func (p *publication) runProperties(finished time.Time) graphdb.Params {
	published := p.result
	published.Findings, published.Suspects = p.planned.Communities, p.planned.Suspects
	input, properties := published.Input, published.runScores()
	maps.Copy(properties, graphdb.Params{
		"startedAt": p.started, "finishedAt": finished, "settings": published.Settings, "cutShort": published.CutShort,
		"communities": len(published.Findings), "nodes": input.Nodes, "hyperedges": input.Hyperedges, "pins": input.Pins,
		"rank": input.Rank, "merged": input.Merged, "skipped": input.Skipped,
	})
	return properties
}
