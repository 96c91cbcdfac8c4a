package discover

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"densejob/internal/graphdb"
)

// nearlyAll is the share of nodes that make a rule, since real data has exceptions.
const nearlyAll = 0.9

// A link is the sample of one relationship type from one label to another, or
// to the same. Without labels it is the sample of the whole type.
type link struct {
	from, relationship, to string
	edges                  []edge
	scale                  float64 // how many relationships an edge stands for
}

func (l *link) sampled() bool { return l.scale > 1 }

// addLinks samples a relationship type, and notes its links.
func (s *survey) addLinks(ctx context.Context, relationship string) error {
	edges, scale, err := s.sample(ctx, relationship)
	if err != nil {
		return err
	}
	pairs := map[[2]string]bool{}
	for _, e := range edges {
		for _, label := range slices.Concat(e.from.labels, e.to.labels) {
			if _, known := s.nodes[label]; !known {
				if s.nodes[label], err = count(ctx, s.db, "MATCH (x"+graphdb.AnyOf(label)+") RETURN count(*)"); err != nil {
					return err
				}
			}
		}
		for _, pair := range s.readings(e.from.labels, e.to.labels) {
			pairs[pair] = true
		}
	}
	for _, pair := range slices.SortedFunc(maps.Keys(pairs), func(a, b [2]string) int { return slices.Compare(a[:], b[:]) }) {
		l := &link{from: pair[0], relationship: relationship, to: pair[1], scale: scale}
		for _, e := range edges {
			if e.from.has(l.from) && e.to.has(l.to) {
				l.edges = append(l.edges, e)
			}
		}
		if !l.sampled() {
			l.recount()
		}
		s.links = append(s.links, l)
	}
	return nil
}

func (e end) has(label string) bool { return label == "" || slices.Contains(e.labels, label) }

// readings returns the pairs of labels that suit a relationship whose ends have
// the given ones: each label that they share, and the commonest that sets each
// end apart. The rarer ones, such as a flag on some clients, would only repeat it.
func (s *survey) readings(from, to []string) (pairs [][2]string) {
	if len(from) == 0 || len(to) == 0 {
		return [][2]string{{"", ""}}
	}
	for _, label := range from {
		if slices.Contains(to, label) {
			pairs = append(pairs, [2]string{label, label})
		}
	}
	commonest := func(labels, except []string) (best string) {
		for _, label := range labels {
			if !slices.Contains(except, label) && cmp.Or(cmp.Compare(s.nodes[label], s.nodes[best]), cmp.Compare(best, label)) > 0 {
				best = label
			}
		}
		return best
	}
	if a, b := commonest(from, to), commonest(to, from); a != "" && b != "" {
		pairs = append(pairs, [2]string{a, b})
	}
	return pairs
}

// recount takes the degrees from the edges, which are all there are. The
// server's degrees also count relationships to other labels.
func (l *link) recount() {
	outgoing, incoming := map[int64]int64{}, map[int64]int64{}
	for _, e := range l.edges {
		outgoing[e.from.id]++
		incoming[e.to.id]++
	}
	for i := range l.edges {
		e := &l.edges[i]
		e.from.degree, e.to.degree = outgoing[e.from.id], incoming[e.to.id]
	}
}

// An arm is a link as the nodes at one of its ends see it.
type arm struct {
	*link
	outgoing bool
}

func (a arm) reverse() arm { return arm{a.link, !a.outgoing} }

// near returns the label of the nodes that have the arm, and far that of their neighbours.
func (a arm) near() string {
	if a.outgoing {
		return a.from
	}
	return a.to
}

func (a arm) far() string { return a.reverse().near() }

func (a arm) nearEnd(e edge) end {
	if a.outgoing {
		return e.from
	}
	return e.to
}

// nodesUpTo estimates how many nodes have from one to most of these relationships.
// A node is sampled in proportion to its degree, so it counts in inverse proportion.
func (a arm) nodesUpTo(most int64) (nodes float64) {
	for _, e := range a.edges {
		if degree := a.nearEnd(e).degree; degree <= most {
			nodes += a.scale / float64(degree)
		}
	}
	return nodes
}

func (a arm) largestDegree() (largest int64) {
	for _, e := range a.edges {
		largest = max(largest, a.nearEnd(e).degree)
	}
	return largest
}

// shareUpTo returns the share of the linked nodes that have at most so many of these relationships.
func (a arm) shareUpTo(most int64) float64 { return a.nodesUpTo(most) / a.nodesUpTo(a.largestDegree()) }

func (a arm) meanDegree() float64 { return a.relationships() / a.nodesUpTo(a.largestDegree()) }

func (l *link) relationships() float64 { return float64(len(l.edges)) * l.scale }

// toOne reports whether a node seldom has more than one of these relationships.
func (a arm) toOne() bool { return a.shareUpTo(1) >= nearlyAll }

// exactlyOne reports whether nearly all nodes with the label have one of these relationships.
func (s *survey) exactlyOne(a arm) bool {
	return a.nodesUpTo(1) >= nearlyAll*float64(s.nodes[a.near()])
}

// arms returns the arms that lead from a label to other labels.
func (s *survey) arms(label string) (arms []arm) {
	for _, l := range s.links {
		if l.from != l.to && (l.from == label || l.to == label) {
			arms = append(arms, arm{l, l.from == label})
		}
	}
	return arms
}

// armsTo returns the arms that lead from one label to another.
func (s *survey) armsTo(near, far string) []arm {
	return slices.DeleteFunc(s.arms(near), func(a arm) bool { return a.far() != far })
}
