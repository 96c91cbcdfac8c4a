package finding

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"densejob/core/risk"
	"densejob/database"
	"densejob/hypergraph"
	"densejob/loader"
)

// Suspicion rates a community against the known cases. A run that learns has it.
type Suspicion struct {
	// Risk says how much likelier than an average node its members that are not known are to be cases.
	Risk    float64  `json:"risk"`
	Known   int      `json:"known"` // members that are known cases
	Reasons []string `json:"reasons"`
	// Unrated says that all members are known cases, so that none is left to rate. The output then has no risk.
	Unrated bool `json:"-"`
}

// Suspect is a node of high risk that is not a known case.
type Suspect struct {
	Partition *string `json:"partition,omitempty"`
	Rank      int     `json:"rank"`
	Key       string  `json:"key"`
	Name      string  `json:"name,omitempty"`
	Risk      float64 `json:"risk"`
	// Community is the id of the listed community that holds it, if any.
	Community string `json:"community,omitempty"`
	// New says that the job does not remember listing it. Only a run on Neo4j can tell.
	New     *bool    `json:"new,omitempty"`
	Reasons []string `json:"reasons,omitempty"`
	// Cases holds the keys of the known cases that its reasons name.
	Cases []string `json:"cases,omitempty"`
	// PendingSince says since when it has waited for a decision. Only a run on Neo4j can tell.
	PendingSince time.Time `json:"pending_since,omitzero"`

	// Paths holds the names of the nodes on the way to each of those cases, the case last. Shared
	// names the hyperedge that it shares with the first of them, if it shares one.
	Paths  [][]string `json:"-"`
	Shared string     `json:"-"`
	// Named holds the keys of all nodes that its reasons name.
	Named []string `json:"-"`

	Node hypergraph.Node  `json:"-"`
	Ref  database.NodeRef `json:"-"` // what package store needs to find it again
}

// Learning says what a run knew, and what it made of that.
type Learning struct {
	Cases    int `json:"cases"`    // in the input
	Harmless int `json:"harmless"` // members of dismissed communities
	Missing  int `json:"missing"`  // cases that are not in the input
	risk.Check
	Weights []risk.Weight `json:"weights,omitempty"`
}

// Summary says in a sentence or two what the run has learned, and what follows from that.
func (l Learning) Summary() string {
	const fallback = "so the communities are ranked by surprise"
	found := fmt.Sprintf("Of %d known cases that were held back, %d came among the riskiest tenth, where chance would put %.1f", l.HeldBack, l.Found, l.Chance)
	switch {
	case l.Informative:
		return found + "."
	case l.Promising:
		return found + ". The communities are ranked by risk. But cases that lie close together vouch for each other and count as few, " +
			"so chance is not ruled out, and the suspects are weak leads."
	case l.Cases == 0:
		return "No known case is in the input, so the communities are ranked by surprise, and there are no suspects."
	case l.HeldBack == 0:
		return "There are too few known cases, in too few groups, to learn from, " + fallback + ", and the suspects only by nearness to a case."
	}
	return found + ". With so few cases, or so few separate groups of them, a random list could rank as well, " + fallback + ", and the suspects are weak leads."
}

// A Reasoning is the explanation of one node's risk, on its way into words.
type Reasoning struct {
	risk.Explanation
	Node hypergraph.Node
	// Shared is the hyperedge that it shares with its nearest case, as "Device d-17", if the caller has read its name.
	Shared string
}

// mostCasesNamed is how many known cases one reason names.
const mostCasesNamed = 3

// Mentioned returns the nodes that the reasons name, the known cases first.
func (r Reasoning) Mentioned() (cases, between []hypergraph.Node) {
	for _, path := range r.Paths[:min(len(r.Paths), mostCasesNamed)] {
		cases = append(cases, path[len(path)-1])
	}
	if len(r.Paths) > 0 {
		between = r.Paths[0][:len(r.Paths[0])-1]
	}
	return cases, between
}

// Pair returns the node and its nearest case as a finding, whose evidence is what the two
// share. It reports false unless they share a hyperedge.
func (r Reasoning) Pair(g *loader.Graph) (Finding, bool) {
	if len(r.Paths) == 0 || len(r.Paths[0]) > 1 {
		return Finding{}, false
	}
	nodes := []hypergraph.Node{r.Node, r.Paths[0][0]}
	return Finding{Size: len(nodes), Members: keys(g, nodes), Nodes: nodes, Links: linksIn(g.Index, nodes)}, true
}

// Reasons says in plain words why the node is a suspect. It calls nodes what name does.
func (r Reasoning) Reasons(name func(hypergraph.Node) string) (reasons []string) {
	if nearness := r.nearness(name); nearness != "" {
		reasons = append(reasons, nearness)
	}
	if r.KnownFellows > 0 {
		reasons = append(reasons, "in a group with "+countOfCases(r.KnownFellows))
	}
	if reasons = append(reasons, r.likeness()...); reasons == nil {
		return []string{"no known case is within three links, and no trait stands out; others are only less likely"}
	}
	return reasons
}

// GroupReasons is Reasons for a community with so many known members, of which the node is the riskiest.
func (r Reasoning) GroupReasons(known []hypergraph.Node, name func(hypergraph.Node) string) []string {
	reasons := []string{}
	if len(known) > 0 {
		reasons = append(reasons, "holds "+namedCases(known[:min(len(known), mostCasesNamed)], len(known), name))
	} else if nearness := r.nearness(name); nearness != "" {
		reasons = append(reasons, "its member "+name(r.Node)+" is "+nearness)
	}
	for _, likeness := range r.likeness() {
		reasons = append(reasons, "its member "+name(r.Node)+" is "+likeness)
	}
	if len(reasons) == 0 {
		return []string{"no known case is near, and no trait stands out"}
	}
	return reasons
}

func (r Reasoning) likeness() []string {
	if r.Likenesses == nil {
		return nil
	}
	return []string{"like the known cases in having " + listed(r.Likenesses)}
}

func (r Reasoning) nearness(name func(hypergraph.Node) string) string {
	cases, between := r.Mentioned()
	if cases == nil {
		return ""
	}
	text, first := namedCases(cases, len(r.Paths), name), ""
	if len(cases) > 1 {
		first = "to " + name(cases[0]) + " "
	}
	switch {
	case len(between) > 0:
		return fmt.Sprintf("%d links from %s, %sthrough %s", len(between)+1, text, first, listed(names(between, name)))
	case r.Shared != "":
		return fmt.Sprintf("linked to %s, %sthrough %s", text, first, r.Shared)
	}
	return "linked directly to " + text
}

func namedCases(some []hypergraph.Node, all int, name func(hypergraph.Node) string) string {
	if all == 1 {
		return "the known case " + name(some[0])
	}
	named := names(some, name)
	if all > len(some) {
		named = append(named, fmt.Sprint(all-len(some), " more"))
	}
	return fmt.Sprintf("%s (%s)", countOfCases(all), listed(named))
}

func countOfCases(n int) string {
	if n == 1 {
		return "a known case"
	}
	return fmt.Sprint(n, " known cases")
}

func names(nodes []hypergraph.Node, name func(hypergraph.Node) string) (all []string) {
	for _, v := range nodes {
		all = append(all, name(v))
	}
	return all
}

// listed joins words as "a, b and c".
func listed(words []string) string {
	last := len(words) - 1
	return strings.Join(slices.DeleteFunc([]string{strings.Join(words[:last], ", "), words[last]}, func(s string) bool { return s == "" }), " and ")
}
