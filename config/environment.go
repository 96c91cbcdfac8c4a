package config

import (
	"encoding/csv"
	"os"
	"regexp"
	"slices"
	"strings"
)

const prefix = "DENSEJOB_"

// foreignVariable matches variables that share the prefix but are no settings:
// those of the project's tests, and those that Kubernetes sets in every pod for
// a Service whose name starts with "densejob".
var foreignVariable = regexp.MustCompile(`^DENSEJOB_TEST_|_SERVICE_(HOST|PORT)|_PORT$|_PORT_\d+_(TCP|UDP|SCTP)`)

func variable(name string) string {
	return prefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// variables returns the variables that give a setting, the strongest first.
func variables(name string) []string {
	return append([]string{variable(name)}, nonEmpty(neo4jVariables[name])...)
}

// checkEnvironment refuses a variable that looks like a setting and is none.
func checkEnvironment() error {
	known := names(Run)
	for _, entry := range os.Environ() {
		given, _, _ := strings.Cut(entry, "=")
		rest, ok := strings.CutPrefix(given, prefix)
		if !ok || foreignVariable.MatchString(given) {
			continue
		}
		if name := normalKey(rest); !slices.Contains(known, name) || variable(name) != given {
			return invalid("unknown environment variable " + given + didYouMean(name, known, variable))
		}
	}
	return nil
}

// fromEnvironment describes text, which one of the setting's variables holds.
func fromEnvironment(def setting, text string) (value, error) {
	v := value{texts: []string{text}, layer: byVariable, origin: variable(def.name)}
	if os.Getenv(v.origin) == "" {
		v.layer, v.origin = byNeo4jVariable, neo4jVariables[def.name]
	}
	if !def.list {
		return v, nil
	}
	reader := csv.NewReader(strings.NewReader(text))
	reader.TrimLeadingSpace, reader.FieldsPerRecord = true, -1
	rows, err := reader.ReadAll()
	if err != nil {
		return v, v.invalid(`separate the items with commas, and quote those that hold a comma or a quote, as in a,"b, c"`)
	}
	v.texts = slices.Concat(rows...)
	return v, nil
}

// joinList writes a value as a variable would hold it.
func joinList(texts []string, isList bool) string {
	if !isList {
		return texts[0]
	}
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{texts}) // a Builder does not fail
	return strings.TrimSuffix(line.String(), "\n")
}
