package stored

import (
	"slices"
	"strings"

	"densejob/internal/graphdb"
)

// An Inventory lists the nodes of one scope.
type Inventory struct {
	Scope Scope
	nodes map[string][]int64 // Their ids, by the job's label.
}

// Of returns the nodes that have one of the labels.
func (have Inventory) Of(labels ...string) []int64 {
	nodes := []int64{}
	for _, label := range labels {
		nodes = append(nodes, have.nodes[label]...)
	}
	return nodes
}

// The labels of the job's nodes.
var (
	// CommunityLabels are those of current and former communities.
	CommunityLabels = []string{graphdb.CommunityLabel, graphdb.RetiredCommunityLabel, graphdb.DormantCommunityLabel}
	// StateLabels are those of the nodes that [Read] needs.
	StateLabels = slices.Concat(CommunityLabels, []string{
		graphdb.ResultLabel, graphdb.LedgerLabel, graphdb.ParentLabel, graphdb.RunLabel,
		graphdb.SuspectLabel, graphdb.DormantSuspectLabel, graphdb.RetiredHistoryLabel,
	})
	// AllLabels are those of all nodes but the lease.
	AllLabels = append(slices.Clone(StateLabels), graphdb.PastCommunityLabel)
)

// Scan finds a scope's nodes among those of all scopes, since the job creates no index.
func Scan(tx *graphdb.Tx, scope Scope, labels ...string) (Inventory, error) {
	return takeInventory(tx, scope, `MATCH (x:`+strings.Join(labels, "|")+`)`, nil, labels)
}

// Recheck returns those of the nodes that still belong to the scope, and have one of the labels.
func Recheck(tx *graphdb.Tx, scope Scope, nodes []int64, labels ...string) (Inventory, error) {
	if len(nodes) == 0 {
		return Inventory{Scope: scope}, nil
	}
	return takeInventory(tx, scope, `UNWIND $hints AS hint MATCH (x) WHERE id(x) = hint`+graphdb.Barrier("x"), nodes, labels)
}

func takeInventory(tx *graphdb.Tx, scope Scope, match string, hints []int64, labels []string) (Inventory, error) {
	have := Inventory{Scope: scope, nodes: map[string][]int64{}}
	query := match + ` WHERE ` + scope.Owns("x") + ` RETURN id(x), labels(x)`
	return have, tx.Each(query, scope.With(graphdb.Params{"hints": hints}), func(row graphdb.Row) error {
		have.add(row.At(0).Int(), row.At(1).Strings(), labels)
		return nil
	})
}

// add lists a node under the first of the wanted labels that it has.
func (have Inventory) add(node int64, labels, wanted []string) {
	if i := slices.IndexFunc(wanted, func(label string) bool { return slices.Contains(labels, label) }); i >= 0 {
		have.nodes[wanted[i]] = append(have.nodes[wanted[i]], node)
	}
}

// ScanJob returns an inventory of each of the job's scopes, in order. It takes one scan.
func ScanJob(tx *graphdb.Tx, job string) ([]Inventory, error) {
	var all []Inventory
	position := map[Scope]int{}
	query := `MATCH (x:` + strings.Join(AllLabels, "|") + ` {job: $job}) RETURN ` + PartitionOf("x") + `, id(x), labels(x)`
	err := tx.Each(query, graphdb.Params{"job": job}, func(row graphdb.Row) error {
		scope := ScopeOf(job, row.At(0))
		if _, ok := position[scope]; !ok {
			position[scope] = len(all)
			all = append(all, Inventory{Scope: scope, nodes: map[string][]int64{}})
		}
		all[position[scope]].add(row.At(1).Int(), row.At(2).Strings(), AllLabels)
		return nil
	})
	slices.SortFunc(all, func(a, b Inventory) int { return strings.Compare(a.Scope.Partition, b.Scope.Partition) })
	return all, err
}

// HasResult reports whether the scope has more than history and retired nodes.
func (have Inventory) HasResult() bool {
	return len(have.Of(graphdb.ResultLabel, graphdb.CommunityLabel)) > 0
}

// OtherLayout returns the results that a job has left from before it was partitioned, or,
// for a scope that is a whole job, from when it was.
func OtherLayout(tx *graphdb.Tx, scope Scope) ([]Inventory, error) {
	// This scan spares most runs the longer one, which takes in the history.
	rows, err := tx.All(`MATCH (x:DenseResult|DenseCommunity {job: $job}) WHERE (`+PartitionOf("x")+` IS NULL) = $partitioned
		RETURN 1 LIMIT 1`, scope.With(graphdb.Params{"partitioned": scope.Partitioned}))
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	all, err := ScanJob(tx, scope.Job)
	return slices.DeleteFunc(all, func(have Inventory) bool { return have.Scope.Partitioned == scope.Partitioned || !have.HasResult() }), err
}
