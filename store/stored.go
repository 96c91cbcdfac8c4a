package store

import "densejob/internal/graphdb"

// stored is what a scope holds before it is changed.
type stored struct {
	scope       Scope
	communities []predecessor // current and retired

	// From the DenseResult node, if there is one.
	node    string
	nodeKey string
	added   []addedLabel
}

// readStored locks the scope's communities against the user's edits, and reads them.
func readStored(tx *graphdb.Tx, scope Scope) (*stored, error) {
	nodes, err := column(tx, `MATCH (x:DenseResult|DenseCommunity|DenseRetiredCommunity)
		WHERE `+scope.owns("x")+` RETURN elementId(x)`, scope.with(nil))
	if err != nil {
		return nil, err
	}
	old := &stored{scope: scope}
	if len(nodes) == 0 {
		return old, nil
	}
	if err := lock(tx, nodes); err != nil {
		return nil, err
	}
	params := graphdb.Params{"nodes": nodes}
	if err := tx.Each(`MATCH (h:DenseResult) WHERE elementId(h) IN $nodes
		RETURN elementId(h), h.nodeKey, h.addedLabels, h.addedToNodes, h.addedToStamps`, params, old.readResult); err != nil {
		return nil, err
	}
	return old, tx.Each(`MATCH (c:DenseCommunity|DenseRetiredCommunity) WHERE elementId(c) IN $nodes
		RETURN elementId(c), c.id, c.size, NOT c:DenseCommunity, c.nodeLabel, c.nodeKey, c.memberKeys,
			[(c)<-[m:IN_DENSE_COMMUNITY]-(n) WHERE m.memberLabel IS NOT NULL | elementId(n)]
		ORDER BY c.rank, c.id`, params, old.readCommunity)
}

func (s *stored) readResult(row graphdb.Row) error {
	s.node, s.nodeKey = row.At(0).String(), row.At(1).String()
	labels, nodes, stamps := row.At(2).Strings(), row.At(3).Strings(), row.At(4).Strings()
	for i := range min(len(labels), len(nodes), len(stamps)) {
		s.added = append(s.added, addedLabel{label: labels[i], node: nodes[i], stamp: stamps[i]})
	}
	return nil
}

func (s *stored) readCommunity(row graphdb.Row) error {
	s.communities = append(s.communities, predecessor{
		node: row.At(0).String(), id: row.At(1).String(), size: int(row.At(2).Int()), retired: row.At(3).Bool(),
		nodeLabel: row.At(4).String(), nodeKey: row.At(5).String(), keys: row.At(6).Strings(), members: row.At(7).Strings(),
	})
	return nil
}

func (s *stored) communityNodes() []string {
	nodes := []string{}
	for _, community := range s.communities {
		nodes = append(nodes, community.node)
	}
	return nodes
}

func (s *stored) labelledNodes() []string {
	nodes := []string{}
	for _, added := range s.added {
		nodes = append(nodes, added.node)
	}
	return nodes
}

// touchedNodes lists the user's nodes that replacing this result may change.
func (s *stored) touchedNodes() []string {
	nodes := s.labelledNodes()
	for _, community := range s.communities {
		nodes = append(nodes, community.members...)
	}
	return nodes
}
