package recovery

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"densejob/bench/internal/cases"

	"densejob/hypergraph"
	"densejob/loader"
)

type node = hypergraph.Node

type edge struct {
	members []node
	weight  float64
}

type testCase struct {
	name, kind string
	k, top     int
	index      *hypergraph.Index
	truth      [][]node
}

// An input is a case's data before anything is planted or shuffled.
type input struct {
	edges   []edge
	number  map[string]node
	product []bool // by node: whether it is on the second side of a two-sided graph
}

func readCases(table string, filter *regexp.Regexp) (all []*testCase, err error) {
	rows, err := cases.Rows(table, 6)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		c := &testCase{name: row[0], kind: row[1]}
		if !filter.MatchString(c.kind + " " + c.name) {
			continue
		}
		var kErr, topErr error
		c.k, kErr = strconv.Atoi(row[4])
		c.top, topErr = strconv.Atoi(row[5])
		if err := errors.Join(kErr, topErr, c.prepare(filepath.Dir(table), row[2], row[3])); err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		all = append(all, c)
	}
	return all, nil
}

// prepare reads or generates the index and the true groups.
func (c *testCase) prepare(folder, file, truth string) (err error) {
	var in input
	if c.kind != "rings" {
		if in, err = readInput(filepath.Join(folder, file)); err != nil {
			return err
		}
	}
	var style string
	var seed uint64
	switch c.kind {
	case "groups", "accounts":
		c.truth, err = in.readGroups(filepath.Join(folder, truth), c.kind == "accounts")
	case "rings":
		_, err = fmt.Sscan(truth, &style, &seed)
		in.edges, c.truth = plantRings(style == "hard", seed)
	case "block":
		var side int
		var density float64
		_, err = fmt.Sscan(truth, &side, &density, &style, &seed)
		c.truth = [][]node{in.plantBlock(side, density, style, rand.New(rand.NewPCG(seed, 0)))}
	case "noise":
		_, err = fmt.Sscan(truth, &seed)
		in.shuffle(rand.New(rand.NewPCG(seed, 0)))
	default:
		err = fmt.Errorf("unknown kind %q", c.kind)
	}
	if err == nil {
		c.index, err = build(in.edges)
	}
	return err
}

func readInput(path string) (input, error) {
	graph, err := loader.File(context.Background(), loader.FileSource{Path: path}, loader.Rules{})
	if err != nil {
		return input{}, err
	}
	h, in := graph.Index, input{number: map[string]node{}}
	for v := range node(h.Nodes()) {
		in.number[graph.Key(v)] = v
		in.product = append(in.product, strings.HasPrefix(graph.Key(v), "p"))
	}
	for e := range hypergraph.Edge(h.Edges()) {
		in.edges = append(in.edges, edge{h.Members(e), h.Weight(e)})
	}
	return in, nil
}

// readGroups reads rows of a group and a node. A node without edges still counts as a
// member, which no method can find.
func (in *input) readGroups(path string, fraudOnly bool) ([][]node, error) {
	rows, err := cases.Rows(path, 2)
	var groups [][]node
	position := map[string]int{}
	for _, row := range rows {
		if fraudOnly && row[0] != "fraud" {
			continue
		}
		if _, known := in.number[row[1]]; !known {
			in.number[row[1]] = node(len(in.number))
		}
		if _, known := position[row[0]]; !known {
			position[row[0]], groups = len(groups), append(groups, nil)
		}
		groups[position[row[0]]] = append(groups[position[row[0]]], in.number[row[1]])
	}
	return groups, err
}

// build leaves out a hyperedge whose members have become one.
func build(edges []edge) (*hypergraph.Index, error) {
	builder := hypergraph.NewBuilder()
	for _, e := range edges {
		if err := builder.Add(e.members, e.weight); err != nil && !errors.Is(err, hypergraph.ErrTooSmall) {
			return nil, err
		}
	}
	return builder.Build(hypergraph.BuildOptions{})
}
