package stored

import (
	"time"

	"densejob/internal/graphdb"
)

// Head is a scope's DenseResult node.
type Head struct {
	Node
	RunID string
	// Unfinished is zero if the result is complete. Otherwise it is the time at which
	// the first of the runs that have not finished began to publish.
	Unfinished time.Time
	// Carried is the text that the last complete run left for the next.
	Carried string
	// HasDecisionLabels says that a run has made the labels of decisions known to the server.
	HasDecisionLabels bool
	Ledger            Ledger
}

func (s *State) readHead(tx *graphdb.Tx, have Inventory) error {
	var head record
	properties := append([]string{
		"runId", "complete", "unfinishedSince", "carried", "ledger", "partitionBy", "writeProperty",
		"addedLabels", "addedToNodes", "addedToStamps", "writtenIds", "writtenToStamps",
	}, namingNames...)
	err := readNodes(tx, s.Scope.Job, have.Of(graphdb.ResultLabel), properties, nil, func(r record) { head = r })
	if err != nil {
		return err
	}
	s.Head = Head{
		Node: head.Node, RunID: head.get("runId").String(), Unfinished: utc(head.get("unfinishedSince")),
		Carried: head.get("carried").String(), HasDecisionLabels: head.get("complete").Bool(),
	}
	if s.Naming == nil {
		s.Population = Population{head.naming(), graphdb.Partition{Property: head.get("partitionBy").String(), Name: s.Scope.Partition}}
	}
	return s.readLedger(tx, have, head)
}
