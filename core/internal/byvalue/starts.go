package byvalue

import (
	"context"
	"slices"

	"densejob/hypergraph"
)

// The survey gives startCount starts; startsFirst precede the last rank's sets.
const (
	startCount  = 64
	startsFirst = 5
)

// gatherStarts lists the sets that the search starts from, the most promising
// first. Those that peeling suggests take turns with those from local structure,
// since neither kind's value says what the search will make of it.
func (m *improvement) gatherStarts(ctx context.Context, given []answer) {
	peeled := [][]hypergraph.Node{m.Members}
	if m.Joining.Members != nil {
		peeled = append(peeled, m.Joining.Members)
	}
	peeled = append(peeled, m.survey.Starts(startCount)...)
	var local [][]hypergraph.Node
	if !m.settled() {
		local = m.survey.LocalStarts(ctx, m.Budget.LocalStarts, m.Budget.LocalPerPin*int64(m.Problem.H.Pins()), m.Workers)
	}
	first := min(len(peeled), startsFirst)
	m.starts, peeled = slices.Clone(peeled[:first]), peeled[first:]
	for i := range max(len(local), len(peeled), 1) {
		if i < len(local) {
			m.starts = append(m.starts, local[i])
		}
		if i == 0 {
			m.starts = append(m.starts, m.runnersUp...)
			for _, a := range given[:min(len(given), startsFirst)] {
				m.starts = append(m.starts, a.Members)
			}
		}
		if i < len(peeled) {
			m.starts = append(m.starts, peeled[i])
		}
	}
}
