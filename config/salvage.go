package config

import (
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// Salvage returns what can be read of the settings of a run that [Load] or the parser of
// flags has refused, so that the failure can still be reported to monitoring. A wrong value
// is left at its default. complete is false if some of the config file could not be read.
func Salvage(args []string) (s *Settings, complete bool) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	Declare(flags, Run)
	_ = flags.Parse(args) // the flags before a mistake still count

	s = &Settings{values: map[string]value{}}
	for _, def := range table {
		s.values[def.name] = def.byDefault()
	}
	overriding := map[string]value{}
	for _, def := range table {
		if text := os.Getenv(variable(def.name)); text != "" {
			overriding[def.name] = value{texts: []string{text}, layer: byVariable}
		}
	}
	flags.Visit(func(flag *pflag.Flag) {
		if given, ok := flag.Value.(*flagValue); ok {
			overriding[flag.Name] = value{texts: given.texts, layer: byFlag}
		}
	})
	complete = s.salvageFile(overriding["config"])
	maps.Copy(s.values, overriding)
	for _, def := range s.table() {
		for _, text := range slices.Concat(nonEmpty(def.fallback), s.values[def.name].texts) {
			_ = def.parse(text)
		}
	}
	return s, complete
}

// salvageFile takes the known keys of a config file. If the file's syntax is wrong, it
// reads each line on its own.
func (s *Settings) salvageFile(file value) (complete bool) {
	if file.text() == "" {
		return true
	}
	content, err := readText(file)
	if err != nil {
		return false
	}
	entries, err := parseEntries(file.text(), content)
	if err != nil {
		for line := range strings.Lines(content) {
			some, _ := parseEntries(file.text(), line)
			entries = append(entries, some...)
		}
	}
	for _, e := range entries {
		s.values[normalKey(e.key)] = value{texts: e.texts, layer: byFile}
	}
	return err == nil
}
