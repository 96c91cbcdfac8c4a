package config

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"densejob/core"
)

// chooseSource settles whether a run reads a file, a query, or labels and types.
func (s *Settings) chooseSource() error {
	if input := s.values["input"]; s.Given("input") {
		if input.text() == "" {
			// Falling back to Neo4j would publish where the user meant to print.
			return input.invalid("the file name is empty")
		}
		neo4jOnly := append(names(Graph), "where", "node-where", "query", "each", "param", "partition-by", "shard", "display-property", "time-property", "known")
		if s.values["node-weight"].layer < input.layer { // else it is meant for the file
			neo4jOnly = append(neo4jOnly, "node-weight")
		}
		return s.overrule("input", neo4jOnly, "a run reads either a file or Neo4j; --columns picks a file's columns, "+
			"and `densejob import` loads a file into Neo4j")
	}
	if s.holds("query") {
		return s.overrule("query", []string{"relationship", "hyperedge-label", "weight", "where", "time-property"},
			"the query itself selects the hyperedges, and returns the members and the weight")
	}
	if s.Given("query") && s.values["each"].layer < s.values["query"].layer {
		s.values["each"] = definition("each").byDefault() // it goes with the query that was taken back
	}
	return nil
}

// holds reports whether a setting has a value that is not empty.
func (s *Settings) holds(name string) bool { return s.values[name].text() != "" }

// overrule resets the settings that one from a higher layer makes pointless, so
// that a flag can give a config file another source. From any other layer it fails.
func (s *Settings) overrule(winner string, losers []string, why string) error {
	for _, name := range losers {
		if s.values[name].layer >= s.values[winner].layer {
			return s.conflict(winner, name, why)
		}
		s.values[name] = definition(name).byDefault()
	}
	return nil
}

var placeholders = regexp.MustCompile(`\{\w*\}`)

// check refuses settings that are valid on their own but not together.
func (s *Settings) check(groups Group) error {
	if s.values["pushgateway"].layer == byFlag && strings.Contains(string(s.Pushgateway), "@") {
		return s.values["pushgateway"].invalid("a password is never a flag; put this URL in " + variable("pushgateway"))
	}
	s.warnOfMangled(groups)
	if s.ExcludeFile == "-" && (s.Input == "-" || s.KnownFile == "-") {
		return s.values["exclude-file"].invalid("standard input is already in use; give a file")
	}
	if s.MaxDrop != nil && *s.MaxDrop > 1 {
		return s.values["max-drop"].invalid("it is a fraction from 0 to 1, such as 0.2 for a fifth")
	}
	if groups&reporting != 0 {
		if err := s.checkOverwrites(); err != nil {
			return err
		}
	}
	if groups&reporting != 0 && s.HyperedgeLabels == nil && s.values["hyperedge-name"].layer == byFlag && !slices.Contains(s.HyperedgeNames, "none") {
		return s.values["hyperedge-name"].invalid("it needs --hyperedge-label; a query returns a name column, and a file has one")
	}
	if groups&searching != 0 {
		if err := cmp.Or(s.checkLearning(), s.checkSearch(), s.checkWriteProperty()); err != nil {
			return err
		}
		if s.Input != "" {
			return nil
		}
	}
	if placeholder := placeholders.FindString(strings.ReplaceAll(s.Label, "{rank}", "")); groups&publishing != 0 && placeholder != "" {
		s.Warnings = append(s.Warnings, fmt.Sprintf("--label: only {rank} is filled in, so all members get a label with %s in it; "+
			"--write-property NAME gives each its community's id", placeholder))
	}
	if groups&Selection != 0 && s.Input == "" {
		if err := s.checkDatabaseSource(); err != nil {
			return err
		}
	}
	if groups&Connection != 0 && s.CAFile != "" && !strings.Contains(s.URI, "+s://") {
		return s.conflict("ca-file", "uri", "a certificate is checked only with neo4j+s:// or bolt+s://")
	}
	return nil
}

// checkSearch adds origins to what core finds wrong with the options.
func (s *Settings) checkSearch() error {
	if s.Search.Objective != core.Power && s.Given("power") && s.values["power"].layer >= s.values["objective"].layer {
		return s.values["power"].invalid("it applies only with --objective power")
	}
	if s.Search.Score == core.Surprise && s.NodeWeight != "" {
		return s.conflict("node-weight", "score", "surprise rates only what links the members, so their own weights would have no say; "+
			"drop node-weight, or set score to value")
	}
	// Any numbering of the keys will do to count and compare them.
	numbers := map[string]uint32{}
	number := func(keys []string) (nodes []uint32) {
		for _, key := range keys {
			if _, ok := numbers[key]; !ok {
				numbers[key] = uint32(len(numbers)) //nolint:gosec // a command line is short
			}
			nodes = append(nodes, numbers[key])
		}
		return nodes
	}
	options := s.Search
	options.Contains, options.Exclude = number(s.Contains), number(s.Exclude)
	err := options.Validate()
	wrong, ok := errors.AsType[*core.OptionError](err)
	if !ok {
		return err
	}
	var origins []string
	for _, name := range names(searching) {
		if s.Given(name) && slices.Contains(wrong.Options, name) && !slices.Contains(origins, s.values[name].origin) {
			origins = append(origins, s.values[name].origin)
		}
	}
	return invalid(strings.Join(origins, ", ") + ": " + wrong.Problem)
}

func (s *Settings) checkDatabaseSource() error {
	switch {
	case !slices.ContainsFunc([]string{"node-label", "relationship", "hyperedge-label", "query", "each"}, s.holds):
		return invalid("nothing to read: no flag, variable or config key gives --node-label and --relationship, or --input; " +
			"`densejob init` suggests settings for a database")
	case s.holds("each") && !s.holds("query"):
		return s.values["each"].invalid("it runs a query for each node n of the label, so it needs --query")
	case s.Given("shard") && s.PartitionBy == "":
		return s.values["shard"].invalid("it shares out partitions, so it needs --partition-by")
	case s.Label != "" && slices.Contains(slices.Concat(s.NodeLabels, s.HyperedgeLabels, []string{s.Each}), s.Label):
		return s.values["label"].invalid(fmt.Sprintf("%q is also a label of the input; choose another for the members", s.Label))
	case s.PartitionBy != "" && len(s.Contains) > 0:
		return s.conflict("contains", "partition-by", "a node lies in one partition, and the others would lose their result")
	}
	return nil
}

// checkOverwrites refuses to write over a file that the run reads.
func (s *Settings) checkOverwrites() error {
	for _, output := range []string{"report", "metrics-file"} {
		written, err := os.Stat(s.values[output].text())
		if err != nil {
			continue
		}
		for _, input := range []string{"input", "known-file", "exclude-file", "config", "password-file", "token-file", "credentials-file", "ca-file"} {
			if read, err := os.Stat(s.values[input].text()); err == nil && os.SameFile(read, written) {
				return s.conflict(output, input, "they name the same file, which would be overwritten")
			}
		}
	}
	return nil
}

func (s *Settings) conflict(a, b, why string) error {
	return invalid(fmt.Sprintf("%s does not go with %s: %s", s.values[a].origin, s.values[b].origin, why))
}
