package fraud

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"densejob/bench/internal/cases"

	"densejob/hypergraph"
	"densejob/loader"
)

type node = hypergraph.Node

type testCase struct {
	name, kind string
	k, top     int
	graph      *loader.Graph
	isFraud    map[string]bool     // by the key of each labelled account
	units      map[string][]string // what is drawn as known: each fraudulent account, or each ring
}

func readCase(ctx context.Context, folder string, row []string) (*testCase, error) {
	c := &testCase{name: row[0], kind: row[1], isFraud: map[string]bool{}, units: map[string][]string{}}
	stem, _, _ := strings.Cut(filepath.Base(row[2]), ".")
	stem = filepath.Join(folder, filepath.Dir(row[2]), stem)
	var failures [5]error
	var truth, rings [][]string
	c.k, failures[0] = strconv.Atoi(row[3])
	c.top, failures[1] = strconv.Atoi(row[4])
	c.graph, failures[2] = loader.File(ctx, loader.FileSource{Path: filepath.Join(folder, row[2])}, loader.Rules{})
	truth, failures[3] = cases.Rows(stem+".truth.csv.gz", 2)
	if c.kind == "rings" {
		rings, failures[4] = cases.Rows(stem+".rings.csv.gz", 2)
	}
	for _, row := range truth {
		if c.isFraud[row[1]] = row[0] == "fraud"; row[0] == "fraud" && c.kind == "accounts" {
			c.units[row[1]] = row[1:2]
		}
	}
	for _, row := range rings {
		c.units[row[0]] = append(c.units[row[0]], row[1])
	}
	return c, errors.Join(failures[:]...)
}

// draw returns the nodes of a tenth of the accounts or rings, in ascending order.
func (c *testCase) draw(seed uint64) (cases []node) {
	names := slices.Sorted(maps.Keys(c.units))
	for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(names))[:len(names)/10] {
		for _, key := range c.units[names[i]] {
			if v, found := c.graph.Find(key); found {
				cases = append(cases, v)
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(cases)))
}

// classes tells the products of a two-sided input, whose keys start with p, from its users.
func (c *testCase) classes() []uint8 {
	classes := make([]uint8, c.graph.Index.Nodes())
	for v := range classes {
		if strings.HasPrefix(c.graph.Key(node(v)), "p") {
			classes[v] = 1
		}
	}
	return classes
}
