package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/viper"

	"densejob/internal/textfile"
)

// Limits on the files that settings name.
const (
	maxFileSize = 1 << 20
	maxNesting  = 32 // open brackets and braces, a query's included
)

// An entry is one key of a config file. It has no texts if the key has no value.
type entry struct {
	key   string
	texts []string
	line  int // 0 if unknown
}

// mergeFile adds the config file named by file as a layer.
func mergeFile(layers *viper.Viper, file value) error {
	content, err := readText(file)
	if err != nil {
		return err
	}
	values, err := parseFile(file.text(), content)
	if err != nil {
		return err
	}
	merged := map[string]any{} // viper's signature
	for name, v := range values {
		merged[name] = v
	}
	if err := layers.MergeConfigMap(merged); err != nil {
		return file.invalid(err.Error())
	}
	return nil
}

// readText returns the text of the small file that a setting names.
func readText(file value) (string, error) {
	content, err := textfile.ReadFile(file.text(), maxFileSize)
	if err != nil {
		return "", file.invalid(err.Error())
	}
	return string(content), nil
}

// parseFile returns the settings in a config file.
func parseFile(path, content string) (map[string]value, error) {
	parse := parseYAML
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		parse = parseTOML
	}
	if err := checkNesting(content); err != nil {
		return nil, invalid(path + ": " + err.Error())
	}
	entries, err := parse(content)
	if err != nil {
		return nil, invalid(path + ": " + err.Error())
	}
	values, seen := map[string]value{}, map[string]bool{}
	known := slices.DeleteFunc(names(Run), func(name string) bool { return name == "config" })
	for _, e := range entries {
		name, place := normalKey(e.key), path
		if e.line > 0 {
			place += ":" + strconv.Itoa(e.line)
		}
		switch {
		case !slices.Contains(known, name):
			shown := leadingWord.FindString(e.key)
			return nil, invalid(fmt.Sprintf("%s: unknown key %q%s", place, shown, didYouMean(normalKey(shown), known, strconv.Quote)))
		case seen[name]:
			return nil, invalid(fmt.Sprintf("%s: %q is given twice; keep one, or write a list as [a, b]", place, name))
		case e.texts != nil:
			values[name] = value{texts: e.texts, layer: byFile, origin: fmt.Sprintf("%s (%s)", name, place)}
		}
		seen[name] = true
	}
	return values, nil
}

// leadingWord is the part of a key that is safe to show: a mistyped separator
// can make a password part of its key.
var leadingWord = regexp.MustCompile(`^[\pL\pN_.-]{0,64}`)

func normalKey(key string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "_", "-")
}

// checkNesting refuses deep nesting before a recursive parser meets it.
func checkNesting(content string) error {
	depth := 0
	for _, c := range []byte(content) {
		switch c {
		case '[', '{':
			if depth++; depth > maxNesting {
				return fmt.Errorf("brackets are nested more than %d deep; %w", maxNesting, errNested)
			}
		case ']', '}':
			depth = max(depth-1, 0)
		}
	}
	return nil
}

var errNested = errors.New("a config file is flat: each key is a flag's name, with one value or a list of values")
