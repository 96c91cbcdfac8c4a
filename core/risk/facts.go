package risk

import (
	"fmt"
	"slices"

	"densejob/hypergraph"
)

// A fact is a number about a node that a reader can look up.
type fact struct {
	// of returns the number, and whether the node has one.
	of func(p *population, v hypergraph.Node) (int, bool)
	// phrase has places for the node's number, and for the medians of the cases and of all nodes.
	phrase string
}

var (
	numberOfLinks = fact{
		func(p *population, v hypergraph.Node) (int, bool) { return len(p.input.Incident(v)), true },
		"a link count of %d (median: %d for cases, %d for all)",
	}
	sizeOfGroup = fact{
		factOfGroup(func(g *group) int { return len(g.members) }),
		"a group of %d members (median: %d for cases, %d for all)",
	}
	closureOfGroup = fact{
		factOfGroup(func(g *group) int { return int(float64(100*g.closure) + 0.5) }),
		"a group that keeps %d%% of its links inside (median: %d%% for cases, %d%% for all)",
	}
)

func factOfGroup(measure func(*group) int) func(*population, hypergraph.Node) (int, bool) {
	return func(p *population, v hypergraph.Node) (int, bool) {
		if g := p.group(v); g != nil {
			return measure(g), true
		}
		return 0, false
	}
}

// medians holds the median of a fact over the known cases, and over all rated nodes.
type medians struct{ ofCases, ofAll int }

func (p *population) mediansOf(f *fact) medians {
	median := func(nodes []hypergraph.Node) (int, bool) {
		var numbers []int
		for _, v := range nodes {
			if number, exists := f.of(p, v); exists {
				numbers = append(numbers, number)
			}
		}
		if numbers == nil {
			return 0, false
		}
		slices.Sort(numbers)
		return numbers[len(numbers)/2], true
	}
	ofCases, exists := median(p.cases)
	if !exists {
		return medians{}
	}
	ofAll, _ := median(p.rated)
	return medians{ofCases, ofAll}
}

// likeness quotes a fact about a node if the node is nearer to the cases in it than to all nodes.
func (p *population) likeness(f *fact, m medians, v hypergraph.Node) (phrase string, isLike bool) {
	number, exists := f.of(p, v)
	distance := func(median int) int { return max(number-median, median-number) }
	return fmt.Sprintf(f.phrase, number, m.ofCases, m.ofAll), exists && distance(m.ofCases) < distance(m.ofAll)
}
