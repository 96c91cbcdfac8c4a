package discover

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// bareWord matches text that YAML reads as itself without quotes, apart from
// the words in reserved.
var (
	bareWord = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	reserved = []string{"null", "true", "false", "yes", "no", "on", "off", "y", "n"}
)

// A file is YAML in the making. No name can break out of its line.
type file struct{ strings.Builder }

func (f *file) comment(text string) {
	// YAML also refuses characters that are merely unprintable.
	f.WriteString("# " + strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) {
			return ' '
		}
		return r
	}, text) + "\n")
}

func (f *file) section(text string) {
	f.WriteString("\n")
	f.comment(text)
}

// set writes a setting, commented out unless it is active.
func (f *file) set(active bool, name, value string) {
	if !active {
		f.WriteString("#")
	}
	f.WriteString(name + ": " + value + "\n")
}

// quote returns text as a YAML string. YAML knows all of Go's escapes.
func quote(text string) string {
	if bareWord.MatchString(text) && !slices.Contains(reserved, strings.ToLower(text)) {
		return text
	}
	return strconv.Quote(text)
}

func list(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = quote(item)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

func oneOrList(items []string) string {
	if len(items) == 1 {
		return quote(items[0])
	}
	return list(items)
}
