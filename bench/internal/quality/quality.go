// Package quality solves tables of cases with known reference values, and prints
// how near each algorithm and effort comes, as a Markdown table.
//
//	go run ./bench quality [-modes paper,fast,default,thorough] [-only REGEXP] [-v] TABLE.tsv...
//
// A table has the columns file, k, connectivity, reference and standing. Files
// are relative to the table, and standing is "proven" or "best-known".
package quality

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"densejob/bench/internal/cases"

	"densejob/core"
	"densejob/loader"
)

type testCase struct {
	name, path   string
	k            int
	connectivity core.Connectivity
	reference    float64
	proven       bool
}

type outcome struct {
	testCase
	core.Community
	seconds float64
}

func (o outcome) ratio() float64 { return o.Value / o.reference }
func (o outcome) gap() float64   { return 1 - o.Value/o.UpperBound }

// tolerance covers references that are printed to a few digits.
const tolerance = 1e-6

// Run measures the tables of cases that the arguments name.
func Run(_ context.Context, args []string) error {
	modes := flag.String("modes", "paper,fast,default,thorough", "paper, or efforts of the algorithm best")
	only := flag.String("only", "", "solve the cases whose `FILE k=K` matches this regular expression")
	seed := flag.Uint64("seed", 0, "the seed of the search")
	verbose := flag.Bool("v", false, "print each case to standard error")
	_ = flag.CommandLine.Parse(args) // It exits on an error.
	filter, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	if flag.NArg() == 0 {
		return errors.New("name at least one table of cases")
	}
	fmt.Println("| table | mode | cases | worst | mean | at or above reference | above | median gap | proved | of proven cases | mean s | slowest s |")
	fmt.Println(strings.Repeat("| --- ", 12) + "|")
	for _, table := range flag.Args() {
		cases, err := readCases(table, filter)
		if err != nil {
			return fmt.Errorf("%s: %w", table, err)
		}
		for mode := range strings.SplitSeq(*modes, ",") {
			outcomes := make([]outcome, len(cases))
			for i, c := range cases {
				if outcomes[i], err = solve(c, mode, *seed); err != nil {
					return fmt.Errorf("%s: %w", c.name, err)
				}
				if o := outcomes[i]; *verbose {
					fmt.Fprintf(os.Stderr, "%s\t%.9g\t%.4f\tbound %.7g\t%s\t%.2f s\n", c.name, o.Value, o.ratio(), o.UpperBound, o.Algorithm, o.seconds)
				}
			}
			fmt.Printf("| %s | %s | %s |\n", filepath.Base(table), mode, summary(outcomes))
		}
	}
	return nil
}

func readCases(table string, filter *regexp.Regexp) ([]testCase, error) {
	rows, err := cases.Rows(table, 5)
	if err != nil {
		return nil, err
	}
	var cases []testCase
	for _, row := range rows {
		k, kErr := strconv.Atoi(row[1])
		reference, referenceErr := strconv.ParseFloat(row[3], 64)
		if err := errors.Join(kErr, referenceErr); err != nil {
			return nil, err
		}
		if name := row[0] + " k=" + row[1]; filter.MatchString(name) {
			path := filepath.Join(filepath.Dir(table), row[0])
			cases = append(cases, testCase{name, path, k, core.Connectivity(row[2]), reference, row[4] == "proven"})
		}
	}
	if len(cases) == 0 {
		return nil, errors.New("no case is selected")
	}
	return cases, nil
}

// solve times the load and the solve together, and refuses an answer that the
// reference contradicts.
func solve(c testCase, mode string, seed uint64) (outcome, error) {
	opts := core.Options{K: c.k, Connectivity: c.connectivity, Seed: seed, Effort: core.Effort(mode)}
	if mode == "paper" {
		opts.Algorithm, opts.Effort = core.Paper, ""
	}
	ctx, start := context.Background(), time.Now()
	graph, err := loader.File(ctx, loader.FileSource{Path: c.path}, loader.Rules{})
	if err != nil {
		return outcome{}, err
	}
	result, err := core.Solve(ctx, graph.Index, opts)
	if err != nil {
		return outcome{}, err
	}
	if len(result.Communities) == 0 {
		return outcome{}, errors.New("no community")
	}
	o := outcome{c, result.Communities[0], time.Since(start).Seconds()}
	if c.proven && o.ratio() > 1+tolerance || o.Bounded && o.UpperBound < c.reference*(1-tolerance) {
		return o, fmt.Errorf("value %v and bound %v contradict the reference %v", o.Value, o.UpperBound, c.reference)
	}
	return o, nil
}

func summary(outcomes []outcome) string {
	count := func(holds func(outcome) bool) int {
		return len(outcomes) - len(slices.DeleteFunc(slices.Clone(outcomes), holds))
	}
	sorted := func(of func(outcome) float64) (numbers []float64, mean float64) {
		for _, o := range outcomes {
			numbers, mean = append(numbers, of(o)), mean+of(o)/float64(len(outcomes))
		}
		slices.Sort(numbers)
		return numbers, mean
	}
	n := len(outcomes)
	ratios, meanRatio := sorted(outcome.ratio)
	times, meanTime := sorted(func(o outcome) float64 { return o.seconds })
	proofs := "– | – | –"
	if outcomes[0].Bounded {
		gaps, _ := sorted(outcome.gap)
		proofs = fmt.Sprintf("%.1f%% | %d | %d/%d", 50*(gaps[(n-1)/2]+gaps[n/2]), count(func(o outcome) bool { return o.Optimal }),
			count(func(o outcome) bool { return o.Optimal && o.proven }), count(func(o outcome) bool { return o.proven }))
	}
	return fmt.Sprintf("%d | %.4f | %.4f | %d | %d | %s | %.2f | %.1f", n, ratios[0], meanRatio,
		count(func(o outcome) bool { return o.ratio() >= 1-tolerance }), count(func(o outcome) bool { return o.ratio() > 1+tolerance }),
		proofs, meanTime, times[n-1])
}
