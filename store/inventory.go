package store

import (
	"slices"
	"strings"

	"densejob/internal/graphdb"
)

// An inventory lists the nodes that a scope has in this transaction.
type inventory struct {
	scope Scope
	nodes map[string][]string // element ids, by the job's label
}

// of returns the nodes that have one of the labels.
func (have inventory) of(labels ...string) []string {
	nodes := []string{}
	for _, label := range labels {
		nodes = append(nodes, have.nodes[label]...)
	}
	return nodes
}

// The labels of all that are or were communities, of the nodes that publishing reads, and of
// all that removing a scope ends.
var (
	communityLabels = []string{graphdb.CommunityLabel, graphdb.RetiredCommunityLabel, graphdb.DormantCommunityLabel}
	publishedLabels = slices.Concat([]string{graphdb.ResultLabel}, communityLabels, []string{graphdb.SuspectLabel, graphdb.RunLabel})
	storedLabels    = slices.Concat(publishedLabels, []string{graphdb.PastCommunityLabel, graphdb.RetiredHistoryLabel})
)

// scanInventory finds a scope's nodes among those of all scopes, as the job creates no index.
func scanInventory(tx *graphdb.Tx, scope Scope, labels ...string) (inventory, error) {
	return takeInventory(tx, scope, `MATCH (x:`+strings.Join(labels, "|")+`)`, nil, labels)
}

// recheck returns what is left of an inventory that an earlier transaction took.
// Its element ids may have gone to other nodes since, which are left out.
func (have inventory) recheck(tx *graphdb.Tx, labels ...string) (inventory, error) {
	hints := have.of(labels...)
	if len(hints) == 0 {
		return inventory{scope: have.scope}, nil
	}
	return takeInventory(tx, have.scope, `UNWIND $hints AS hint MATCH (x) WHERE elementId(x) = hint WITH DISTINCT x`, hints, labels)
}

func takeInventory(tx *graphdb.Tx, scope Scope, match string, hints, labels []string) (inventory, error) {
	have := inventory{scope: scope, nodes: map[string][]string{}}
	return have, tx.Each(match+` WHERE `+scope.owns("x")+` RETURN elementId(x), labels(x)`,
		scope.with(graphdb.Params{"hints": hints}), func(row graphdb.Row) error {
			have.add(row.At(0).String(), row.At(1).Strings(), labels)
			return nil
		})
}

// add lists a node under the first of the wanted labels that it has.
func (have inventory) add(node string, labels, wanted []string) {
	if i := slices.IndexFunc(wanted, func(label string) bool { return slices.Contains(labels, label) }); i >= 0 {
		have.nodes[wanted[i]] = append(have.nodes[wanted[i]], node)
	}
}

// scanInventories lists, in one scan and in order, all of the job's scopes of whose nodes x the condition holds.
func scanInventories(tx *graphdb.Tx, job, condition string) ([]inventory, error) {
	var all []inventory
	position := map[Scope]int{}
	err := tx.Each(`MATCH (x:`+strings.Join(storedLabels, "|")+` {job: $job}) WHERE `+condition+`
		RETURN x.partition, elementId(x), labels(x)`, graphdb.Params{"job": job}, func(row graphdb.Row) error {
		scope := scopeOf(job, row.At(0))
		if _, ok := position[scope]; !ok {
			position[scope], all = len(all), append(all, inventory{scope: scope, nodes: map[string][]string{}})
		}
		all[position[scope]].add(row.At(1).String(), row.At(2).Strings(), storedLabels)
		return nil
	})
	slices.SortFunc(all, func(a, b inventory) int { return strings.Compare(a.scope.Partition, b.scope.Partition) })
	return all, err
}

// hasResult reports whether the scope has more than history and retired nodes.
func (have inventory) hasResult() bool {
	return len(have.of(graphdb.ResultLabel, graphdb.CommunityLabel)) > 0
}
