package scan

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// A job that read its own output would find its last communities ever denser.
// The functions here look for that in the user's Cypher.

var (
	// namedOutput matches a label or type in a plan. The first group is set if it is there to be left out.
	namedOutput = regexp.MustCompile("(NOT[\\s(]+\\w+|!)?[:|&]\\s*`?(" + strings.Join(slices.Concat(labels.output, types.output), "|") + `)\b`)

	// untypedLink matches a relationship pattern without a type, and what stands in the nodes on each side.
	untypedLink = regexp.MustCompile(`\(([^()]*)\)\s*<?-\s*(?:\[[^\]:]*(?:\{[^\]]*)?\]\s*)?->?\s*(?:[+*]|\{[\d, ]*\})?\s*\(([^()]*)`)
	nodeStart   = regexp.MustCompile(`^\s*(\w*)\s*(:?)`)
)

// checkForOutput refuses Cypher whose plan selects by a job's output, and warns of
// Cypher that can reach it unawares. The job binds the given variables to the user's nodes.
func (sel *Selection) checkForOutput(user setting, plan graphdb.Plan, given ...string) error {
	matches := namedOutput.FindAllStringSubmatch(plan.Root.Text(), -1)
	for _, match := range matches {
		leftOut := func(other []string) bool { return other[2] == match[2] && other[1] != "" }
		if !slices.ContainsFunc(matches, leftOut) {
			return readsOutput(setting{user.flag, match[2]})
		}
	}
	if followsAnyLink(graphdb.CodeOnly(user.name), given) {
		sel.warn(fmt.Sprintf("--%s follows relationships of any type, so it also reads the %s links that jobs write, "+
			"and one run's result can change the next; name the types, or write -[:!%[2]s&!%[3]s]-", user.flag, graphdb.MembershipType, graphdb.SuspicionType))
	}
	return nil
}

func readsOutput(s setting) error {
	return fault.Mark(fault.ErrSettings, fmt.Errorf(
		"--%s names %s, which jobs write, and no job reads a job's output; select your own data", s.flag, s.name))
}

// followsAnyLink reports whether some relationship has no type and an end that
// could be a community. Cypher that names either has taken care of them.
func followsAnyLink(cypher string, given []string) bool {
	if strings.Contains(cypher, graphdb.MembershipType) || strings.Contains(cypher, graphdb.CommunityLabel) {
		return false
	}
	open := func(node string) bool {
		start := nodeStart.FindStringSubmatch(node)
		variable, labelled := start[1], start[2] != ""
		return !labelled && !slices.Contains(given, variable) && (variable == "" || !regexp.MustCompile(`\b`+variable+`\s*:`).MatchString(cypher))
	}
	for rest := cypher; ; {
		at := untypedLink.FindStringSubmatchIndex(rest)
		if at == nil {
			return false
		}
		if open(rest[at[2]:at[3]]) || open(rest[at[4]:at[5]]) {
			return true
		}
		rest = rest[at[4]-1:] // the next link may start at this one's end
	}
}
