package job

import (
	"context"
	"slices"

	"densejob/core"
	"densejob/finding"
	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/review"
	"densejob/loader"
	"densejob/store"
)

// A past is what a scope remembers, laid over the graph that was loaded. A nil past is
// that of a file: nothing is remembered, and nothing decided.
type past struct {
	store.Recollection
	memory     *review.Memory
	graph      *loader.Graph
	remembered map[hypergraph.Node]bool
}

func (r *scopeRun) recall(ctx context.Context, db *graphdb.DB) error {
	recollection, err := store.Recall(ctx, db, r.claim(r.scope), r.Settings.NodeLabels, r.Settings.NodeKeys)
	if err != nil {
		return err
	}
	r.past = &past{Recollection: recollection, memory: review.NewMemory(recollection.Communities), graph: r.graph, remembered: map[hypergraph.Node]bool{}}
	for _, g := range recollection.Communities {
		for _, v := range nodesOf(r.graph, slices.Concat(g.Members, g.Decided)) {
			r.past.remembered[v] = true
		}
	}
	return nil
}

// nodesOf returns the nodes of those keys that the graph has.
func nodesOf(g *loader.Graph, keys []string) (nodes []hypergraph.Node) {
	for _, key := range keys {
		if v, found := g.Find(key); found {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

func keysOf(g *loader.Graph, nodes []hypergraph.Node) (keys []string) {
	for _, v := range nodes {
		keys = append(keys, g.Key(v))
	}
	return keys
}

// touches reports whether a set has a member that the job remembers.
func (p *past) touches(members []hypergraph.Node) bool {
	return p != nil && slices.ContainsFunc(members, func(v hypergraph.Node) bool { return p.remembered[v] })
}

func (p *past) rule(members []hypergraph.Node) review.Ruling {
	if !p.touches(members) {
		return review.Ruling{}
	}
	return p.memory.Rule(keysOf(p.graph, members))
}

// steer makes the search start from the remembered groups, and spend no slot on decided ones.
func (p *past) steer(options *core.Options) {
	if p == nil || len(options.Contains) > 0 {
		return
	}
	options.Exempt = func(members []hypergraph.Node) bool { return p.rule(members).TakesNoSlot() }
	for _, g := range p.Communities {
		if options.Algorithm == core.Best && (g.Standing != review.Superseded || g.Decision != "") {
			options.Starts = append(options.Starts, nodesOf(p.graph, g.Members))
		}
	}
}

// decided returns the nodes that decisions of one kind cover.
func (p *past) decided(decision finding.Review) (nodes []hypergraph.Node) {
	if p == nil {
		return nil
	}
	for _, g := range p.Communities {
		if g.Decision == decision {
			nodes = append(nodes, nodesOf(p.graph, g.Decided)...)
		}
	}
	return nodes
}

// choose takes from all groups those to list: the first --top that are news, and any confirmed one.
func (r *scopeRun) choose() {
	groups, slots := slices.Concat(r.searched.Communities, r.searched.Beyond), r.Settings.Search.Top
	ranked := len(r.searched.Communities)
	r.sortByRisk(groups[:ranked])
	r.found, r.unlisted, r.outcome.Dismissed, r.outcome.More = nil, nil, 0, r.searched.More
	for i, c := range groups {
		switch ruling := r.past.rule(c.Members); {
		case ruling.Followed:
			r.found = append(r.found, c)
			continue
		case ruling.Review == finding.Dismissed:
			r.outcome.Dismissed++
		case r.model != nil && r.model.Group(c.Members).AllKnown:
		case slots > 0 && i < ranked:
			r.found, slots = append(r.found, c), slots-1
			continue
		default:
			r.outcome.More = true
		}
		if r.past.touches(c.Members) {
			r.unlisted = append(r.unlisted, keysOf(r.graph, c.Members))
		}
	}
}

// compareWithPast says what is new, and gives the ids that publishing would. Publishing
// compares again, with the decisions that were made in the meantime.
func (r *scopeRun) compareWithPast() {
	if r.past == nil {
		for i, f := range r.communities {
			r.communities[i].ID = store.FirstID(r.scope, f.Members)
		}
		return
	}
	var candidates []review.Candidate
	for _, f := range r.communities {
		candidates = append(candidates, review.Candidate{Keys: f.Members, Listed: true})
	}
	for _, keys := range r.unlisted {
		candidates = append(candidates, review.Candidate{Keys: keys})
	}
	plan := r.past.memory.Plan(candidates, r.isPartial())
	r.outcome.Ended = plan.Ended
	for i := range r.communities {
		f, verdict := &r.communities[i], &plan.Verdicts[i]
		if f.News = &verdict.News; verdict.Same >= 0 {
			f.ID = r.past.Communities[verdict.Same].ID
		} else {
			f.ID = r.past.NewID(r.scope, f.Members)
		}
	}
	before := map[string]bool{}
	for _, key := range r.past.Suspects {
		before[key] = true
	}
	for i, s := range r.suspects {
		r.suspects[i].New = new(!before[s.Key])
	}
}

// isPartial reports whether the run has not looked for every remembered group.
func (r *scopeRun) isPartial() bool { return len(r.Settings.Contains) > 0 || r.outcome.CutShort }
