package write

import (
	"slices"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// A Suspect is a suspect as the run wants it.
type Suspect struct {
	Ref        *graphdb.NodeRef
	Properties graphdb.Params
}

// SaveSuspects writes the suspects. One that the job remembers keeps its node, with the
// user's notes. It leaves out those that are not where their hints say, and returns them.
func (w *Writer) SaveSuspects(suspects []Suspect) (missing []*graphdb.NodeRef, err error) {
	position := map[string]int{}
	for i, s := range w.State.Suspects {
		position[s.Key] = i
	}
	for _, s := range suspects {
		if _, isStored := position[s.Ref.Key]; !isStored {
			position[s.Ref.Key] = len(w.State.Suspects)
			w.State.Suspects = append(w.State.Suspects, stored.NewSuspect(s.Ref.Key))
		}
	}
	old := func(s Suspect) *stored.Suspect { return &w.State.Suspects[position[s.Ref.Key]] }
	err = inSteps(w, suspects, ownNodeWeight, func(tx *graphdb.Tx, suspects []Suspect) (func(), error) {
		present, gone, err := w.lockSuspects(tx, suspects, old)
		if err != nil {
			return nil, err
		}
		nodes, err := w.saveSuspects(tx, present, old)
		return func() {
			missing = append(missing, gone...)
			for i, s := range present {
				old(s).Node, old(s).Label, old(s).Linked = nodes[i], graphdb.SuspectLabel, []int64{s.Ref.IDHint - 1}
			}
		}, err
	})
	return missing, err
}

func isLinked(s Suspect, old *stored.Suspect) bool {
	return slices.Equal(old.Linked, []int64{s.Ref.IDHint - 1})
}

// lockSuspects locks the user's nodes that get a new relationship, and checks them.
func (w *Writer) lockSuspects(tx *graphdb.Tx, suspects []Suspect, old func(Suspect) *stored.Suspect) (present []Suspect, gone []*graphdb.NodeRef, err error) {
	var in inspection
	for _, s := range suspects {
		if !isLinked(s, old(s)) {
			in.nodes, in.example = append(in.nodes, s.Ref.IDHint-1), *s.Ref
		}
	}
	members, err := w.inspect(tx, in)
	for _, s := range suspects {
		if isLinked(s, old(s)) || w.isSameNode(members[s.Ref.IDHint-1], *s.Ref) {
			present = append(present, s)
		} else {
			gone = append(gone, s.Ref)
		}
	}
	return present, gone, err
}

func (w *Writer) saveSuspects(tx *graphdb.Tx, suspects []Suspect, old func(Suspect) *stored.Suspect) ([]stored.Node, error) {
	edits := make([]edit, len(suspects))
	for i, s := range suspects {
		edits[i] = replacing(old(s).Node, s.Properties)
	}
	nodes, err := w.lockAndSave(tx, graphdb.SuspectLabel, edits)
	if err != nil {
		return nil, err
	}
	var returning []int64
	var links []graphdb.Tuple
	for i, s := range suspects {
		if old(s).Exists && old(s).Label != graphdb.SuspectLabel {
			returning = append(returning, nodes[i].ID)
		}
		if !isLinked(s, old(s)) || nodes[i].ID != old(s).ID {
			links = append(links, graphdb.Tuple{nodes[i].ID, s.Ref.IDHint - 1})
		}
	}
	if err := relabel(tx, returning, graphdb.SuspectLabel); err != nil {
		return nil, err
	}
	return nodes, forRows(tx, links, `MATCH (n) WHERE id(n) = row[1]
		FOREACH (stale IN [(x)<-[r:IS_DENSE_SUSPECT]-() | r] | DELETE stale) CREATE (n)-[:IS_DENSE_SUSPECT]->(x)`)
}

// RetireOtherSuspects takes the stored suspects that are not among the given ones off the list.
// One that an analyst has decided on no longer waits for a decision.
func (w *Writer) RetireOtherSuspects(suspects []Suspect) error {
	isListed := map[string]bool{}
	for _, s := range suspects {
		isListed[s.Ref.Key] = true
	}
	var edits []edit
	for _, s := range w.State.Suspects {
		if s.Label != graphdb.SuspectLabel || isListed[s.Key] {
			continue
		}
		properties := graphdb.Params{"retiredAt": w.Now, "retiredFrom": graphdb.SuspectLabel}
		SetPending(properties, s.PendingSince)
		if s.Decision != "" {
			properties["pendingSince"] = nil
		}
		edits = append(edits, edit{s.Node, properties})
	}
	return inSteps(w, edits, ownNodeWeight, func(tx *graphdb.Tx, edits []edit) (func(), error) {
		nodes, err := w.lockAndSave(tx, graphdb.SuspectLabel, edits)
		ids := idsOf(nodes)
		return nil, firstError(
			func() error { return err },
			func() error { return forNodes(tx, ids, unlink, nil) },
			func() error { return retire(tx, ids, graphdb.RetiredHistoryLabel, graphdb.DormantSuspectLabel) },
		)
	})
}

func idsOf(nodes []stored.Node) (ids []int64) {
	for _, node := range nodes {
		if node.Exists {
			ids = append(ids, node.ID)
		}
	}
	return ids
}
