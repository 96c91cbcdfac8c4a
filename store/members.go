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
	found, err := stamps(tx, result.NodeKey, memberNodes(next))
	if err != nil {
		return nil, err
	}
	var gone []string
	for i, community := range result.Communities {
		for j, member := range community.Members {
			if stamp, ok := found[next[i].members[j]]; !ok || stamp != stampOf(member.Node, result.NodeKey) {
				gone = append(gone, strconv.Quote(member.Node.Key))
			}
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

// stamps returns, by element id, what tells each node from a later one that
// reuses the id: its key, or its fingerprint if there is no key property.
func stamps(tx *graphdb.Tx, nodeKey string, nodes []string) (map[string]string, error) {
	identity := "n[$key]"
	if nodeKey == "" {
		identity = graphdb.Identity("n")
	}
	found := make(map[string]string, len(nodes))
	err := tx.Each(`MATCH (n) WHERE elementId(n) IN $nodes RETURN elementId(n), `+identity,
		graphdb.Params{"nodes": nodes, "key": nodeKey}, func(row graphdb.Row) error {
			ref := graphdb.NodeRef{Key: row.At(1).String(), Fingerprint: graphdb.Fingerprint(row.At(1))}
			found[row.At(0).String()] = stampOf(ref, nodeKey)
			return nil
		})
	return found, err
}

func stampOf(node graphdb.NodeRef, nodeKey string) string {
	if nodeKey == "" {
		return strconv.FormatUint(node.Fingerprint, 16)
	}
	return node.Key
}
