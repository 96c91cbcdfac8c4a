package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"densejob/config"
	"densejob/internal/fault"
	"densejob/store"
)

func newForgetCommand() *cobra.Command {
	var keys []string
	cmd := newCommand(&cobra.Command{
		Use:   "forget KEY...",
		Short: "Remove some members' keys and names from what one job stores",
		Long: `Remove these keys, and the display names that go with them, from a job's communities,
suspects and history, in all of its partitions. Decisions and notes stay.

Delete the nodes first, or the next run will store their keys again.`,
		Example: "  densejob forget DE4711 DE4712 --job rings",
	}, config.General|config.Job|config.Connection, func(ctx context.Context, a *app) error { return runForget(ctx, a, keys) })
	cmd.Args = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return fault.New(fault.ErrSettings, "forget takes one or more keys, as in `densejob forget DE4711 --job rings`; "+
				"put keys that start with a dash last, after --")
		}
		keys = args
		return nil
	}
	return cmd
}

func runForget(ctx context.Context, a *app, keys []string) error {
	db, err := a.connect(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	scope := store.Scope{Job: a.settings.Job}
	changed, err := store.Forget(ctx, db, store.Claim{Scope: scope, RunID: a.runID, TTL: a.settings.Lease}, keys)
	if err != nil {
		return err
	}
	if changed == 0 {
		a.log.Warn().Msgf("%s stores none of these keys; check --job, and write each key as the job's output shows it, which is Label:key if it has several labels", scope)
	}
	_, err = fmt.Fprintf(a.stdout, "Removed the keys from %d of the nodes of %s.\n", changed, scope)
	return err
}
