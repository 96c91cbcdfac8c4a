package seed

import (
	"context"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/leiden"
	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// A Cluster is a part of a partition. In a hypergraph its Inside is only an estimate.
type Cluster struct {
	Members []model.Node // They are in ascending order.
	chance.Tally
}

// A Sweep clusters nodes by modularity at one resolution after another, from fine to coarse.
// Each resolution goes on from the last, so a sweep meets both knots of four and thin blocks of hundreds.
type Sweep struct {
	From, To float64 // The resolutions, which fall.
	Step     float64 // The factor between two of them.
	// Rounds is how often the nodes get a turn at each resolution.
	Rounds  int
	Most    int // The most members of a cluster.
	Seed    uint64
	Workers int
	// EndWhenFull skips the coarser resolutions once hardly any two clusters fit into one.
	EndWhenFull bool
}

// A Network is the links among some nodes, ready to be clustered.
type Network struct {
	graph *leiden.Graph
	nodes []model.Node // It gives the node of the index for each node of the graph, unless they are the same.
	total float64
}

// NewNetwork returns the links among the nodes that a problem has left.
func NewNetwork(score *chance.Score, p *model.Problem, workers int) Network {
	graph := leiden.Pairs(score.Links, leiden.Pairing{Weight: linkWeight(score.Links), Workers: workers})
	graph.Volume, graph.Size = score.Strength, sizesIn(p)
	return Network{graph: graph, total: score.Total}
}

// LargeNetwork is NewNetwork without a copy of the links. A sweep gives its nodes one round at each resolution.
func LargeNetwork(score *chance.Score, p *model.Problem) Network {
	view := &leiden.View{Index: score.Links, Ties: score.Ties, Weight: linkWeight(score.Links)}
	return Network{graph: &leiden.Graph{View: view, Volume: score.Strength, Size: sizesIn(p)}, total: score.Total}
}

func linkWeight(h *hypergraph.Index) func(hypergraph.Edge) float32 {
	if !h.Weighted() && h.Rank() <= 2 {
		return nil
	}
	return func(e hypergraph.Edge) float32 {
		size := len(h.Members(e))
		return float32(2 * h.Weight(e) / float64(size*leiden.Partners(size)))
	}
}

// sizesIn gives each node that a problem has withdrawn the size k, so that it fits into no cluster.
func sizesIn(p *model.Problem) (sizes []int32) {
	for v := range model.Node(p.H.Nodes()) {
		if p.Available(v) {
			continue
		}
		if sizes == nil {
			sizes = slices.Repeat([]int32{1}, p.H.Nodes())
		}
		sizes[v] = int32(p.K)
	}
	return sizes
}

// NetworkWithin returns the links among some ascending nodes.
func NetworkWithin(score *chance.Score, set []model.Node) Network {
	graph := leiden.Within(score.Links, set)
	graph.Volume = make([]float64, len(set))
	for i, v := range set {
		graph.Volume[i] = score.Strength[v]
	}
	return Network{graph, set, score.Total}
}

// Run calls visit with the clusters of two or more members at each resolution. They are
// valid only during the call. Even if ctx has ended, the nodes get one turn.
func (s Sweep) Run(ctx context.Context, n Network, visit func([]Cluster)) {
	g := n.graph
	settings := leiden.Settings{Limit: s.Most, Rounds: s.Rounds, Seed: s.Seed, Workers: s.Workers}
	p := leiden.Singletons(g.Nodes())
	for resolution := s.From; ; resolution /= s.Step {
		settings.Price = max(resolution, s.To) / (2 * n.total)
		settings.Seed++
		var clusters []Cluster
		if g.View != nil {
			settings.Rounds = 1
			moved := g.Move(ctx, p, settings)
			var inside []float64
			p, inside = g.Join(moved, settings)
			clusters = n.clusters(moved, inside)
		} else {
			if p.Count < g.Nodes() {
				p = p.Then(g.Contract(p, s.Workers).Move(ctx, leiden.Singletons(p.Count), settings))
			}
			p = g.Move(ctx, p, settings)
			clusters = n.clusters(p, g.WeightsInside(p))
		}
		isFull := s.EndWhenFull && nearlyFull(clusters, s.Most, g.Nodes())
		visit(clusters)
		if resolution <= s.To || ctx.Err() != nil || p.Count == 1 || isFull {
			return
		}
	}
}

func (n Network) clusters(p leiden.Partition, inside []float64) []Cluster {
	var clusters []Cluster
	room := make([]model.Node, 0, len(p.Of))
	for c, members := range p.Clusters() {
		if len(members) < 2 {
			continue
		}
		tally := chance.Tally{Size: len(members)}
		for _, v := range members {
			tally.Volume += n.graph.Volume[v]
			if n.nodes == nil {
				room = append(room, model.Node(v))
			} else {
				room = append(room, n.nodes[v])
			}
		}
		tally.Inside = min(inside[c], tally.Volume/2)
		clusters = append(clusters, Cluster{room[len(room)-len(members) : len(room) : len(room)], tally})
	}
	return clusters
}

// nearlyFull reports whether nine nodes in ten lie in clusters of over half the most members.
func nearlyFull(clusters []Cluster, most, nodes int) bool {
	inLarge := 0
	for _, c := range clusters {
		if 2*c.Size > most {
			inLarge += c.Size
		}
	}
	return 10*inLarge >= 9*nodes
}
