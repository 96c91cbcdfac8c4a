package discover

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/cmd/densejob/internal/console"
)

// startingK is the size limit that a new config starts with.
const startingK = 20

// bareWord matches text that YAML reads as itself without quotes, apart from
// the words in reserved.
var (
	bareWord = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	reserved = []string{"null", "true", "false", "yes", "no", "on", "off", "y", "n"}
)

// Setting is a key of a config file with its value.
type Setting struct{ Name, Value string }

// Config returns a commented YAML file that runs on the candidate, with the
// given settings for the connection.
func (c Candidate) Config(connection []Setting) string {
	var f file
	f.comment(fmt.Sprintf("Settings for the %s %s, which had %s nodes and %s hyperedges.",
		c.Kind(), c.Pattern(), console.Count(c.Nodes), console.Count(c.Hyperedges)))
	f.comment("Each key is a flag of `densejob run`, and `densejob run --help` lists them all.")

	f.section("The password comes from NEO4J_PASSWORD or password-file, and the server from NEO4J_URI or uri.")
	for _, setting := range connection {
		f.set(true, setting.Name, quote(setting.Value))
	}
	c.writeInput(&f)
	c.writeWeights(&f)

	f.section("Find up to `top` communities of at most `k` members each.")
	f.set(true, "k", strconv.Itoa(startingK))
	f.set(true, "top", "10")
	f.comment("If you do not know their size, choose k generously and cut each to its densest part.")
	f.set(false, "trim", "true")
	if c.HyperedgeLabel != "" {
		f.comment("Also reward a hyperedge that lies partly inside a community. Large ones seldom fit whole.")
		f.set(2*c.Pins > startingK*c.Hyperedges, "objective", "pairs")
	}

	f.section("A run replaces the earlier result of the job with this name, and puts this label on the members.")
	f.set(false, "job", "default")
	f.set(false, "label", "DenseMember")
	f.comment("Draw the communities on a page.")
	f.set(false, "report", "report.html")
	return f.String()
}

func (c Candidate) writeInput(f *file) {
	f.section("The nodes to group, and what links them. Direction is ignored.")
	if c.NodeLabel != "" {
		f.set(true, "node-label", quote(c.NodeLabel))
	}
	f.set(true, "relationship", "["+quote(c.Relationship)+"]")
	if c.HyperedgeLabel != "" {
		f.comment("Each node with this label is a hyperedge over its neighbours.")
		f.set(true, "hyperedge-label", quote(c.HyperedgeLabel))
	}
	if len(c.Keys) == 0 {
		f.comment("No property is known to identify every node, so results show element ids. Set node-key if one does.")
	} else {
		f.comment("A property that identifies each node.")
	}
	for i, key := range c.Keys {
		f.set(i == 0, "node-key", quote(key))
	}
	if c.Display != "" && slices.Index(c.Keys, c.Display) != 0 {
		f.comment("A property that names each node in the output.")
		f.set(true, "display-property", quote(c.Display))
	}
}

// writeWeights offers the numeric properties, but chooses only one that is
// called weight: a year or a price may or may not mean importance.
func (c Candidate) writeWeights(f *file) {
	if len(c.Weights) > 0 {
		f.section("A property that says how much a link counts. Without it, each counts 1.")
	}
	for _, p := range c.Weights {
		f.set(p.Name == "weight" && p.Complete, "weight", quote(p.Name))
	}
	if slices.ContainsFunc(c.Weights, func(p Numeric) bool { return !p.Complete }) {
		f.comment("Some links lack such a property, and then need this too.")
		f.set(false, "default-weight", "1")
	}
	complete := slices.DeleteFunc(slices.Clone(c.NodeWeights), func(p Numeric) bool { return !p.Complete })
	if len(complete) > 0 {
		f.section("A property that adds a value for each member.")
	}
	for _, p := range complete {
		f.set(false, "node-weight", quote(p.Name))
	}
}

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
