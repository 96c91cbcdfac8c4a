package instance

import (
	"cmp"
	"math"
	"slices"

	"densejob/core/internal/model"
	"densejob/hypergraph"
)

// Extractor makes instances from one index. It keeps scratch space, so that the
// cost of an instance depends only on the pins of its own nodes.
type Extractor struct {
	precision   model.Precision
	local       []int32  // a node's number in the instance plus 1, or 0
	slot        []uint32 // a hyperedge's position among the parts plus 1, or 0
	arcsPerNode int      // in the last instance of a graph, which suggests the room for the next
}

// NewExtractor returns an extractor for the problem's index and reward.
func NewExtractor(p *model.Problem) *Extractor {
	x := &Extractor{precision: p.Precision(), local: make([]int32, p.H.Nodes())}
	if p.H.Rank() > 2 {
		x.slot = make([]uint32, p.H.Edges())
	}
	return x
}

// Precision returns the precision of every instance.
func (x *Extractor) Precision() model.Precision { return x.precision }

// Extract restricts the problem to some available nodes, which must hold the
// required ones.
func (x *Extractor) Extract(p *model.Problem, nodes []model.Node) *Instance {
	in := &Instance{
		K: p.K, LeastSize: p.LeastSize(), ExactSize: p.ExactSize, Linking: p.Linking, Precision: x.precision,
		Origin: slices.Clone(nodes),
	}
	slices.Sort(in.Origin)
	in.Origin = slices.Compact(in.Origin)
	in.Required, in.tracker = in.Local(p.Required), p.NewTracker(in.Origin)
	in.Base = make([]float64, in.Nodes())
	for i, v := range in.Origin {
		x.local[v] = int32(i) + 1
		in.Base[i] = p.H.NodeWeight(v)
	}
	if p.H.Rank() <= 2 {
		x.copyGraph(p, in)
	} else {
		x.copyHypergraph(p, in)
	}
	in.transposeGroups()
	for _, v := range in.Origin {
		x.local[v] = 0
	}
	return in
}

const mostGuessedArcs = 1 << 16

func (x *Extractor) copyGraph(p *model.Problem, in *Instance) {
	alone, together := p.Reward.OnEdge()
	in.arcStart = make([]int32, 1, in.Nodes()+1)
	room := min(x.arcsPerNode*in.Nodes(), mostGuessedArcs)
	in.arcTo, in.arcWeight = make([]int32, 0, room), make([]float64, 0, room)
	for i, v := range in.Origin {
		edges := p.H.Incident(v)
		for j, u := range p.H.Neighbors(v) {
			if alone > 0 {
				in.Base[i] += float64(p.H.Weight(edges[j]) * alone)
			}
			if x.local[u] > 0 {
				in.arcTo = append(in.arcTo, x.local[u]-1)
				in.arcWeight = append(in.arcWeight, p.H.Weight(edges[j])*together)
			}
		}
		in.arcStart = append(in.arcStart, int32(len(in.arcTo)))
	}
	x.arcsPerNode = 2 + len(in.arcTo)/max(1, in.Nodes())
}

// part is a hyperedge with the members that it keeps.
type part struct {
	edge       hypergraph.Edge
	start, end int32
}

// parts gathers the members from the nodes' side, so a huge hyperedge costs no
// more than the members that it keeps.
func (x *Extractor) parts(p *model.Problem, in *Instance) (parts []part, members []int32) {
	for i, v := range in.Origin {
		for _, e := range p.H.Incident(v) {
			if !p.Reward.AllOrNothing() { // the linear part, which addCurve leaves out
				in.Base[i] += float64(p.H.Weight(e) * p.Reward.Part(1, len(p.H.Members(e))))
			}
			if x.slot[e] == 0 {
				parts = append(parts, part{edge: e})
				x.slot[e] = uint32(len(parts))
			}
			parts[x.slot[e]-1].end++
		}
	}
	var pins int32
	for i, pt := range parts {
		parts[i].start, parts[i].end = pins, pins
		pins += pt.end
	}
	members = make([]int32, pins)
	for i, v := range in.Origin {
		for _, e := range p.H.Incident(v) {
			pt := &parts[x.slot[e]-1]
			members[pt.end] = int32(i)
			pt.end++
		}
	}
	for _, pt := range parts {
		x.slot[pt.edge] = 0
	}
	return slices.DeleteFunc(parts, func(pt part) bool { return pt.end-pt.start < 2 }), members
}

type pair struct {
	u, v   int32
	weight float64
}

func (x *Extractor) copyHypergraph(p *model.Problem, in *Instance) {
	parts, members := x.parts(p, in)
	var pairs []pair
	curves := map[int]int32{}
	for _, pt := range parts {
		size, kept := len(p.H.Members(pt.edge)), pt.end-pt.start
		curve, known := curves[size]
		if !known {
			curve = in.addCurve(p.Reward, size)
			curves[size] = curve
		}
		g := Group{p.H.Weight(pt.edge), pt.start, pt.end, curve, linksAt(p, size, int(kept))}
		if in.Pay(&g, min(kept, int32(in.K))) == 0 {
			g.Weight = 0
		}
		switch {
		case g.Weight == 0 && g.LinksAt > kept:
		case kept == 2 && (g.LinksAt == 2 || in.Linking == model.Unconnected):
			pairs = append(pairs, pair{members[pt.start], members[pt.start+1], in.Pay(&g, 2)})
		default:
			in.Groups = append(in.Groups, g)
		}
	}
	slices.SortFunc(in.Groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(b.Weight/float64(b.Size()), a.Weight/float64(a.Size())), cmp.Compare(a.start, b.start))
	})
	for i := range in.Groups {
		g, start := &in.Groups[i], int32(len(in.members))
		in.members = append(in.members, members[g.start:g.end]...)
		g.start, g.end = start, int32(len(in.members))
	}
	in.setArcs(pairs)
}

func linksAt(p *model.Problem, size, kept int) int32 {
	switch {
	case p.Linking == model.Connected:
		return 2
	case p.Linking == model.Tight && kept == size && size <= p.K:
		return int32(size)
	}
	return math.MaxInt32
}

// addCurve tabulates the reward of a hyperedge of the given size, less its
// linear part.
func (in *Instance) addCurve(r model.Reward, size int) int32 {
	start, last, alone := len(in.Curves), min(size, in.Nodes()), r.Part(1, size)
	for j := 0; j <= last; j++ {
		in.Curves = append(in.Curves, max(0, r.Part(j, size)-float64(float64(j)*alone)))
	}
	in.Bends = append(in.Bends, make([]float64, last+1)...)
	for j := start + 1; j < start+last; j++ {
		in.Bends[j] = (in.Curves[j+1] - in.Curves[j]) - (in.Curves[j] - in.Curves[j-1])
	}
	return int32(start)
}

// setArcs stores each pair in both directions and adds up parallel ones.
func (in *Instance) setArcs(pairs []pair) {
	slices.SortFunc(pairs, func(a, b pair) int {
		return cmp.Or(cmp.Compare(a.u, b.u), cmp.Compare(a.v, b.v), cmp.Compare(a.weight, b.weight))
	})
	merged, start := pairs[:0], make([]int32, in.Nodes()+2)
	for _, p := range pairs {
		if n := len(merged); n > 0 && merged[n-1].u == p.u && merged[n-1].v == p.v {
			merged[n-1].weight += p.weight
			continue
		}
		merged = append(merged, p)
		start[p.u+2]++
		start[p.v+2]++
	}
	next := prefixSums(start)
	in.arcTo, in.arcWeight = make([]int32, 2*len(merged)), make([]float64, 2*len(merged))
	for _, p := range merged {
		in.arcTo[next[p.u]], in.arcWeight[next[p.u]] = p.v, p.weight
		in.arcTo[next[p.v]], in.arcWeight[next[p.v]] = p.u, p.weight
		next[p.u]++
		next[p.v]++
	}
	in.arcStart = start
}

func (in *Instance) transposeGroups() {
	start := make([]int32, in.Nodes()+2)
	for _, v := range in.members {
		start[v+2]++
	}
	next := prefixSums(start)
	in.incident = make([]int32, len(in.members))
	for i := range in.Groups {
		for _, v := range in.Members(&in.Groups[i]) {
			in.incident[next[v]] = int32(i)
			next[v]++
		}
	}
	in.incidentStart = start
}

// prefixSums takes the length of row v in start[v+2] and returns a cursor for
// each row. Once every row is filled, start[v] is where row v begins.
func prefixSums(start []int32) []int32 {
	for v := 2; v < len(start); v++ {
		start[v] += start[v-1]
	}
	return start[1:]
}
