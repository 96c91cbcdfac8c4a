// Package partition scores a community for every node against known groups, beside Leiden
// and Infomap, and prints each case as a row of a Markdown table.
//
//	go run ./bench partition PYTHON TABLE.tsv
//
// PYTHON is an interpreter that has igraph, NetworKit and scikit-learn. docs/benchmarks.md describes the table.
package partition

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"densejob/bench/internal/cases"
	"densejob/core/cluster"
	"densejob/hypergraph"
	"densejob/loader"
)

//go:embed peers.py
var script string

// Run measures the cases that the arguments name.
func Run(ctx context.Context, args []string) error {
	if len(args) != 2 {
		return errors.New("name a Python interpreter and one table of cases")
	}
	python, table := args[0], args[1]
	rows, err := cases.Rows(table, 4)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "densejob-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	fmt.Println("| kind | case | `--all` | Leiden | Infomap | the best of densejob's levels |\n| --- | --- | ---: | ---: | ---: | ---: |")
	for _, row := range rows {
		name, kind, words := row[0], row[1], strings.Fields(row[2])
		links, truth := filepath.Join(scratch, "links.csv"), filepath.Join(scratch, "truth.csv")
		if kind == "real" && len(words) == 2 {
			links, truth = filepath.Join(filepath.Dir(table), words[0]), filepath.Join(filepath.Dir(table), words[1])
		} else if _, err := callPython(ctx, python, nil, append([]string{kind, links, truth}, words...)...); err != nil {
			return err
		}
		scores, err := measure(ctx, python, links, truth, row[3])
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Printf("| %s | %s | %.3f | %.3f | %.3f | %.3f |\n", kind, name, scores.finest, scores.leiden, scores.infomap, scores.bestLevel)
	}
	return nil
}

type scores struct{ finest, bestLevel, leiden, infomap float64 }

func measure(ctx context.Context, python, links, truthFile, limit string) (s scores, err error) {
	k, kErr := strconv.Atoi(limit)
	graph, graphErr := loader.File(ctx, loader.FileSource{Path: links}, loader.Rules{})
	rows, truthErr := cases.Rows(truthFile, 2)
	if err := errors.Join(kErr, graphErr, truthErr); err != nil {
		return s, err
	}
	truth := map[hypergraph.Node]string{}
	for _, row := range rows {
		if v, found := graph.Find(row[1]); found {
			truth[v] = row[0]
		}
	}
	result, err := cluster.Partition(ctx, graph.Index, cluster.Options{K: k})
	if err != nil {
		return s, err
	}
	s.finest = bCubed(result.Levels[0].Of, truth)
	for _, level := range result.Levels {
		s.bestLevel = max(s.bestLevel, bCubed(level.Of, truth))
	}
	printed, err := callPython(ctx, python, cases.Lines(graph.Index), "cluster")
	if err != nil {
		return s, err
	}
	var peers struct{ Leiden, Infomap []int32 }
	if err := json.Unmarshal(printed, &peers); err != nil {
		return s, err
	}
	s.leiden, s.infomap = bCubed(peers.Leiden, truth), bCubed(peers.Infomap, truth)
	return s, nil
}

func callPython(ctx context.Context, python string, input []byte, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, python, append([]string{"-c", script}, args...)...) //nolint:gosec // The user names the interpreter.
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	return cmd.Output()
}

// bCubed returns the BCubed F1 over the nodes that have a true group. A node's precision is the
// share of its community that is in its group, and its recall the share of its group that is in its community.
func bCubed(communityOf []int32, truth map[hypergraph.Node]string) float64 {
	type cell struct {
		community int32
		group     string
	}
	inBoth, inCommunity, inGroup := map[cell]float64{}, map[int32]float64{}, map[string]float64{}
	for v, group := range truth {
		inBoth[cell{communityOf[v], group}]++
		inCommunity[communityOf[v]]++
		inGroup[group]++
	}
	var precision, recall float64
	for c, count := range inBoth {
		precision += count * count / inCommunity[c.community] / float64(len(truth))
		recall += count * count / inGroup[c.group] / float64(len(truth))
	}
	return 2 * precision * recall / (precision + recall)
}
