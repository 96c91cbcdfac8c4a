package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// On its way through a template, an env file or a secret, a value can pick up what nobody
// meant to be part of it.

// unexpanded matches ${NAME}, $(NAME), $NAME, %NAME% and {{ name }}.
var unexpanded = regexp.MustCompile(`\$\{[^}]*\}|\$\(\w+\)|(^|[^\pL\pN])\$[A-Z_]{2,}|%[A-Z_]{2,}%|\{\{.*\}\}`)

// Mangled says what is wrong with a setting whose value holds an unexpanded variable,
// quotes, or spaces or a line end around it. It returns "" for any other value.
func (s *Settings) Mangled(name string) string {
	v := s.values[name]
	for _, text := range v.texts {
		var problem string
		switch {
		case unexpanded.MatchString(text):
			problem = "holds a variable that nothing has expanded; set " + variable(name) + " to the value itself"
		case name == "param":
		case isQuoted(strings.TrimSpace(text)):
			problem = "includes its quotes, as docker run --env-file passes them; remove them"
		case text != strings.TrimSpace(text) || strings.ContainsFunc(text, unicode.IsControl):
			problem = "holds a line end, or starts or ends with a space; remove that"
		}
		if problem != "" {
			return fmt.Sprintf("%s: %.80q %s", v.origin, text, problem)
		}
	}
	return ""
}

func isQuoted(text string) bool {
	n := len(text)
	return n >= 2 && text[0] == text[n-1] && (text[0] == '"' || text[0] == '\'')
}

// warnOfMangled covers the settings that would otherwise go wrong without a word. A run
// on Neo4j checks the names that it writes against the database.
func (s *Settings) warnOfMangled(groups Group) {
	suspect := []string{"param", "report", "metrics-file"}
	if s.Input != "" {
		suspect = append(suspect, "job")
	}
	for _, name := range suspect {
		if problem := s.Mangled(name); problem != "" && slices.Contains(names(groups), name) {
			s.Warnings = append(s.Warnings, problem)
		}
	}
}
