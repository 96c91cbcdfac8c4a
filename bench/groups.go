package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// A variant is a way to run the job, as the flags that choose it.
type variant []string

var (
	byValue    = variant{}
	bySurprise = variant{"--score=surprise"}
	atFast     = variant{"--effort=fast"}
	withHubs   = variant{"--reweight=hubs"}
	withSize   = variant{"--reweight=size"}
)

// with returns the variant's flags and some more.
func (v variant) with(flags ...string) variant { return slices.Concat(v, flags) }

// String returns the end of a row's title.
func (v variant) String() string {
	if len(v) == 0 {
		return ""
	}
	return ", `" + strings.Join(v, " ") + "`"
}

// A group measures some rows of the table.
type group struct {
	name    string
	measure func(context.Context) error
	server  bool // it needs Neo4j; such groups come first
	optIn   bool // it runs only if it is named
}

func (b *bench) groups() []group {
	return []group{
		{name: "projection", server: true, measure: b.projection},
		{name: "load", server: true, measure: b.load},
		{name: "selection", server: true, measure: b.selection},
		{name: "estimate/value", server: true, measure: b.estimate(byValue)},
		{name: "estimate/surprise", server: true, measure: b.estimate(bySurprise)},
		{name: "estimate/known", server: true, measure: b.estimate(b.withCases())},
		{name: "job/value", server: true, measure: b.job(relationships, byValue, leiden)},
		{name: "job/surprise", server: true, measure: b.job(relationships, bySurprise, leiden)},
		{name: "job/fast", server: true, measure: b.job(relationships, atFast, kCore)},
		{name: "job/known", server: true, measure: b.jobWithCases},
		{name: "job/hyperedges", server: true, measure: b.job(hyperedgeNodes, bySurprise, leidenOnBaskets)},
		{name: "job/all", server: true, measure: b.jobForEveryNode},
		{name: "partitions", server: true, measure: b.partitions},
		{name: "publishing", measure: b.publishing}, // It starts a server of its own.
		{name: "solve/all", measure: b.solveForEveryNode},
		{name: "peel", measure: b.peel},
		{name: "solve/value", measure: b.solve},
		{name: "solve/surprise", measure: b.solveBySurprise},
		{name: "workers/value", measure: b.workersByValue},
		{name: "workers/surprise", measure: b.workersBySurprise},
		{name: "top/value", measure: b.top(byValue, byValue.with("--trim"))},
		{name: "top/surprise", measure: b.top(bySurprise)}, // it sizes each community itself, and refuses --trim
		{name: "top/trimmed", optIn: b.real == "", measure: b.topTrimmed},
		{name: "slow-paths", measure: b.slowPaths},
		{name: "scaling/value", measure: b.scaling(byValue, graphs, hypergraphs)},
		{name: "scaling/surprise", measure: b.scaling(bySurprise, graphs, hypergraphs)},
		{name: "scaling/all", measure: b.scaling(everyNode, graphs, hypergraphs)},
		{name: "scaling/hubs", measure: b.scaling(withHubs, graphs, hypergraphs)},
		{name: "scaling/size", measure: b.scaling(withSize, hypergraphs)}, // a graph's edges have one size
		{name: "memory/value", measure: b.memory(byValue)},
		{name: "memory/surprise", measure: b.memory(bySurprise)},
		{name: "billion/graph", optIn: true, measure: b.billion(graphs)},
		{name: "billion/hypergraph", optIn: true, measure: b.billion(hypergraphs)},
	}
}

// isCalled reports whether name is the group's, or the part of it before the slash.
func (g group) isCalled(name string) bool {
	return g.name == name || strings.HasPrefix(g.name, name+"/")
}

// choose returns the groups that a list of names calls for. The empty list calls for all but the opt-ins.
func choose(groups []group, list string) ([]group, error) {
	if list == "" {
		return slices.DeleteFunc(groups, func(g group) bool { return g.optIn }), nil
	}
	wanted := strings.Split(list, ",")
	for _, name := range wanted {
		if !slices.ContainsFunc(groups, func(g group) bool { return g.isCalled(name) }) {
			return nil, fmt.Errorf("-rows has %q; choose from %s", name, names(groups))
		}
	}
	return slices.DeleteFunc(groups, func(g group) bool { return !slices.ContainsFunc(wanted, g.isCalled) }), nil
}

func names(groups []group) string {
	var all []string
	for _, g := range groups {
		all = append(all, g.name)
	}
	return strings.Join(all, ", ")
}
