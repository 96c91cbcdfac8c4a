package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"densejob/config"
	"densejob/store"
)

func newCleanCommand() *cobra.Command {
	return newCommand(&cobra.Command{
		Use:   "clean",
		Short: "Remove what one job wrote",
		Long: `Remove a job's communities, its history and the labels that it added, in all of
its partitions. Other jobs' results and labels that a node had before stay. A
community or run that carries your own properties, labels or relationships is
retired instead of deleted.`,
		Example: "  densejob clean --job rings",
	}, config.General|config.Job|config.Connection, runClean)
}

func runClean(ctx context.Context, a *app) error {
	db, err := a.connect(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	scope := store.Scope{Job: a.settings.Job}
	cleaned, err := store.Clean(ctx, db, store.Claim{Scope: scope, RunID: a.runID, TTL: a.settings.Lease})
	if err != nil {
		return err
	}
	summary := fmt.Sprintf("Cleaned %s. Communities: %d. Runs: %d.", scope, cleaned.Communities, cleaned.Runs)
	switch {
	case cleaned == store.Cleaned{}:
		summary = fmt.Sprintf("The database holds no result of %s.", scope)
	case cleaned.Retired > 0:
		summary += fmt.Sprintf("\nKept for your data on them, as DenseRetiredCommunity or DenseRetiredHistory nodes: %d.", cleaned.Retired)
	}
	_, err = fmt.Fprintln(a.stdout, summary)
	return err
}
