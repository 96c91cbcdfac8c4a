package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"al.essio.dev/pkg/shellescape"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"densejob/cmd/densejob/internal/console"
	"densejob/cmd/densejob/internal/discover"
	"densejob/cmd/densejob/internal/importer"
	"densejob/cmd/densejob/internal/job"
	"densejob/config"
	"densejob/internal/fault"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
)

func newImportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import [FILE]",
		Short: "Load a graph or hypergraph file into Neo4j",
		Long: `Import reads and checks a whole file, writes it to Neo4j in batches, and prints
the command that runs on it. Importing the same file again adds nothing.

By default an edge becomes (:Node {id})-[:LINKED {weight}]->(:Node {id}), and a
hyperedge (:Node {id})-[:MEMBER_OF]->(:Hyperedge {id, weight}). With
--format bipartite each side is labelled after its column.`,
		Example: `  densejob import payments.csv --node-label Account --node-key iban --relationship PAID --weight amount
  densejob import ratings.csv --format bipartite --columns userId,productId,stars
  densejob import order-details.csv --format pins --columns orderID,productID --node-label Product --hyperedge-label Order`,
	}
	groups := config.General | config.File | config.Graph | config.Rules | config.Connection
	newCommand(cmd, groups, func(ctx context.Context, a *app) error { return runImport(ctx, a, repeatedFlags(cmd, a.settings)) })
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 1 || len(args) == 1 && cmd.Flags().Changed("input") {
			return fault.New(fault.ErrSettings, "import takes one file, as its argument or as --input")
		}
		if len(args) == 0 {
			return nil
		}
		return cmd.Flags().Set("input", args[0])
	}
	return cmd
}

func runImport(ctx context.Context, a *app, runFlags []string) error {
	s := a.settings
	switch {
	case s.Input == "":
		return fault.New(fault.ErrSettings, "nothing to import: give a file, or - for standard input")
	case len(s.Relationships) > 1:
		return fault.New(fault.ErrSettings, "import writes one type of relationship; give --relationship once")
	case len(s.NodeKeys) > 1 || len(s.HyperedgeLabels) > 1:
		return fault.New(fault.ErrSettings, "import writes one key and one kind of hyperedge; give --node-key and --hyperedge-label at most once each")
	}
	db, err := a.connect(ctx)
	if err != nil {
		return err
	}
	defer db.Close()
	if err := checkImportNames(ctx, a, db); err != nil {
		return err
	}

	rules, reading := job.Rules(s), a.console.Progress("read", "bytes")
	rules.Progress = reading.Set
	rules.SkipZero = false // a config that is shared with a run may give the score
	memory.Govern(rules.MaxMemory)
	im, err := importer.Read(ctx, job.FileSource(s, a.stdin), ingest.Rules(rules), importer.Names{
		NodeLabels: s.NodeLabels, NodeKey: s.NodeKey, Relationship: strings.Join(s.Relationships, ""),
		HyperedgeLabel: s.HyperedgeLabel, Weight: s.Weight,
	})
	reading.Done()
	if err != nil {
		return err
	}
	for _, warning := range im.Warnings {
		a.log.Warn().Msg(warning)
	}
	for reason, count := range im.Skipped {
		a.log.Warn().Str("reason", reason).Int("records", count).Msg("the input rules leave these records out of the import")
	}

	writing := a.console.Progress("import", "elements")
	before, after, err := im.Write(ctx, db, writing.Set)
	writing.Done()
	if err != nil {
		return err
	}
	if after != im.Counts() {
		a.log.Warn().Msg("the database holds other data under these names, and a run reads that too: " + describeCounts(after) + " in all")
	}
	added := importer.Counts{
		Nodes: after.Nodes - before.Nodes, Hyperedges: after.Hyperedges - before.Hyperedges,
		Relationships: after.Relationships - before.Relationships,
	}
	return printImport(a.stdout, im, added, runFlags)
}

// repeatedFlags returns what a run needs to reach the same database and to weigh
// duplicates alike. Variables are left out, since they reach the run by themselves.
func repeatedFlags(cmd *cobra.Command, s *config.Settings) []string {
	var flags []string
	for _, f := range append([]discover.Setting{{Name: "duplicates", Value: s.Duplicates}}, connectionOf(s)...) {
		if cmd.Flags().Changed(f.Name) || s.ConfigFile != "" && s.Given(f.Name) {
			flags = append(flags, "--"+f.Name, f.Value)
		}
	}
	return flags
}

// connectionOf returns the settings of the connection that are no secrets.
func connectionOf(s *config.Settings) []discover.Setting {
	return []discover.Setting{
		{Name: "uri", Value: s.URI}, {Name: "database", Value: s.Database}, {Name: "username", Value: s.Username},
		{Name: "password-file", Value: s.PasswordFile}, {Name: "token-file", Value: s.TokenFile},
		{Name: "credentials-file", Value: s.CredentialsFile}, {Name: "ca-file", Value: s.CAFile},
	}
}

// checkImportNames refuses a name that has arrived mangled, unless the database already uses it.
func checkImportNames(ctx context.Context, a *app, db *graphdb.DB) error {
	s := a.settings
	for setting, names := range map[string][]string{
		"node-label": s.NodeLabels, "node-key": s.NodeKeys, "relationship": s.Relationships,
		"hyperedge-label": s.HyperedgeLabels, "weight": {s.Weight},
	} {
		problem := s.Mangled(setting)
		if problem == "" {
			continue
		}
		inUse, err := db.Query(ctx, `CALL () { CALL db.labels() YIELD label RETURN label AS name
			UNION CALL db.relationshipTypes() YIELD relationshipType RETURN relationshipType AS name
			UNION CALL db.propertyKeys() YIELD propertyKey RETURN propertyKey AS name }
			WITH name WHERE name IN $names RETURN name`, graphdb.Params{"names": names})
		if err != nil {
			return err
		}
		if len(inUse) < len(names) {
			return fault.New(fault.ErrSettings, problem)
		}
		a.log.Warn().Msg(problem)
	}
	return nil
}

func printImport(w io.Writer, im *importer.Import, added importer.Counts, runFlags []string) error {
	news := "Added " + describeCounts(added)
	if added == (importer.Counts{}) {
		news = "Nothing was new"
	}
	command := shellescape.QuoteCommand(append(im.Names.Flags(), runFlags...))
	_, err := fmt.Fprintf(w, "The file holds %s. %s.\nFind its communities with:\n\n  densejob run %s\n",
		describeCounts(im.Counts()), news, console.Safe(command))
	return err
}

// describeCounts leaves out what there is none of.
func describeCounts(c importer.Counts) string {
	var parts []string
	for i, n := range []int64{c.Nodes, c.Hyperedges, c.Relationships} {
		if n != 0 {
			noun := []string{"node", "hyperedge", "relationship"}[i]
			parts = append(parts, console.Count(n)+" "+english.PluralWord(int(n), noun, ""))
		}
	}
	return cmp.Or(english.WordSeries(parts, "and"), "nothing")
}
