package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/google/uuid"
	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"densejob/cmd/densejob/internal/console"
	"densejob/config"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/suggest"
)

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "densejob",
		Short: "Scheduled community detection for Neo4j",
		Long: `densejob finds connected communities of at most k nodes in a Neo4j graph or hypergraph,
and writes them back. It lists the densest groups, or those that stand out from chance,
or gives every node a community.`,
		Example: `  densejob init
  densejob run --k 25 --node-label Account --node-key iban --relationship PAID
  densejob run --all --k 50 --node-label Concept --node-key name --write-property topic
  densejob run --input edges.csv --score surprise`,
		Version:       buildVersion(),
		Args:          noArguments,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if mistyped := noArguments(cmd, cmd.Flags().Args()); mistyped != nil && cmd == root {
			return mistyped
		}
		return config.FlagError(cmd.Flags(), err)
	})
	root.AddCommand(newInitCommand())
	root.AddCommand(newImportCommand())
	root.AddCommand(newStatusCommand(), newCleanCommand(), newForgetCommand())
	root.AddCommand(newRunCommand(), newExplainCommand())
	root.AddCommand(newEstimateCommand())
	root.AddCommand(newVersionCommand())
	setUpHelp(root)
	return root
}

// An app is what a command works with.
type app struct {
	settings *config.Settings
	runID    string
	console  *console.Console
	log      zerolog.Logger
	stdin    io.Reader
	stdout   io.Writer
}

// newCommand gives cmd the flags of groups, and makes it load its settings and call run.
func newCommand(cmd *cobra.Command, groups config.Group, run func(context.Context, *app) error) *cobra.Command {
	config.Declare(cmd.Flags(), groups)
	completeChoices(cmd)
	cmd.Args = noArguments
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		settings, err := config.Load(cmd.Flags(), groups)
		if err != nil {
			return err
		}
		level, err := zerolog.ParseLevel(settings.LogLevel)
		if err != nil {
			return fault.Mark(fault.ErrSettings, err)
		}
		if stop, ok := cmd.Context().Value(stopKey{}).(context.CancelCauseFunc); ok && settings.Timeout > 0 {
			time.AfterFunc(settings.Timeout, func() { stop(fmt.Errorf("%w of %s", errTimeout, settings.Timeout)) })
		}
		out := console.New(cmd.ErrOrStderr(), level)
		for _, warning := range settings.Warnings {
			out.Log.Warn().Msg(warning)
		}
		return run(cmd.Context(), &app{
			settings: settings, runID: uuid.NewString(),
			console: out, log: out.Log, stdin: cmd.InOrStdin(), stdout: cmd.OutOrStdout(),
		})
	}
	return cmd
}

// connect opens the database that the settings name. The caller closes it.
func (a *app) connect(ctx context.Context) (*graphdb.DB, error) {
	s := a.settings
	return graphdb.Open(ctx, graphdb.Config{
		URI: s.URI, Database: s.Database, CAFile: s.CAFile,
		Username: s.Username, Password: string(s.Password), BearerToken: string(s.Token),
		TokenFile: s.TokenFile, Timeout: s.Timeout, PasswordFrom: s.Origin("password"), WaitFor: s.WaitForServer,
		Metadata: map[string]string{"app": "densejob", "job": s.Job, "runId": a.runID},
		OnRetry: func(err error, wait time.Duration) {
			a.log.Warn().Err(err).Stringer("wait", wait.Round(time.Millisecond)).Msg("retrying")
		},
	})
}

// noArguments refuses a word that is neither a command nor a flag's value.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var commands []string
	for _, sub := range cmd.Commands() {
		commands = append(commands, sub.Name())
	}
	if commands != nil {
		return fault.New(fault.ErrSettings, fmt.Sprintf("unknown command %q; %s", args[0], suggest.Hint(args[0], commands)))
	}
	return fault.New(fault.ErrSettings, fmt.Sprintf(
		"unexpected argument %q; every value follows its flag, as in --input FILE, and a switch takes none or =false", args[0]))
}
