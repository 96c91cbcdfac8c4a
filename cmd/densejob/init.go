package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/spf13/cobra"

	"densejob/cmd/densejob/internal/console"
	"densejob/cmd/densejob/internal/discover"
	"densejob/config"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// initOptions are flags only: in a config file or the environment they could
// overwrite a file unasked.
type initOptions struct {
	path  string
	pick  int
	force bool
}

func newInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init",
		Short: "List what a database offers, and write a config for it",
		Long: `Init lists the graphs and hypergraphs in a database, the most promising first,
with their counts, keys and numeric properties, and writes a commented config
file for one of them. It only reads the database, and samples a large one.`,
		Example: `  densejob init
  densejob init --pick 2 --write baskets.yaml --uri neo4j://db.example.com`,
	}
	var options initOptions
	newCommand(cmd, config.General|config.Connection, func(ctx context.Context, a *app) error {
		return runInit(ctx, a, options)
	})
	cmd.Flags().StringVar(&options.path, "write", "densejob.yaml", "YAML `file` to write")
	cmd.Flags().IntVar(&options.pick, "pick", 1, "write the config for line `N` of the list")
	cmd.Flags().BoolVar(&options.force, "force", false, "replace the file if it exists")
	return cmd
}

func runInit(ctx context.Context, a *app, options initOptions) error {
	if extension := strings.ToLower(filepath.Ext(options.path)); extension != ".yaml" && extension != ".yml" {
		return fault.New(fault.ErrSettings, "--write: the config is YAML, so give a name that ends in .yaml")
	}
	connection, err := connectionSettings(a.settings)
	if err != nil {
		return err
	}
	db, err := a.connect(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	candidates, err := findCandidates(ctx, a, db)
	if err != nil {
		return err
	}
	if err := discover.WriteList(a.stdout, candidates); err != nil {
		return err
	}
	if options.pick < 1 || options.pick > len(candidates) {
		return fault.New(fault.ErrSettings, fmt.Sprintf("--pick: choose a line from 1 to %d", len(candidates)))
	}
	chosen := candidates[options.pick-1]
	if err := chosen.ConfirmKeys(ctx, db); err != nil {
		return err
	}
	if err := writeConfig(options, chosen.Config(connection)); err != nil {
		return err
	}
	path := console.Safe(shellescape.Quote(options.path))
	_, err = fmt.Fprintf(a.stdout, `
A pattern's first brackets hold what gets grouped. Wrote %s for line %d; --pick N --force chooses another.
Try it without changing the database, then drop --dry-run to publish:

  densejob run --config %[1]s --dry-run --report report.html
`, path, options.pick)
	return err
}

func findCandidates(ctx context.Context, a *app, db *graphdb.DB) ([]discover.Candidate, error) {
	progress := a.console.Progress("survey", "patterns")
	defer progress.Done()
	candidates, err := discover.Find(ctx, db, progress.Set)
	if err == nil && len(candidates) == 0 {
		err = fault.New(fault.ErrData, "the database holds no graph or hypergraph with two linked members; "+
			"check --database, or load a file with `densejob import`")
	}
	return candidates, err
}

// connectionSettings returns the given settings of the connection, apart from secrets, in a
// form that works from any directory and without this environment, as under cron.
func connectionSettings(s *config.Settings) ([]discover.Setting, error) {
	var settings []discover.Setting
	for _, setting := range connectionOf(s) {
		fromCredentialsFile := s.CredentialsFile != "" && strings.Contains(s.Origin(setting.Name), "("+s.CredentialsFile+")")
		if !s.Given(setting.Name) || fromCredentialsFile {
			continue
		}
		if strings.HasSuffix(setting.Name, "-file") && setting.Value != "" {
			var err error
			if setting.Value, err = filepath.Abs(setting.Value); err != nil {
				return nil, err
			}
		}
		settings = append(settings, setting)
	}
	return settings, nil
}

func writeConfig(options initOptions, text string) error {
	mode := os.O_EXCL
	if options.force {
		mode = os.O_TRUNC
	}
	file, err := os.OpenFile(options.path, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	switch {
	case errors.Is(err, fs.ErrExist):
		return fault.New(fault.ErrSettings, fmt.Sprintf(
			"%s exists and was left as it is; name another file with --write, or replace it with --force", options.path))
	case err != nil:
		return fault.Mark(fault.ErrSettings, fmt.Errorf("--write: %w", err))
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}
