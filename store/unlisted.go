package store

import (
	"slices"
	"time"

	"densejob/finding"
	"densejob/internal/graphdb"
	"densejob/internal/review"
)

// A community that is no longer listed is remembered, so that it is no news when it returns.
// It is retired if it carries the user's data, and else dormant. A dormant one is deleted once
// no run has met it for memorySpan, or when mostDormant others were met more recently.
const (
	memorySpan  = 30 * 24 * time.Hour
	mostDormant = 10_000
)

// writeUnlisted records what became of the communities that this run does not list.
func (p *publication) writeUnlisted() error {
	var edits []edit
	var leaving, all []string
	for i, c := range p.old.communities {
		standing, g := p.plan.Standings[i], p.remembered[i]
		if standing == review.Listed {
			continue
		}
		properties := graphdb.Params{"standing": string(standing), "lastSeen": c.lastSeen}
		if c.Standing == review.Listed {
			leaving, properties["retiredAt"], properties["retiredFrom"] = append(leaving, c.node), p.now, graphdb.CommunityLabel
		}
		if p.plan.Found[i] || c.Standing == review.Listed || c.lastSeen.IsZero() {
			properties["lastSeen"] = p.now
		}
		if g.Decision != c.decidedAs || len(c.Decided) == 0 && g.Decision != "" { // its own keys, since it keeps its naming
			properties["reviewedAs"], properties["review"] = optional(string(g.Decision)), optional(string(g.Decision))
			if properties["reviewedKeys"] = c.Members; g.Decision == "" {
				properties["reviewedKeys"] = nil
			}
		} else if slices.ContainsFunc(p.plan.Verdicts, func(v review.Verdict) bool { return v.Same == i && v.Review == finding.Dismissed }) {
			properties["review"] = string(finding.Dismissed)
		}
		edits, all = append(edits, edit{c.sheet, properties}), append(all, c.node)
	}
	if err := forNodes(p.tx, leaving, unlink, nil); err != nil {
		return err
	}
	if err := p.setProperties(edits); err != nil {
		return err
	}
	return forNodes(p.tx, all, `WITH x, CASE WHEN `+hasUsersData("x")+` THEN 'DenseRetiredCommunity' ELSE 'DenseDormantCommunity' END AS label
		WHERE NOT label IN labels(x) REMOVE x:DenseCommunity:DenseRetiredCommunity:DenseDormantCommunity SET x:$(label)`, nil)
}

// forgetDormant deletes the dormant communities that are due. One that links a later
// community to an earlier one stays as long as both of those do.
func (p *publication) forgetDormant() error {
	var unlisted []predecessor
	for i, c := range p.old.communities {
		if p.plan.Standings[i] != review.Listed && !p.plan.Found[i] && c.Standing != review.Listed && !c.lastSeen.IsZero() {
			unlisted = append(unlisted, c)
		}
	}
	slices.SortStableFunc(unlisted, func(a, b predecessor) int { return b.lastSeen.Compare(a.lastSeen) })
	var due []string
	for i, c := range unlisted {
		if i >= mostDormant || p.now.Sub(c.lastSeen) > memorySpan {
			due = append(due, c.node)
		}
	}
	return forNodes(p.tx, due, `WITH x WHERE x:DenseDormantCommunity AND NOT (EXISTS { (x)-[:CONTINUES]->() } AND EXISTS { (x)<-[:CONTINUES]-() })
		DETACH DELETE x`, nil)
}
