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
	// untypedLink matches a relationship pattern without a type, and what stands in the nodes on each side.
	untypedLink = regexp.MustCompile(`\(([^()]*)\)\s*<?-\s*(?:\[[^\]:]*(?:\{[^\]]*)?\]\s*)?->?\s*(?:[+*]|\{[\d, ]*\})?\s*\(([^()]*)`)
	nodeStart   = regexp.MustCompile(`^\s*(\w*)\s*(:?)`)
	negation    = regexp.MustCompile(`(?i)\bNOT\s*(EXISTS\s*)?[({]`)
)

// checkForOutput refuses Cypher whose plan selects by a job's output, and warns of
// Cypher that can reach it unawares. The job binds the given variables to the user's nodes.
func (sel *Selection) checkForOutput(user setting, plan graphdb.Plan, given ...string) error {
	if name := sel.selectedOutput(user, plan); name != "" {
		return readsOutput(setting{user.flag, name})
	}
	if sel.readsWrittenProperty(user) {
		return fault.New(fault.ErrSettings, fmt.Sprintf("--%s reads the property %q, which the job writes, so each run would feed on the last; "+
			"choose another --write-property", user.flag, sel.WrittenProperty))
	}
	if followsAnyLink(graphdb.CodeOnly(user.name), given) {
		sel.warn(fmt.Sprintf("--%s follows relationships of any type, so it also reads the %s links that jobs write, "+
			"and one run's result can change the next; name the types, or write -[:!%[2]s&!%[3]s]-", user.flag, graphdb.MembershipType, graphdb.SuspicionType))
	}
	return nil
}

// selectedOutput returns a label or type of a result that the Cypher uses other than to
// leave it out, or "". Known cases must not depend on the job's own label in any way.
func (sel *Selection) selectedOutput(user setting, plan graphdb.Plan) string {
	outputs := slices.Concat(labels.output, types.output)
	if sel.WrittenLabel != "" {
		outputs = append(outputs, strings.ReplaceAll(regexp.QuoteMeta(sel.WrittenLabel), `\{rank\}`, `\d+`))
	}
	anyOutput := "(" + strings.Join(outputs, "|") + ")"
	if asText := regexp.MustCompile(`['"]` + anyOutput + `['"]\s+(?i:IN\s+labels)`).FindStringSubmatch(user.name); asText != nil && user.flag == "known" {
		return asText[1]
	}
	// The first group is set if the plan tests for the name's absence.
	uses := regexp.MustCompile("(NOT[\\s(]+\\w+|!)?[:|&]\\s*`?"+anyOutput+`(?:[^\pL\pN_]|$)`).FindAllStringSubmatch(plan.Root.Text(), -1)
	code := graphdb.CodeOnly(user.name)
	for _, use := range uses {
		name := use[2]
		isAbsence := func(other []string) bool { return other[2] == name && other[1] != "" }
		leftOut := slices.ContainsFunc(uses, isAbsence) || strings.Contains(code, name) && !strings.Contains(withoutNegations(code), name)
		if !leftOut || user.flag == "known" && !slices.Contains(labels.output, name) && !slices.Contains(types.output, name) {
			return name
		}
	}
	return ""
}

// withoutNegations cuts out the brackets or the pattern that follow each NOT or NOT EXISTS.
func withoutNegations(code string) string {
	at := negation.FindStringIndex(code)
	if at == nil {
		return code
	}
	end, depth := at[1], 1
	for ; end < len(code) && (depth > 0 || strings.ContainsRune("<->([", rune(code[end]))); end++ {
		switch code[end] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		}
	}
	return code[:at[0]] + withoutNegations(code[end:])
}

// readsWrittenProperty reports whether the Cypher reads the property in which members get
// their ids. A filter may leave out the nodes that have it, and r and h are no members.
func (sel *Selection) readsWrittenProperty(user setting) bool {
	if sel.WrittenProperty == "" {
		return false
	}
	name := regexp.QuoteMeta(sel.WrittenProperty)
	if regexp.MustCompile(`\w\[\s*['"]` + name + `['"]\s*\]`).MatchString(user.name) {
		return true
	}
	access := regexp.MustCompile("(\\w*)\\s*\\.\\s*`?" + name + "(?:`|\\b)(?i:(\\s+IS\\s+NULL))?|[{,]\\s*`?" + name + "`?\\s*:")
	return slices.ContainsFunc(access.FindAllStringSubmatch(graphdb.CodeOnly(user.name), -1), func(use []string) bool {
		return user.flag == "known" || use[1] != "r" && use[1] != "h" && use[2] == ""
	})
}

func readsOutput(s setting) error {
	return fault.Mark(fault.ErrSettings, fmt.Errorf(
		"--%s names %s, which jobs write, and no job reads a job's output; select your own data, or choose another --label", s.flag, s.name))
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
