package main

import (
	"context"

	"github.com/spf13/cobra"

	"densejob/config"
	"densejob/internal/fault"
)

func newExplainCommand() *cobra.Command {
	var key string
	cmd := newCommand(&cobra.Command{
		Use:   "explain KEY",
		Short: "Say why a node is in a community, or in none",
		Long: `Explain says which community holds the node with this key, what ties it there, and since when.
For any other node it gives the best group around it and why that is not listed, or why the
node is not in the input at all.

It takes the settings of a run, and only reads. The output is a table or JSON.`,
		Example: `  densejob explain DE4711 --config densejob.yaml
  densejob explain ann --input edges.csv --score surprise --output json`,
	}, config.Run, func(ctx context.Context, a *app) error {
		if a.settings.Output == "csv" {
			return fault.New(fault.ErrSettings, "explain has no CSV output; use --output table or --output json")
		}
		return a.job().Explain(ctx, key)
	})
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fault.New(fault.ErrSettings, "explain takes one key, as in `densejob explain DE4711 --config densejob.yaml`; "+
				"put a key that starts with a dash last, after --")
		}
		key = args[0]
		return nil
	}
	return offerShortHelp(cmd)
}
