package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"densejob/cmd/densejob/internal/job"
	"densejob/config"
	"densejob/internal/fault"
	"densejob/internal/memory"
	"densejob/loader"
)

func newEstimateCommand() *cobra.Command {
	const groups = config.General | config.Graph | config.Selection | config.Rules | config.Output | config.Connection
	cmd := newCommand(&cobra.Command{
		Use:   "estimate",
		Short: "Count the input in Neo4j and predict a run's peak memory",
		Long: `Count the nodes, hyperedges and pins that a run would read from Neo4j, and predict
its peak resident memory, without loading anything. Equal hyperedges are counted
before they are merged. With --partition-by, the largest partition decides.

It takes the flags and the config file of a run, and fails as that run would if the
input does not fit --max-memory. The output is a table or JSON.`,
		Example: `  densejob estimate --node-label Account --node-key iban --relationship PAID
  densejob estimate --config densejob.yaml --max-memory 2GiB --output json`,
	}, groups, runEstimate)

	// A run's command line works unchanged, though the rest of its flags have no bearing.
	rest := pflag.NewFlagSet("", pflag.ContinueOnError)
	config.Declare(rest, config.Run&^groups)
	rest.VisitAll(func(flag *pflag.Flag) { flag.Hidden = true })
	cmd.Flags().AddFlagSet(rest)
	return cmd
}

// An estimate is the JSON that the command prints.
type estimate struct {
	Schema           int     `json:"schema"`
	Partitions       int     `json:"partitions,omitempty"`
	LargestPartition *string `json:"largest_partition,omitempty"`
	Nodes            int64   `json:"nodes"`
	Hyperedges       int64   `json:"hyperedges"`
	Pins             int64   `json:"pins"`
	PeakBytes        int64   `json:"peak_bytes"`
	MaxMemoryBytes   int64   `json:"max_memory_bytes,omitempty"`
	Fits             bool    `json:"fits"`
}

func runEstimate(ctx context.Context, a *app) error {
	s := a.settings
	switch {
	case s.Output == "csv":
		return fault.New(fault.ErrSettings, "estimate has no CSV output; use --output table or --output json")
	case s.Input != "":
		return fault.New(fault.ErrSettings, "estimate counts in Neo4j: give --node-label and --relationship, and no --input")
	}
	db, err := a.connect(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	sizes, err := loader.Measure(ctx, db, job.Neo4jSource(s))
	if err != nil {
		return err
	}
	name, size := largest(sizes)
	limit, work := job.Rules(s).MaxMemory, job.Work(s)
	peak, refusal := memory.Size(size).PeakFor(work), memory.Check(memory.Size(size), work, limit)
	if limit > 0 && refusal == nil {
		peak = min(peak, limit) // the collector works harder near the limit
	}
	e := estimate{
		Schema: 1, Nodes: size.Nodes, Hyperedges: size.Hyperedges, Pins: size.Pins,
		PeakBytes: peak, MaxMemoryBytes: limit, Fits: refusal == nil,
	}
	if s.PartitionBy != "" && len(sizes) > 0 {
		e.Partitions, e.LargestPartition = len(sizes), &name
	}
	return cmp.Or(e.write(a.stdout, s.Output), refusal)
}

func largest(sizes map[string]loader.Size) (string, loader.Size) {
	if len(sizes) == 0 {
		return "", loader.Size{}
	}
	name := slices.MaxFunc(slices.Sorted(maps.Keys(sizes)), func(a, b string) int {
		return cmp.Compare(sizes[a].Peak(), sizes[b].Peak())
	})
	return name, sizes[name]
}

func (e estimate) write(w io.Writer, format string) error {
	if format == "json" {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(e)
	}
	var text string
	line := func(name, value string) { text += fmt.Sprintf("%-13s%s\n", name, value) }
	if e.LargestPartition != nil {
		line("partitions", fmt.Sprintf("%d; the figures are for the largest, %q", e.Partitions, *e.LargestPartition))
	}
	line("nodes", humanize.Comma(e.Nodes))
	line("hyperedges", humanize.Comma(e.Hyperedges))
	line("pins", humanize.Comma(e.Pins))
	line("peak memory", "about "+memory.Format(e.PeakBytes))
	if e.MaxMemoryBytes > 0 {
		line("max memory", memory.Format(e.MaxMemoryBytes))
	}
	_, err := io.WriteString(w, text)
	return err
}
