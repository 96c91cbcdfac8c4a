package config

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/viper"

	"densejob/internal/files/textfile"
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
	if unreadable, ok := errors.AsType[*fs.PathError](err); ok {
		err = unreadable.Err
	}
	if err != nil {
		return "", file.invalid(fmt.Sprintf("cannot read %s: %v", file.text(), err))
	}
	return string(content), nil
}

// parseEntries reads a config file in the syntax that its name gives.
func parseEntries(path, content string) ([]entry, error) {
	if err := checkNesting(content); err != nil {
		return nil, err
	}
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		return parseTOML(content)
	}
	return parseYAML(content)
}

// parseFile returns the settings in a config file.
func parseFile(path, content string) (map[string]value, error) {
	entries, err := parseEntries(path, content)
	if err != nil {
		return nil, invalid(path + ": " + err.Error() + pasteDamage(content))
	}
	values := map[string]value{}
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
		case values[name].layer == byFile:
			return nil, invalid(fmt.Sprintf("%s: %q is given twice; keep one, or write a list as [a, b]", place, name))
		case len(e.texts) == 0 && !definition(name).list:
			// A template that failed to fill it in must not pass for the default.
			return nil, invalid(fmt.Sprintf("%s: %q has no value; give it one, or remove the key", place, name))
		}
		values[name] = value{texts: e.texts, layer: byFile, origin: fmt.Sprintf("%s (%s)", name, place)}
	}
	return values, nil
}

// pasteDamage returns a clause about what copying from a page may have left in
// a file that does not parse, or nothing.
func pasteDamage(content string) string {
	for _, damage := range []struct{ mark, what string }{
		{"\n```", "a Markdown fence"},
		{"\u00a0", "a no-break space"},
	} {
		if before, _, found := strings.Cut("\n"+content, damage.mark); found {
			return fmt.Sprintf("; line %d has %s, which must go", strings.Count(before+damage.mark, "\n"), damage.what)
		}
	}
	return ""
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
