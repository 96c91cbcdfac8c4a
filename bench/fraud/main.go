// Command fraud measures how well the rest of the fraud is found from a tenth of it, beside
// personalised PageRank, and prints each case's average precision as a Markdown table.
//
//	go run ./bench/fraud TABLE.tsv
//
// docs/benchmarks.md describes the table.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"densejob/core"
	"densejob/core/risk"
	"densejob/hypergraph"
)

// draws is how many sets of known cases each figure is the mean of.
const draws = 10

func main() {
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "fraud:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context) error {
	if len(os.Args) != 2 {
		return errors.New("name one table of cases")
	}
	rows, err := readRows(os.Args[1], '\t')
	if err != nil {
		return err
	}
	fmt.Println("| data | known | suspects | PageRank | communities by risk | by surprise, told nothing | degree | share of fraud |")
	fmt.Println("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
	for _, row := range rows {
		if len(row) < 5 {
			return errors.New("the table needs the columns name, kind, input, k and top")
		}
		if row[1] != "accounts" && row[1] != "rings" {
			continue
		}
		c, err := readCase(ctx, filepath.Dir(os.Args[1]), row)
		if err == nil {
			err = c.measure(ctx)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", row[0], err)
		}
	}
	return nil
}

func (c *testCase) measure(ctx context.Context) error {
	h := c.graph.Index
	all, err := core.Solve(ctx, h, core.Options{Score: core.Surprise, K: c.k, Top: core.All})
	if err != nil {
		return err
	}
	var means [6]float64
	for seed := range uint64(draws) {
		cases := c.draw(seed)
		model, err := risk.Learn(ctx, h, risk.Input{Groups: all.Communities, Cases: cases, Classes: c.classes()})
		if err != nil {
			return err
		}
		visits := pageRank(h, cases)
		bySurprise := func(g core.Community) float64 { return g.Surprise }
		byRisk := func(g core.Community) float64 { return model.Group(g.Members).Risk }
		if !model.Check.Informative {
			byRisk = bySurprise
		}
		for i, rating := range []func(node) float64{
			model.Risk,
			func(v node) float64 { return visits[v] },
			c.byCommunity(all.Communities, byRisk),
			c.byCommunity(all.Communities, bySurprise),
			func(v node) float64 { return float64(len(h.Incident(v))) },
			func(hypergraph.Node) float64 { return 0 },
		} {
			means[i] += c.averagePrecision(rating, cases) / draws
		}
	}
	fmt.Printf("| %s | %s |", c.name, c.kind)
	for _, mean := range means {
		fmt.Printf(" %.3f |", mean)
	}
	fmt.Println()
	return nil
}
