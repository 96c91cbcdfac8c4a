package store

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// locateMembers finds the members of every community in this transaction. The
// keys are looked up together, so that without an index they cost one scan.
func locateMembers(tx *graphdb.Tx, result Result) ([]successor, error) {
	var refs []graphdb.NodeRef
	for _, community := range result.Communities {
		for _, member := range community.Members {
			refs = append(refs, member.Node)
		}
	}
	nodes, err := tx.Locate(result.NodeLabel, result.NodeKey, refs)
	if err != nil {
		return nil, err
	}
	next := make([]successor, len(result.Communities))
	for i, community := range result.Communities {
		next[i].members, nodes = nodes[:len(community.Members)], nodes[len(community.Members):]
		for _, member := range community.Members {
			next[i].keys = append(next[i].keys, member.Node.Key)
		}
	}
	return next, nil
}

// confirmMembers checks that each member is the node that was read. The caller
// has locked them, so they stay so until the commit.
func confirmMembers(tx *graphdb.Tx, result Result, next []successor) (map[string]string, error) {
	naming, nodes := namingBy(result.NodeKey), memberNodes(next)
	var keys, stamps []string
	for _, community := range result.Communities {
		for _, member := range community.Members {
			keys, stamps = append(keys, member.Node.Key), append(stamps, naming.Stamp(member.Node))
		}
	}
	confirmed, err := naming.Confirm(tx, nodes, stamps)
	if err != nil {
		return nil, err
	}
	found := map[string]string{}
	var gone []string
	for i, node := range nodes {
		if found[node] = stamps[i]; !confirmed[i] {
			gone = append(gone, strconv.Quote(keys[i]))
		}
	}
	if len(gone) > 0 {
		return nil, goneError(gone, result.NodeKey)
	}
	return found, nil
}

func goneError(gone []string, nodeKey string) error {
	const named = 5
	slices.Sort(gone)
	gone = slices.Compact(gone)
	list := strings.Join(gone[:min(len(gone), named)], ", ")
	if len(gone) > named {
		list += fmt.Sprintf(" and %d more", len(gone)-named)
	}
	cause, remedy := "was deleted or relabelled, or its key changed or is no longer unique", "run the job again"
	if nodeKey == "" {
		cause, remedy = "was deleted or changed", "run the job again, with --node-key if nodes change while it runs"
	}
	return fault.Mark(fault.ErrData, fmt.Errorf(
		"a member is gone: since it was read, it %s (%s); nothing was published and the last result stays; %s",
		cause, list, remedy))
}

func memberNodes(next []successor) []string {
	nodes := []string{}
	for _, community := range next {
		nodes = append(nodes, community.members...)
	}
	return nodes
}

func namingBy(nodeKey string) graphdb.Naming {
	return graphdb.Naming{{Key: graphdb.Distinct([]string{nodeKey})}}
}
