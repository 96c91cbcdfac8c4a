package leiden

// arcList collects the arcs of consecutive nodes while their number is still unknown. It holds
// them in chunks, so that growing never copies them.
type arcList struct{ chunks []chunk }

type chunk struct {
	to      []int32
	weights []float32
}

const smallestChunk, largestChunk = 1 << 8, 1 << 18

// room returns space for up to count arcs. keep says how many of them were filled in.
func (a *arcList) room(count int) (to []int32, weights []float32) {
	var last chunk
	if len(a.chunks) > 0 {
		last = a.chunks[len(a.chunks)-1]
	}
	if a.chunks == nil || len(last.to)+count > cap(last.to) {
		size := max(count, smallestChunk, min(2*cap(last.to), largestChunk))
		last = chunk{make([]int32, 0, size), make([]float32, 0, size)}
		a.chunks = append(a.chunks, last)
	}
	used := len(last.to)
	return last.to[used : used+count], last.weights[used : used+count]
}

// keep adds the first count arcs of the last room.
func (a *arcList) keep(count int) {
	last := &a.chunks[len(a.chunks)-1]
	last.to = last.to[:len(last.to)+count]
	last.weights = last.weights[:len(last.weights)+count]
}

// assemble gives the graph the arcs of the pieces, in order. Start[v+1] must hold the number of arcs of v.
func (g *Graph) assemble(pieces []arcList) {
	for v := range g.Nodes() {
		g.Start[v+1] += g.Start[v]
	}
	g.To = make([]int32, 0, g.Start[g.Nodes()])
	g.Weight = make([]float32, 0, g.Start[g.Nodes()])
	for _, piece := range pieces {
		for i, c := range piece.chunks {
			g.To = append(g.To, c.to...)
			g.Weight = append(g.Weight, c.weights...)
			piece.chunks[i] = chunk{}
		}
	}
}
