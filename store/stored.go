package store

import (
	"slices"

	"densejob/internal/graphdb"
)

// stored is what a scope holds before it is changed.
type stored struct {
	inventory
	communities []predecessor // current and retired
	ledger      ledger
	listed      []addedLabel // the ledger's labels that were traced to a node
}

// readStored locks the scope's communities against the user's edits, and reads them.
func readStored(tx *graphdb.Tx, have inventory) (old *stored, err error) {
	old = &stored{inventory: have}
	nodes := have.of(graphdb.ResultLabel, graphdb.CommunityLabel, graphdb.RetiredCommunityLabel)
	if len(nodes) == 0 {
		return old, nil
	}
	if err := lock(tx, nodes); err != nil {
		return nil, err
	}
	owns := map[labelOn]bool{}
	if err := tx.Each(`MATCH (c) WHERE elementId(c) IN $nodes
		RETURN elementId(c), c.id, c.size, c.rank, NOT c:DenseCommunity, `+namingColumn("c")+`, c.memberKeys,
			[(c)<-[m:IN_DENSE_COMMUNITY]-(n) WHERE m.memberLabel IS NOT NULL | [elementId(n), m.memberLabel, m.ownsLabel]]`,
		graphdb.Params{"nodes": have.of(graphdb.CommunityLabel, graphdb.RetiredCommunityLabel)}, func(row graphdb.Row) error {
			community := predecessor{
				node: row.At(0).String(), id: row.At(1).String(), size: int(row.At(2).Int()), rank: row.At(3).Int(),
				retired: row.At(4).Bool(), keys: qualified(storedNaming(row.At(5)), texts(row.At(6))),
			}
			for i := range row.At(7).Len() {
				link := row.At(7).At(i)
				on := labelOn{node: link.At(0).String(), label: link.At(1).String()}
				community.members, owns[on] = append(community.members, on.node), owns[on] || link.At(2).Bool()
			}
			old.communities = append(old.communities, community)
			return nil
		}); err != nil {
		return nil, err
	}
	slices.SortFunc(old.communities, byRank)
	if old.ledger, err = readLedger(tx, have); err != nil {
		return nil, err
	}
	old.listed, err = old.ledger.trace(tx, owns)
	return old, err
}

func (s *stored) communityNodes() []string {
	nodes := []string{}
	for _, community := range s.communities {
		nodes = append(nodes, community.node)
	}
	return nodes
}

// touchedNodes lists the user's nodes that replacing this result may change.
func (s *stored) touchedNodes() []string {
	nodes := nodesOf(s.listed)
	for _, community := range s.communities {
		nodes = append(nodes, community.members...)
	}
	return nodes
}
