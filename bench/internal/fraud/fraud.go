// Package fraud measures how well the rest of the fraud is found from a tenth of it, beside
// personalised PageRank, and prints each case's average precision as a Markdown table.
//
//	go run ./bench fraud TABLE.tsv
//
// docs/benchmarks.md describes the table.
package fraud

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"densejob/bench/internal/cases"

	"densejob/core"
	"densejob/core/risk"
	"densejob/hypergraph"
)

// draws is how many sets of known cases each figure is the mean of.
const draws = 10

// Run measures the table of cases that the arguments name.
func Run(ctx context.Context, args []string) error {
	if len(args) != 1 {
		return errors.New("name one table of cases")
	}
	rows, err := cases.Rows(args[0], 5)
	if err != nil {
		return err
	}
	fmt.Println("| data | known | suspects | PageRank | communities by risk | by surprise, told nothing | degree | share of fraud |")
	fmt.Println("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
	for _, row := range rows {
		if row[1] != "accounts" && row[1] != "rings" {
			continue
		}
		c, err := readCase(ctx, filepath.Dir(args[0]), row)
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
		if !model.Check.Promising {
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
