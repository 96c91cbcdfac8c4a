package job

import (
	"context"
	"slices"
	"time"

	"densejob/hypergraph"
	"densejob/internal/review"
	"densejob/store"
)

// A past is what a scope remembers of its earlier runs. A file's past is empty.
type past struct {
	*review.Memory
	stored store.Recollection
	last   checkpoint // What the last complete run has left for this one.

	// The guidance of the review, in the nodes of tonight's graph.
	starts          [][]hypergraph.Node
	cases, harmless []hypergraph.Node
}

// recall reads what the scope remembers, and lays it over the graph.
func (s scope) recall(ctx context.Context, in input) (past, error) {
	p := past{stored: store.Recollection{State: review.State{Scope: review.Scope(s.id)}}}
	if s.db != nil {
		start := time.Now()
		var err error
		p.stored, err = store.Recall(ctx, s.db, s.claim(), s.Settings.NodeLabels, s.Settings.NodeKeys)
		if err != nil {
			return past{}, err
		}
		s.seconds.Load += secondsSince(start)
	}
	p.last = decodeCheckpoint(p.stored.Carried)
	if s.Settings.All { // Decisions have no effect then, and the review is first asked for the plan.
		return p, nil
	}
	p.Memory = review.NewMemory(p.stored.State, in.keysOf(in.known))
	guidance := p.Steer()
	for _, keys := range guidance.Starts {
		if start := in.nodesOf(keys); len(start) > 0 {
			p.starts = append(p.starts, distinct(start))
		}
	}
	p.cases = distinct(in.nodesOf(guidance.Cases))
	p.harmless = distinct(in.nodesOf(guidance.Harmless))
	return p, nil
}

// hasDecisions reports whether analysts have confirmed or dismissed one of the scope's communities.
func (p past) hasDecisions() bool {
	return slices.ContainsFunc(p.stored.State.Communities, func(g review.Remembered) bool { return g.Decision != "" })
}
