// Package recovery measures how well communities match groups that are known to be
// there, and prints the mean of each kind of case as a Markdown table.
//
//	go run ./bench recovery [-python PYTHON] [-methods NAME,...] [-only REGEXP] [-v] TABLE.tsv
//
// docs/benchmarks.md describes the table and the kinds. With -python, an interpreter
// that has igraph, the peers run on the same inputs.
package recovery

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"

	"densejob/core"
	"densejob/hypergraph"
)

// A method finds ranked groups in a case.
type method func(c *testCase) ([]core.Community, error)

func solveWith(opts core.Options) method {
	return func(c *testCase) ([]core.Community, error) {
		opts.K, opts.Top = c.k, max(5, c.top)
		result, err := core.Solve(context.Background(), c.index, opts)
		return result.Communities, err
	}
}

func methods(python string) map[string]method {
	trimmed := func(objective core.Objective, by ...core.Reweighting) method {
		return solveWith(core.Options{Trim: true, MinSize: 3, Effort: core.Fast, Objective: objective, Reweight: by})
	}
	return map[string]method{
		"surprise": solveWith(core.Options{Score: core.Surprise}),
		"value":    trimmed(core.Whole),
		"hubs":     trimmed(core.Whole, core.ByHubs),
		"size": func(c *testCase) (_ []core.Community, err error) {
			small := *c
			if small.index, err = withoutLarge(c.index); err != nil {
				return nil, err
			}
			return trimmed(core.Pairs, core.BySize)(&small)
		},
		"peer": func(c *testCase) ([]core.Community, error) { return runPeer(python, c) },
	}
}

// withoutLarge does what --max-hyperedge-size 10 does.
func withoutLarge(h *hypergraph.Index) (*hypergraph.Index, error) {
	var edges []edge
	for e := range hypergraph.Edge(h.Edges()) {
		if len(h.Members(e)) <= 10 {
			edges = append(edges, edge{h.Members(e), h.Weight(e)})
		}
	}
	return build(edges)
}

// Run measures the table of cases that the arguments name.
func Run(_ context.Context, args []string) error {
	python := flag.String("python", "", "an interpreter that has igraph; adds the method peer")
	names := flag.String("methods", "surprise,value,hubs,size", "the methods to run")
	only := flag.String("only", "", "run the cases whose `KIND NAME` matches this regular expression")
	verbose := flag.Bool("v", false, "print each case to standard error")
	_ = flag.CommandLine.Parse(args) // It exits on an error.
	filter, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	if flag.NArg() != 1 {
		return errors.New("name one table of cases")
	}
	cases, err := readCases(flag.Arg(0), filter)
	if err != nil {
		return err
	}
	if *python != "" {
		*names += ",peer"
	}
	columns := []string{"groups", "rings", "block", "accounts", "noise", "confirmed"}
	fmt.Printf("| method | %s | slowest s |\n%s|\n", strings.Join(columns, " | "), strings.Repeat("| --- ", len(columns)+2))
	for name := range strings.SplitSeq(strings.Trim(*names, ","), ",") {
		find, known := methods(*python)[name]
		if !known {
			return fmt.Errorf("there is no method %q; choose among surprise, value, hubs and size", name)
		}
		scores, slowest := map[string][]float64{}, 0.0
		for _, c := range cases {
			if c.kind == "noise" && name != "surprise" { // only it tests significance
				continue
			}
			start := time.Now()
			found, err := find(c)
			if err != nil {
				return fmt.Errorf("%s on %s: %w", name, c.name, err)
			}
			seconds, score := time.Since(start).Seconds(), c.score(found)
			scores[c.kind], slowest = append(scores[c.kind], score), max(slowest, seconds)
			if name == "surprise" {
				scores["confirmed"] = append(scores["confirmed"], c.confirmations(found)...)
			}
			if *verbose {
				fmt.Fprintf(os.Stderr, "%s\t%s\t%s\t%.3f\t%.1f s\n", name, c.kind, c.name, score, seconds)
			}
		}
		fmt.Printf("| %s |", name)
		for _, column := range columns {
			fmt.Printf(" %s |", mean(scores[column]))
		}
		fmt.Printf(" %.1f |\n", slowest)
	}
	return nil
}

func mean(scores []float64) string {
	if len(scores) == 0 {
		return ""
	}
	sum := 0.0
	for _, s := range scores {
		sum += s
	}
	return fmt.Sprintf("%.3f", sum/float64(len(scores)))
}
