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
		"Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}", "{{flagSections .LocalFlags}}", 1))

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

func flagSections(flags *pflag.FlagSet) string {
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
