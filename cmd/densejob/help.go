package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"densejob/config"
)

const helpWidth = 110

// setUpHelp lists flags under headings, and gives Cobra's own commands an example.
func setUpHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("flagSections", flagSections)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(),
		"Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}", "{{flagSections .}}", 1))

	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  densejob help run"
		case "completion":
			cmd.Example = "  source <(densejob completion bash)"
			cmd.Args, cmd.RunE = noArguments, root.RunE
			for _, shell := range cmd.Commands() {
				shell.Example = "  densejob completion " + shell.Name() + " > densejob." + shell.Name()
				shell.Args = noArguments
			}
		}
	}
}

// commonFlags are those that most runs need.
var commonFlags = []string{
	"config", "node-label", "node-key", "relationship", "hyperedge-label", "weight", "where", "input",
	"score", "k", "top", "significant-only", "known", "known-file", "job", "dry-run", "output", "report", "display-property", "uri", helpAll,
}

const helpAll = "help-all"

// offerShortHelp makes --help show only the common flags, and --help-all all of them.
func offerShortHelp(cmd *cobra.Command) *cobra.Command {
	all, args, run := cmd.Flags().Bool(helpAll, false, "list every flag"), cmd.Args, cmd.RunE
	cmd.Args = func(cmd *cobra.Command, given []string) error {
		if *all {
			return nil
		}
		return args(cmd, given)
	}
	cmd.RunE = func(cmd *cobra.Command, given []string) error {
		if *all {
			return cmd.Help()
		}
		return run(cmd, given)
	}
	return cmd
}

func flagSections(cmd *cobra.Command) string {
	flags := cmd.LocalFlags()
	if all, err := flags.GetBool(helpAll); err == nil && !all {
		common := &pflag.FlagSet{}
		for _, name := range commonFlags {
			if flag := flags.Lookup(name); flag != nil && !flag.Hidden {
				common.AddFlag(flag)
			}
		}
		return "Common flags:\n" + strings.TrimRight(common.FlagUsagesWrapped(helpWidth), "\n")
	}
	var titles []string
	sections := map[string]*pflag.FlagSet{}
	flags.VisitAll(func(flag *pflag.Flag) {
		title := "General"
		if given := flag.Annotations[config.TitleAnnotation]; given != nil {
			title = given[0]
		}
		if sections[title] == nil {
			titles = append(titles, title)
			sections[title] = &pflag.FlagSet{}
		}
		sections[title].AddFlag(flag)
	})
	for i, title := range titles {
		titles[i] = title + ":\n" + sections[title].FlagUsagesWrapped(helpWidth)
	}
	return strings.TrimSpace(strings.Join(titles, "\n"))
}

// completeChoices lets the shell complete the value of a flag that has few.
func completeChoices(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if choices := flag.Annotations[config.ChoicesAnnotation]; choices != nil {
			// This fails only for an unknown flag or a second registration.
			_ = cmd.RegisterFlagCompletionFunc(flag.Name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
		}
	})
}
