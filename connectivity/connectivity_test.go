package connectivity_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/connectivity"
	"densejob/hypergraph"
)

type nodes = []hypergraph.Node

func build(n int, edges ...nodes) *hypergraph.Index {
	b := hypergraph.NewBuilder()
	for _, e := range edges {
		if err := b.Add(e, 1); err != nil {
			log.Fatal(err)
		}
	}
	h, err := b.Build(hypergraph.BuildOptions{Nodes: n})
	if err != nil {
		log.Fatal(err)
	}
	return h
}

func Example() {
	w := connectivity.NewWalker(build(4, nodes{0, 1}, nodes{1, 2, 3}), nil)
	fmt.Println(w.Components(context.Background(), nodes{0, 1, 2}))
	fmt.Println(w.TightComponents(context.Background(), nodes{0, 1, 2}))
	// Output:
	// [[0 1 2]] <nil>
	// [[0 1] [2]] <nil>
}

const universe = 14

func sample(random *rand.Rand, size int) (set nodes) {
	for _, v := range random.Perm(universe)[:size] {
		set = append(set, hypergraph.Node(v))
	}
	return set
}

// eachSearch reuses one walker for many sets, so that leftovers would show.
func eachSearch(check func(h *hypergraph.Index, w *connectivity.Walker, links func(hypergraph.Edge) bool, set nodes)) {
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		edges := make([]nodes, random.IntN(20))
		for i := range edges {
			edges[i] = sample(random, 2+random.IntN(1+int(seed%3)))
		}
		h, links := build(universe, edges...), func(e hypergraph.Edge) bool { return seed%2 == 0 || e%4 > 0 }
		w := connectivity.NewWalker(h, links)
		for range 10 {
			check(h, w, links, sample(random, 1+random.IntN(universe)))
		}
	}
}

// plainComponents spreads the lowest position in set until nothing changes.
func plainComponents(h *hypergraph.Index, links func(hypergraph.Edge) bool, set nodes) (components []nodes) {
	label := make([]int, len(set))
	for i := range label {
		label[i] = i
	}
	for range set {
		for e := range hypergraph.Edge(h.Edges()) {
			for _, u := range h.Members(e) {
				for _, v := range h.Members(e) {
					if i, j := slices.Index(set, u), slices.Index(set, v); i >= 0 && j >= 0 && links(e) {
						label[i] = min(label[i], label[j])
					}
				}
			}
		}
	}
	components = make([]nodes, len(set))
	for i, v := range set {
		components[label[i]] = append(components[label[i]], v)
	}
	return slices.DeleteFunc(components, func(c nodes) bool { return c == nil })
}

func sameSet(a, b nodes) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

func TestComponents(t *testing.T) {
	eachSearch(func(h *hypergraph.Index, w *connectivity.Walker, links func(hypergraph.Edge) bool, set nodes) {
		got, err := w.Components(context.Background(), set)
		if want := plainComponents(h, links, set); err != nil || !slices.EqualFunc(got, want, sameSet) {
			t.Fatalf("components of %v: got %v, %v; want %v", set, got, err, want)
		}
		inside := func(e hypergraph.Edge) bool {
			return links(e) && !slices.ContainsFunc(h.Members(e), func(v hypergraph.Node) bool { return !slices.Contains(set, v) })
		}
		got, err = w.TightComponents(context.Background(), set)
		if want := plainComponents(h, inside, set); err != nil || !slices.EqualFunc(got, want, sameSet) {
			t.Fatalf("tight components of %v: got %v, %v; want %v", set, got, err, want)
		}
	})
}

func TestSpanningTree(t *testing.T) {
	eachSearch(func(h *hypergraph.Index, w *connectivity.Walker, links func(hypergraph.Edge) bool, set nodes) {
		groups := plainComponents(h, links, set[len(set)/2:])
		tree, err := w.SpanningTree(context.Background(), set, groups)
		if err != nil {
			t.Fatal(err)
		}
		meets := func(e hypergraph.Edge, part int) bool {
			return slices.ContainsFunc(h.Members(e), func(v hypergraph.Node) bool { return slices.Contains(tree.Part(part), v) })
		}
		var covered nodes
		next := 1
		for i := range tree.Len() {
			part := tree.Part(i)
			covered = append(covered, part...)
			grouped := slices.ContainsFunc(groups, func(g nodes) bool { return sameSet(g, part) })
			if !grouped && (len(part) > 1 || slices.Contains(set[len(set)/2:], part[0])) {
				t.Fatalf("part %v does not respect the groups %v", part, groups)
			}
			for c, end := tree.Children(i); c < end; c, next = c+1, next+1 {
				if e := tree.Link(c); c != next || c <= i || !links(e) || !meets(e, c) || !meets(e, i) {
					t.Fatalf("part %d is no proper child of part %d", c, i)
				}
			}
		}
		if next != tree.Len() || !slices.Contains(tree.Part(0), set[0]) || !sameSet(covered, plainComponents(h, links, set)[0]) {
			t.Fatalf("the tree of %v covers %v with %d links", set, covered, next-1)
		}
	})
}

func TestSearchesStopWithTheirContext(t *testing.T) {
	const n = 50_000
	var edges []nodes
	set := nodes{0}
	for v := hypergraph.Node(1); v < n; v++ {
		edges, set = append(edges, nodes{v - 1, v}), append(set, v)
	}
	w := connectivity.NewWalker(build(n, edges...), nil)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := w.Components(ctx, set); !errors.Is(err, context.Canceled) {
		t.Errorf("Components returned %v", err)
	}
	if _, err := w.SpanningTree(ctx, set, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("SpanningTree returned %v", err)
	}
	if got, err := w.Components(context.Background(), set[n-2:]); err != nil || len(got) != 1 || len(got[0]) != 2 {
		t.Errorf("afterwards the walker finds %v, %v", got, err)
	}
}
