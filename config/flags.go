package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"densejob/internal/fault"
	"densejob/internal/suggest"
)

// Annotations that Declare puts on flags.
const (
	// TitleAnnotation holds the heading under which a flag belongs in a help text.
	TitleAnnotation = "title"
	// ChoicesAnnotation holds the values that a flag accepts, if they are few.
	ChoicesAnnotation = "choices"
)

// Declare adds the flags of groups, and those of General, to flags.
func Declare(flags *pflag.FlagSet, groups Group) {
	flags.SortFlags = false
	for _, def := range table {
		if def.group&(groups|General) == 0 || secretFiles[def.name] != "" {
			continue
		}
		help := def.help
		if def.choices != nil {
			help += ": " + strings.Join(def.choices, ", ")
		}
		flag := flags.VarPF(&flagValue{def: def}, def.name, "", help)
		flag.Annotations = map[string][]string{TitleAnnotation: {def.title()}, ChoicesAnnotation: def.choices}
		if def.toggle {
			flag.NoOptDefVal = "true"
		}
	}
}

// A flagValue only collects text, so that Load parses and reports all layers alike.
type flagValue struct {
	def   setting
	texts []string
	lost  bool // a later value has replaced a different one
}

func (f *flagValue) Set(text string) error {
	if !f.def.list {
		f.lost = f.lost || len(f.texts) > 0 && f.texts[0] != text
		f.texts = nil
	}
	f.texts = append(f.texts, text)
	return nil
}

func (f *flagValue) String() string { return f.def.fallback }

func (f *flagValue) Type() string {
	if f.def.toggle {
		return "bool"
	}
	return "text"
}

// lostValues warns of each flag that takes one value and was given several.
func lostValues(flags *pflag.FlagSet) (warnings []string) {
	flags.Visit(func(flag *pflag.Flag) {
		if given, ok := flag.Value.(*flagValue); ok && given.lost {
			warnings = append(warnings, lostValue("--"+flag.Name))
		}
	})
	return warnings
}

// lostValue repeats neither value, since one may be a secret.
func lostValue(flag string) string {
	warning := flag + " takes one value but was given different ones; only the last is used"
	if strings.HasSuffix(flag, "where") {
		warning += ", so join the conditions with AND"
	}
	return warning
}

// FlagError explains an error from parsing flags. For an unknown flag it names
// the nearest known one, and never repeats the value.
func FlagError(flags *pflag.FlagSet, err error) error {
	if _, ok := errors.AsType[*pflag.InvalidSyntaxError](err); ok {
		return invalid("a flag is two dashes and a name, as in --top 5")
	}
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return fault.Mark(fault.ErrSettings, err)
	}
	given := unknown.GetSpecifiedName()
	if letters := unknown.GetSpecifiedShortnames(); letters != "" {
		if word, _, _ := strings.Cut(letters, "="); flags.Lookup(word) != nil {
			return invalid("unknown flag -" + word + "; did you mean --" + word + "?")
		}
		return invalid("unknown flag -" + given + "; flags start with two dashes, and --help lists them")
	}
	if file := secretFiles[given]; file != "" {
		return invalid(fmt.Sprintf("a %s is never a flag, because other users can see flags; set %s or use --%s",
			given, variable(given), file))
	}
	if slices.Contains(names(Run), given) {
		return invalid("--" + given + " does not apply to this command; its help lists the flags that do")
	}
	var known []string
	flags.VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
	return invalid("unknown flag --" + given + didYouMean(given, known, func(s string) string { return "--" + s }))
}

func invalid(message string) error { return fault.New(fault.ErrSettings, message) }

// didYouMean returns a clause that offers the nearest known name, or nothing.
func didYouMean(given string, known []string, spell func(string) string) string {
	nearest := suggest.Nearest(given, known)
	if len(nearest) == 0 {
		return ""
	}
	return "; did you mean " + spell(nearest[0]) + "?"
}
