package main

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"densejob/cmd/densejob/internal/console"
	"densejob/cmd/densejob/internal/job"
	"densejob/cmd/densejob/internal/metrics"
	"densejob/config"
)

const (
	pushTimeout = 10 * time.Second
	// hurriedPushTimeout fits into the grace period, after the lease has been freed,
	// and hardly delays the start of a run.
	hurriedPushTimeout = time.Second
)

func newRunCommand() *cobra.Command {
	started := false
	cmd := newCommand(&cobra.Command{
		Use:   "run",
		Short: "Find the communities and publish them",
		Long: `Run loads a graph or hypergraph, finds its communities and prints them.
A run on Neo4j also replaces the job's last result there, unless --dry-run is given.

Every flag is also a key of the --config file and a variable, such as DENSEJOB_NODE_LABEL.`,
		Example: `  densejob run --score surprise --k 100 --node-label Account --node-key iban --relationship PAID
  densejob run --config densejob.yaml --known 'n.chargebacks > 0' --report rings.html
  densejob run --input edges.csv --k 25`,
	}, config.Run, func(ctx context.Context, a *app) error {
		started = true
		return runJob(ctx, a)
	})
	reported := func(step cobra.PositionalArgs) cobra.PositionalArgs {
		return func(cmd *cobra.Command, args []string) error {
			err := step(cmd, args)
			if err != nil && !started {
				exportRefusal(cmd, err)
			}
			return err
		}
	}
	cmd.Args, cmd.RunE = reported(cmd.Args), reported(cmd.RunE)
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		err = config.FlagError(cmd.Flags(), err)
		exportRefusal(cmd, err)
		return err
	})
	return offerShortHelp(cmd)
}

// exportRefusal tells monitoring of a run whose settings were refused, as far as they can be read.
func exportRefusal(cmd *cobra.Command, refusal error) {
	s, complete := config.Salvage(os.Args[1:])
	if !complete && !s.Given("job") {
		s.Pushgateway = "" // the failure would be put down to another job
	}
	now := time.Now()
	run := metrics.Run{Job: s.Job, Shard: s.Shard.String(), Started: now, Ended: now, ExitCode: exitCode(refusal), Refused: true}
	exportMetrics(cmd.Context(), &app{settings: s, log: console.New(cmd.ErrOrStderr(), zerolog.WarnLevel).Log}, run)
}

func (a *app) job() *job.Job {
	return &job.Job{Settings: a.settings, RunID: a.runID, Console: a.console, Stdin: a.stdin, Stdout: a.stdout, Connect: a.connect}
}

func runJob(ctx context.Context, a *app) error {
	run := metrics.Run{Job: a.settings.Job, Shard: a.settings.Shard.String(), Started: time.Now(), OnDatabase: a.settings.Input == ""}
	exportMetrics(ctx, a, run)
	result, err := a.job().Run(ctx)
	run.Ended, run.ExitCode, run.Result = time.Now(), exitCode(blame(ctx, err)), result
	exportMetrics(ctx, a, run)
	return err
}

// exportMetrics only warns of a failure, since running the job again would not mend it.
func exportMetrics(ctx context.Context, a *app, run metrics.Run) {
	s := a.settings
	if s.DryRun {
		return // a trial with a scheduled job's settings must not pass for that job's success
	}
	var err error
	if s.MetricsFile != "" {
		err = metrics.WriteFile(s.MetricsFile, run)
	}
	if s.Pushgateway != "" {
		timeout := pushTimeout
		if ctx.Err() != nil || run.Ended.IsZero() {
			timeout = hurriedPushTimeout
		}
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeout)
		defer cancel()
		err = errors.Join(err, metrics.Push(ctx, string(s.Pushgateway), run))
	}
	if err != nil {
		a.log.Warn().Msg(err.Error())
	}
}
