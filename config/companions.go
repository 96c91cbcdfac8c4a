package config

import (
	"slices"
	"strconv"
	"strings"
)

// bringCompanions gives the settings that others cannot work without. A setting that the
// user gave stays, and the checks then say what does not go together.
func (s *Settings) bringCompanions() {
	if s.isOn("all") {
		s.bring(true, "all", "score", "surprise")
		s.bring(true, "all", "publish", "steps")
		s.bring(true, "all", "k", "1000")
	}
	for _, name := range []string{"known", "known-file"} {
		s.bring(s.holds(name), name, "learn", "true")
	}
	s.bring(s.isOn("learn"), "learn", "score", "surprise")
	s.bring(s.isOn("significant-only"), "significant-only", "score", "surprise")
	s.bring(s.holds("min-size") && s.word("score") == "value", "min-size", "trim", "true")
	s.bring(strings.Contains(strings.ToLower(strings.Join(s.values["reweight"].texts, " ")), "pairs"), "reweight", "objective", "pairs")
	s.bring(s.Given("power"), "power", "objective", "power")
	s.bring(slices.Contains([]string{"peel", "batch-greedy", "greedy"}, s.word("algorithm")), "algorithm", "connectivity", "none")
}

// withoutMeaningForAll lists the settings that choose or rank a few communities.
var withoutMeaningForAll = []string{
	"known", "known-file", "learn", "suspects", "significant-only", "min-size", "contains", "max-overlap",
	"reweight", "trim", "exact-size", "algorithm", "connectivity", "node-weight", "time-limit",
}

// settleAll refuses the settings that have no meaning under --all. As a flag, --all
// takes back those of a config file.
func (s *Settings) settleAll() error {
	if !s.isOn("all") {
		return nil
	}
	var idle []string
	for _, name := range withoutMeaningForAll {
		isOff := s.word(name) == "" || s.word(name) == "false"
		if !isOff && s.word(name) != definition(name).fallback {
			idle = append(idle, name)
		}
	}
	if s.Given("score") && s.word("score") != "surprise" {
		idle = append(idle, "score")
	}
	if strings.Contains(s.values["label"].text(), "{rank}") {
		return s.conflict("all", "label", "{rank} would make a label for each community; --write-property NAME gives each member its community's id")
	}
	return s.overrule("all", idle, "every node gets a community, so there are no few groups to choose or to rank; drop one of the two")
}

// bring gives a companion the origin of the setting that needs it, so that an error names that.
func (s *Settings) bring(needed bool, by, companion, text string) {
	if needed && !s.Given(companion) {
		s.values[companion] = value{texts: []string{text}, layer: s.values[by].layer, origin: s.values[by].origin}
	}
}

func (s *Settings) word(name string) string {
	return strings.ToLower(strings.TrimSpace(s.values[name].text()))
}

func (s *Settings) isOn(name string) (on bool) {
	_ = toggle(&on).parse(s.values[name].text()) // a mistake is reported with the others
	return on
}

// checkLearning refuses what leaves nothing to learn from, or nothing to rank.
func (s *Settings) checkLearning() error {
	switch {
	case !s.Learn && s.values["suspects"].layer > s.values["learn"].layer && s.values["suspects"].layer == byFlag:
		return s.values["suspects"].invalid("suspects come from known cases; add --known, --known-file or --learn")
	case !s.Learn:
		s.Known, s.KnownFile = "", "" // --learn=false takes back what a config file gives
	case s.word("score") != "surprise":
		return s.conflict("learn", "score", "risk is learned from the groups that exceed chance; set score to surprise")
	case len(s.Contains) > 0:
		return s.conflict("learn", "contains", "learning ranks all groups; to ask about one node, use `densejob explain KEY`")
	case s.Input != "" && s.KnownFile == "":
		return s.conflict("learn", "input", "a file has no decisions to learn from; give --known-file")
	case s.Input == "-" && s.KnownFile == "-":
		return s.conflict("known-file", "input", "only one of them can be standard input")
	}
	return nil
}

// checkWriteProperty refuses a property that the job reads.
func (s *Settings) checkWriteProperty() error {
	for _, name := range []string{"node-key", "weight", "node-weight", "partition-by", "display-property"} {
		for _, given := range s.values[name].texts {
			if s.WriteProperty != "" && (given == s.WriteProperty || (name == "node-key" || name == "display-property") && strings.HasSuffix(given, ":"+s.WriteProperty)) {
				return s.conflict("write-property", name, "the job reads "+strconv.Quote(s.WriteProperty)+"; choose a property that is not in use")
			}
		}
	}
	return nil
}
