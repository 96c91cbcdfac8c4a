package paper

import (
	"context"
	"slices"

	"densejob/core/internal/marginal"
	"densejob/core/internal/model"
	"densejob/core/internal/tournament"
	"densejob/hypergraph"
)

// Grow extends a linked set greedily toward size nodes, even by nodes that gain
// nothing, and keeps it linked. It stops short if no more nodes fit.
func Grow(ctx context.Context, p *model.Problem, set []hypergraph.Node, size int) []hypergraph.Node {
	exact := *p
	exact.ExactSize = true
	switch r := newRun(ctx, &exact, marginal.New(ctx, p), Combined); {
	case p.Linking == model.Unconnected:
		return r.growFreely(set, size)
	case r.tight:
		return r.growTight(set, size)
	default:
		return r.growConnected(set, size)
	}
}

// growFreely adds the nodes of best marginal value to seed until it has k.
func (r *run) growFreely(seed []hypergraph.Node, k int) []hypergraph.Node {
	q := r.f.Grow(marginal.Ground(r.nodes))
	defer q.Close()
	for _, v := range seed {
		q.Move(v)
	}
	return slices.Concat(seed, augment(q, k-len(seed), singlesOnly))
}

// growConnected adds the adjacent nodes of best marginal value to a connected
// seed until it has k or fills its component.
func (r *run) growConnected(seed []hypergraph.Node, k int) []hypergraph.Node {
	q := r.f.Frontier(r.nodes)
	defer q.Close()
	var set []hypergraph.Node
	add := func(v hypergraph.Node) {
		q.Move(v)
		set = append(set, v)
		r.f.Adjacent(v, r.links, func(u hypergraph.Node) {
			if r.p.Available(u) {
				q.Admit(u)
			}
		})
	}
	for _, v := range seed {
		add(v)
	}
	for v, _, ok := q.Next(); ok && len(set) < k; v, _, ok = q.Next() {
		add(v)
	}
	return set
}

// tightGrowth is a tightly connected set that grows by completing hyperedges.
type tightGrowth struct {
	r       *run
	set     []hypergraph.Node
	singles *marginal.Queue  // nodes that complete a hyperedge on their own
	edges   *tournament.Tree // hyperedges that lack more, by their value for each missing node
}

// growTight completes, again and again, the hyperedge that gains most for each
// node that it adds to a tightly connected seed. It stops short of k nodes when
// no hyperedge fits or, unless the size must be exact, when none gains.
func (r *run) growTight(seed []hypergraph.Node, k int) []hypergraph.Node {
	g := tightGrowth{r: r, singles: r.f.Frontier(r.nodes), edges: tournament.New(r.p.H.Edges(), nil)}
	defer g.singles.Close()
	g.add(seed)
	for len(g.set) < k {
		batch, gain := g.next(k - len(g.set))
		if batch == nil || gain <= 0 && !r.p.ExactSize {
			break
		}
		g.add(batch)
	}
	return g.set
}

func (g *tightGrowth) next(room int) (batch []hypergraph.Node, gain float64) {
	v, gain, single := g.singles.Next()
	if single {
		batch = []hypergraph.Node{v}
	}
	for i, ok := g.edges.Min(); ok; i, ok = g.edges.Min() {
		e := hypergraph.Edge(i)
		if g.r.f.Missing(e) > room { // and it never will fit
			g.edges.Set(i, tournament.Absent)
			continue
		}
		if edgeGain := -g.edges.Key(i); !single || edgeGain > gain {
			return g.r.missingMembers(e), edgeGain
		}
		break
	}
	return batch, gain
}

func (g *tightGrowth) add(nodes []hypergraph.Node) {
	for _, v := range nodes {
		g.singles.Move(v)
		g.set = append(g.set, v)
		for _, e := range g.r.p.H.Incident(v) {
			if !g.r.links(e) {
				continue
			}
			switch missing := g.r.f.Missing(e); {
			case missing > 1:
				g.edges.Set(int(e), -g.r.f.Remainder(e)/float64(missing))
			case missing == 1:
				g.edges.Set(int(e), tournament.Absent)
				g.singles.Admit(g.r.missingMembers(e)[0])
			}
		}
	}
}

func (r *run) missingMembers(e hypergraph.Edge) []hypergraph.Node {
	return slices.DeleteFunc(slices.Clone(r.p.H.Members(e)), r.f.Has)
}
