package risk

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"densejob/core"
	"densejob/core/internal/brute"
	"densejob/hypergraph"
)

// A town is a random crowd, with rings that are small circles and offices that are large cliques.
type town struct {
	h              *hypergraph.Index
	groups         []core.Community
	rings, offices [][]hypergraph.Node
}

func newTown(t *testing.T) town {
	rng, next := rand.New(rand.NewPCG(1, 1)), hypergraph.Node(2000)
	var edges []brute.Edge
	link := func(u, v hypergraph.Node) {
		if u != v {
			edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: 1})
		}
	}
	group := func(size, reach int) (members []hypergraph.Node) {
		for i := range size {
			members = append(members, next+hypergraph.Node(i))
			for step := 1; step <= reach; step++ {
				link(members[i], next+hypergraph.Node((i+step)%size))
			}
		}
		link(next, rng.Uint32N(2000))
		next += hypergraph.Node(size)
		return members
	}
	for range 5000 {
		link(rng.Uint32N(2000), rng.Uint32N(2000))
	}
	var w town
	for range 21 {
		w.rings, w.offices = append(w.rings, group(7, 2)), append(w.offices, group(11, 5))
	}
	w.h = brute.Index(t, 0, edges, nil)
	found, err := core.Solve(t.Context(), w.h, core.Options{Score: core.Surprise, K: 30, Top: core.All, Effort: core.Fast})
	require.NoError(t, err)
	w.groups = found.Communities
	return w
}

func (w town) learn(t *testing.T, in Input) *Model {
	t.Helper()
	in.Groups = w.groups
	m, err := Learn(t.Context(), w.h, in)
	require.NoError(t, err)
	return m
}

func TestLearning(t *testing.T) {
	w := newTown(t)
	t.Run("whole rings lead to new rings", func(t *testing.T) {
		m := w.learn(t, Input{Cases: slices.Concat(w.rings[:6]...)})
		require.Equal(t, Check{HeldBack: 42, Found: 42, Chance: 4.2, Promising: true, Informative: true}, m.Check)
		require.Len(t, m.units, 6)
		require.Subset(t, m.Suspects(15*7+12), slices.Concat(w.rings[6:]...))
		require.NotEmpty(t, m.Explain(w.rings[20][3]).Likenesses)
		require.True(t, m.Group(w.rings[0]).AllKnown)
	})
	t.Run("one case leads to its surroundings", func(t *testing.T) {
		ring := w.rings[0]
		m := w.learn(t, Input{Cases: ring[3:4]})
		require.Equal(t, Check{}, m.Check)
		require.ElementsMatch(t, slices.Concat(ring[:3], ring[4:]), m.Suspects(6))
		require.NotContains(t, m.Suspects(1e6), w.rings[1][3])
		require.Equal(t, Explanation{Paths: [][]hypergraph.Node{{ring[3]}}, KnownFellows: 1}, m.Explain(ring[4]))
		require.Len(t, m.Explain(ring[0]).Paths[0], 2)
	})
	t.Run("the twenty-first office sinks", func(t *testing.T) {
		cases := slices.Concat(append(w.rings[:5:5], w.offices[0], w.offices[1])...)
		before, after := w.learn(t, Input{Cases: cases}), w.learn(t, Input{Cases: cases, Harmless: slices.Concat(w.offices[2:20]...)})
		relative := func(m *Model) float64 { return m.Group(w.offices[20]).Risk / m.Group(w.rings[20]).Risk }
		require.Less(t, relative(after), relative(before)/2)
		require.NotContains(t, after.Suspects(1e6), w.offices[5][0])
	})
	t.Run("dismissing the cases' neighbours does not make nearness harmless", func(t *testing.T) {
		var cases, neighbours []hypergraph.Node
		for _, ring := range w.rings[:12] {
			cases = append(cases, ring[0], ring[3])
		}
		for _, ring := range w.rings[:6] {
			neighbours = append(neighbours, ring[1], ring[2], ring[4], ring[5])
		}
		before, after := w.learn(t, Input{Cases: cases}), w.learn(t, Input{Cases: cases, Harmless: neighbours})
		require.Equal(t, "nearness", after.Weights[0].Name)
		require.GreaterOrEqual(t, after.Weights[0].Value, before.Weights[0].Value)
	})
	t.Run("a reason quotes numbers", func(t *testing.T) {
		m := w.learn(t, Input{Cases: slices.Concat(w.offices[:6]...)})
		require.Contains(t, m.Explain(w.offices[20][3]).Likenesses, "a group that keeps 99% of its links inside (median: 99% for cases, 46% for all)")
	})
	t.Run("only a class with cases gives suspects", func(t *testing.T) {
		classes := make([]uint8, w.h.Nodes())
		for v := range classes {
			classes[v] = uint8(v % 2)
		}
		suspects := w.learn(t, Input{Cases: []hypergraph.Node{2000}, Classes: classes}).Suspects(1e6)
		require.NotEmpty(t, suspects)
		require.False(t, slices.ContainsFunc(suspects, func(v hypergraph.Node) bool { return v%2 == 1 }))
	})
	// A walk returns to its start, so each of these is nearer to a case than nearly any other node.
	t.Run("a case does not vouch for itself", func(t *testing.T) {
		informative := 0
		for seed := range uint64(10) {
			var cases []hypergraph.Node
			for _, v := range rand.New(rand.NewPCG(seed, 3)).Perm(w.h.Nodes())[:40] {
				cases = append(cases, hypergraph.Node(v))
			}
			m := w.learn(t, Input{Cases: cases})
			var seeing, blind float64
			for _, v := range cases {
				seeing, blind = seeing+m.nearnessOf(v, noFolds)/40, blind+m.nearnessOf(v, noFolds.and(m.fold[v]))/40
			}
			require.Greater(t, seeing, blind+1)
			require.Less(t, m.fit(m.sample(), noFolds)[0], priorNearness)
			if m.Check.Informative {
				informative++
			}
		}
		require.LessOrEqual(t, informative, 1)
	})
	t.Run("no case rates nothing", func(t *testing.T) {
		m := w.learn(t, Input{Harmless: w.offices[0]})
		require.Empty(t, m.Suspects(10))
		require.Equal(t, GroupRisk{}, m.Group(w.rings[0]))
		_, err := Learn(t.Context(), w.h, Input{Cases: []hypergraph.Node{1e6}})
		require.ErrorIs(t, err, core.ErrOptions)
	})
}

func TestNoRiskPassesThroughDustOrAnExcludedNode(t *testing.T) {
	const known, partner, framed, hub, customer = 0, 1, 2, 3, 4
	link := func(u, v hypergraph.Node, weight float64) brute.Edge {
		return brute.Edge{Members: []hypergraph.Node{u, v}, Weight: weight}
	}
	for _, dust := range []float64{0, 0.01} {
		h := brute.Index(t, 0, []brute.Edge{link(known, partner, 90), link(known, framed, dust), link(known, hub, 80), link(hub, customer, 70)}, nil)
		m, err := Learn(t.Context(), h, Input{Cases: []hypergraph.Node{known}, Exclude: []hypergraph.Node{hub}})
		require.NoError(t, err)
		require.Equal(t, []hypergraph.Node{partner}, m.Suspects(10))
		require.Empty(t, m.Explain(customer).Paths)
	}
}

func TestALargeHarmlessGroupDoesNotHideThePartnerOfACase(t *testing.T) {
	// Two cases have one partner each. The first partner shares a group with a chain of forty
	// strangers, and the second with its two customers, who must not come before either partner.
	const first, hidden, second, partner, customer, otherCustomer, strangers = 0, 1, 2, 3, 4, 5, 40
	var edges []brute.Edge
	link := func(u, v hypergraph.Node) {
		edges = append(edges, brute.Edge{Members: []hypergraph.Node{u, v}, Weight: 1})
	}
	link(first, hidden)
	link(second, partner)
	link(partner, customer)
	link(partner, otherCustomer)
	crowd := []hypergraph.Node{hidden}
	for v := range hypergraph.Node(strangers) {
		crowd = append(crowd, otherCustomer+1+v)
		link(crowd[v], crowd[v+1])
	}
	groups := []core.Community{{Members: crowd}, {Members: []hypergraph.Node{partner, customer, otherCustomer}}}
	m, err := Learn(t.Context(), brute.Index(t, 0, edges, nil), Input{Groups: groups, Cases: []hypergraph.Node{first, second}})
	require.NoError(t, err)
	require.Equal(t, []hypergraph.Node{partner, hidden}, m.Suspects(2))
}

func TestBeatingEveryRandomListNarrowlyIsNotEnough(t *testing.T) {
	others := slices.Repeat([]float64{-1, 1}, 30)
	require.False(t, standsOut(2.5, others))
	require.True(t, standsOut(2.7, others))
}

// Among twins, a list is lucky whenever it holds both of a pair, so the ranks of its cases are far from independent.
func TestRandomListsSeldomPassTheCheckOnAClusteredGraph(t *testing.T) {
	const pairs, lists = 60, 100
	var edges []brute.Edge
	for v := range hypergraph.Node(pairs) {
		edges = append(edges, brute.Edge{Members: []hypergraph.Node{2 * v, 2*v + 1}, Weight: 1})
	}
	h := brute.Index(t, 0, edges, nil)
	informative, promising := 0, 0
	for seed := range uint64(lists) {
		var cases []hypergraph.Node
		for _, v := range rand.New(rand.NewPCG(seed, 5)).Perm(2 * pairs)[:30] {
			cases = append(cases, hypergraph.Node(v))
		}
		m, err := Learn(t.Context(), h, Input{Cases: cases})
		require.NoError(t, err)
		if m.Check.Informative {
			informative++
		}
		if m.Check.Promising {
			promising++
		}
	}
	require.LessOrEqual(t, informative, 4)
	require.Greater(t, promising, informative, "the random lists must turn some promising ones down")
}

func TestAStepEqualsOneOverThePairs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := brute.Draw(t, brute.Shape{Nodes: 10}).H
		sent, got, want := make([]byFold, h.Nodes()), make([]byFold, h.Nodes()), make([]float64, h.Nodes())
		for v := range sent {
			sent[v][2] = float32(rapid.IntRange(0, 3).Draw(t, "sent"))
		}
		for e := range hypergraph.Edge(h.Edges()) {
			for _, u := range h.Members(e) {
				for _, v := range h.Members(e) {
					if u != v {
						want[v] += float64(sent[u][2]) / float64(len(h.Members(e))-1)
					}
				}
			}
		}
		spread(h, nil, sent, got, 2)
		for v := range want {
			require.InDelta(t, want[v], got[v].without(noFolds), 1e-3)
		}
	})
}
