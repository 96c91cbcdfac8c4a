package bysurprise

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"densejob/core/internal/leiden"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/ranking"
	"densejob/core/internal/reweight"
	"densejob/core/internal/search"
	"densejob/core/internal/seed"
	"densejob/hypergraph"
	"densejob/internal/parallel"
)

// The sources of candidates, besides the paper's algorithms.
const (
	byClustering     paper.Algorithm = "clustering"
	byLocalStructure paper.Algorithm = "local"
	byTabuSearch     paper.Algorithm = "search"
)

const (
	// A fine sweep takes about sweepCost units of work for each arc, and the paper's
	// pipeline paperCost for each pin. A coarse sweep runs whatever the budget is.
	sweepCost = 250
	paperCost = 1000
	// The count of triangles and 4-cycles gets localCost for each pin, and leastLocal more.
	localCost, leastLocal = 100, 20e6
	// mostSweeps is the number of sweeps, in different orders, beyond which they agree.
	mostSweeps = 2
	// A tiny input, with everyStartCost for each hyperedge, is climbed from all of them.
	everyStartCost = 2e6
	// A climb takes about leastClimbCost, and climbCost for each pin of its start.
	leastClimbCost, climbCost = 100_000, 2000
	// The climbs before the ranking get one part in earlyClimbsPart of the budget. Later ones mostly reach known peaks.
	earlyClimbsPart = 6
	// spareCandidates are kept from each source beyond two for each community wanted.
	spareCandidates = 32
)

// gather fills the pool from as many sources as the budget affords, and climbs from
// the most promising candidates at once. The others wait for their turn.
func (r *solver) gather(ctx context.Context) {
	if deadline, limited := ctx.Deadline(); limited && r.ShareTime {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)*2/3) // the rest is for the ranking
		defer cancel()
	}
	sources := r.sources(ctx)
	found := make([][]candidate, len(sources))
	parallel.Each(r.Workers, len(sources), func(i int) { found[i] = sources[i]() })
	all := slices.Concat(r.givenStarts(), slices.Concat(found...))
	if len(r.Problem.Required) > 1 && len(r.Communities) == 0 {
		r.RequiredApart = r.requiredApart(ctx, all)
	}
	if len(r.Problem.Required) > 0 {
		all = r.aroundRequired(ctx, all)
	}
	slices.SortFunc(all, func(a, b candidate) int { return cmp.Or(byPromise(a, b), cmp.Compare(a.source, b.source)) })
	all = slices.CompactFunc(all, func(a, b candidate) bool { return slices.Equal(a.Members, b.Members) })

	waiting := len(all)
	for units := r.Budget.Search / earlyClimbsPart; waiting > 0 && units > 0; waiting-- {
		units -= leastClimbCost
		for _, v := range all[waiting-1].Members {
			units -= climbCost * int64(len(r.Problem.H.Incident(v)))
		}
	}
	peaks := r.climbAll(ctx, all[waiting:])
	if len(r.Communities) == 0 {
		peaks = append(peaks, r.wanderFromBest(ctx, peaks)...)
	}
	if ctx.Err() != nil {
		r.CutShort, waiting = true, len(all)
	}
	r.pool.push(append(all[:waiting], peaks...)...)
	r.pool.push(r.givenStarts()...) // one that has climbed into a better group gets another turn
}

// givenStarts returns the caller's starts as candidates.
func (r *solver) givenStarts() (found []candidate) {
	for _, start := range r.Starts {
		if start = slices.DeleteFunc(slices.Clone(start), r.withdrawn); len(start) > 1 {
			found = append(found, r.candidate(start, ranking.Start))
		}
	}
	return found
}

// sources returns the tasks that find candidates, the longest first.
func (r *solver) sources(ctx context.Context) (tasks []func() []candidate) {
	fresh := r.Problem.OnFreshNodes()
	fresh.Required = nil
	arcs := leiden.CountArcs(r.Problem.H)
	fineSweeps := r.Budget.Search / (sweepCost * (arcs + int64(r.Problem.H.Nodes())))

	// At the first resolution chance gives one link to two nodes of mean strength.
	nodes := float64(r.Problem.H.Nodes())
	sweep := seed.Sweep{From: nodes * nodes / max(1, 2*r.score.Total), To: 1, Step: 2, Rounds: 4, Most: r.Problem.K, Seed: r.Seed}
	network := sync.OnceValue(func() seed.Network { return seed.NewNetwork(r.score, fresh, r.Workers) })
	if fineSweeps == 0 {
		network = func() seed.Network { return seed.LargeNetwork(r.score, fresh) }
		sweep.Step, sweep.EndWhenFull = 4, true
		sweep.From *= min(1, 2*r.score.Total/float64(arcs)) // what one pair in a hyperedge counts for, on average
		sweep.Workers = r.Workers
	}
	for i := range min(max(1, fineSweeps), mostSweeps) {
		own := sweep
		own.Seed += uint64(i) << 32
		tasks = append(tasks, func() []candidate { return r.clusters(ctx, network(), own) })
	}
	tasks = append(tasks, func() (found []candidate) {
		sets := seed.Local(ctx, fresh, min(r.Budget.Search/2, leastLocal+localCost*int64(r.Problem.H.Pins())), 1)
		for _, set := range sets {
			found = append(found, r.candidate(set, byLocalStructure))
		}
		return r.mostPromising(found)
	})
	if int64(r.Problem.H.Edges())*everyStartCost <= r.Budget.Search {
		tasks = append(tasks, r.hyperedges)
	}
	if int64(r.Problem.H.Pins()+r.Problem.H.Nodes())*paperCost <= r.Budget.Search {
		tasks = append(tasks, func() []candidate { return r.papersAnswer(ctx, fresh) })
	}
	return tasks
}

// clusters returns the best clusters at each resolution of a sweep.
func (r *solver) clusters(ctx context.Context, network seed.Network, sweep seed.Sweep) (found []candidate) {
	var rated []candidate
	seen := map[uint64]bool{} // most clusters outlast several resolutions
	sweep.Run(ctx, network, func(clusters []seed.Cluster) {
		rated = slices.Grow(rated[:0], len(clusters))
		for _, c := range clusters {
			rated = append(rated, candidate{Peak: search.Peak{Members: c.Members, Surprise: r.score.Surprise(c.Tally)}, source: byClustering})
		}
		best := r.mostPromising(rated)
		found = slices.Grow(found, len(best))
		for i, c := range best {
			key := fingerprint(c.Members)
			if seen[key] {
				continue
			}
			if seen[key] = true; len(best)-i <= r.Budget.ClimbedRanks {
				found = append(found, r.candidate(c.Members, byClustering))
			} else if len(c.Members) >= r.Problem.MinSize && c.Surprise > 0 { // The estimate will do.
				c.Members = slices.Clone(c.Members)
				found = append(found, c)
			}
		}
	})
	return found
}

// fingerprint hashes a set, in any order.
func fingerprint(set []model.Node) (sum uint64) {
	for _, v := range set {
		x := (uint64(v) + 1) * 0x9e3779b97f4a7c15
		sum += (x ^ x>>32) * 0xd6e8feb86659fd93
	}
	return sum
}

// mostPromising cuts the sets of one source, or of one resolution, down to those worth
// keeping: the best, of those that hold a required node if there is any.
func (r *solver) mostPromising(found []candidate) []candidate {
	if required := r.Problem.Required; len(required) > 0 {
		found = slices.DeleteFunc(found, func(c candidate) bool {
			return !slices.ContainsFunc(c.Members, func(v model.Node) bool { return slices.Contains(required, v) })
		})
	}
	slices.SortFunc(found, byPromise)
	surplus := max(0, len(found)-2*min(r.Top, len(found))-spareCandidates)
	if surplus > 0 {
		r.dropped.Store(true)
	}
	return found[surplus:]
}

// candidate rates a set of nodes, which it copies.
func (r *solver) candidate(set []model.Node, source paper.Algorithm) candidate {
	members := slices.Clone(set)
	slices.Sort(members)
	members = slices.Compact(members)
	return candidate{Peak: search.Peak{Members: members, Surprise: r.score.Surprise(r.score.Count(members))}, source: source}
}

func (r *solver) hyperedges() (found []candidate) {
	for e := range hypergraph.Edge(r.Problem.H.Edges()) {
		if members := r.Problem.H.Members(e); len(members) <= r.Problem.K {
			found = append(found, r.candidate(members, byLocalStructure))
		}
	}
	return found
}

// papersAnswer returns the paper's answer with the hubs discounted, since otherwise
// it would be made of them.
func (r *solver) papersAnswer(ctx context.Context, p *model.Problem) []candidate {
	discounted := *p
	discounted.H, _ = reweight.ByHubs(p.H) // No weight grows, so none can overflow.
	answer := paper.Solve(ctx, &discounted, paper.Combined)
	if len(answer.Members) == 0 {
		return nil
	}
	return []candidate{r.candidate(answer.Members, answer.Algorithm)}
}

// aroundRequired makes candidates that hold the required nodes. The search by value
// connects those, and its answer serves alone and as the backbone of each other set
// that holds one of them.
func (r *solver) aroundRequired(ctx context.Context, others []candidate) []candidate {
	heaviest, source := r.heaviest(ctx)
	if len(heaviest) == 0 {
		return nil
	}
	found := []candidate{r.candidate(heaviest, source), r.candidate(r.Problem.Required, byLocalStructure)}
	for _, c := range others {
		found = append(found, c, r.candidate(slices.Concat(c.Members, heaviest), c.source))
	}
	return found
}
