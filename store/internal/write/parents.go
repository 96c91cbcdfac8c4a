package write

import (
	"maps"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// A Parent is a coarser community as the run wants it.
type Parent struct {
	ID string
	stored.Description
	// Named holds the keys of the members that its display name mentions.
	Named []string
}

// SaveParents creates the new parents, and updates those that have changed. A parent must
// come before its children.
func (w *Writer) SaveParents(parents []Parent) error {
	var changed []Parent
	for _, parent := range parents {
		if w.State.Parents[parent.ID].Description != parent.Description {
			changed = append(changed, parent)
		}
	}
	return inSteps(w, changed, ownNodeWeight, w.saveParents)
}

func (w *Writer) saveParents(tx *graphdb.Tx, parents []Parent) (apply func(), err error) {
	edits := make([]edit, len(parents))
	for i, p := range parents {
		edits[i] = replacing(w.State.Parents[p.ID].Node, w.State.Scope.With(graphdb.Params{
			"id": p.ID, "level": p.Level, "size": p.Size, "displayName": p.DisplayName, "change": p.Change, "namedKeys": stored.OrNull(p.Named),
		}))
	}
	nodes, err := w.lockAndSave(tx, graphdb.ParentLabel, edits)
	if err != nil {
		return nil, err
	}
	saved := map[string]stored.Parent{}
	var orphaned []int64
	var moved []graphdb.Tuple
	for i, p := range parents {
		saved[p.ID] = stored.Parent{Node: nodes[i], Description: p.Description}
		if before := w.State.Parents[p.ID]; before.PartOf == p.PartOf && before.ID == nodes[i].ID {
			continue
		}
		orphaned = append(orphaned, nodes[i].ID)
		if holder, isInStep := saved[p.PartOf]; isInStep {
			moved = append(moved, graphdb.Tuple{nodes[i].ID, holder.ID})
		} else if p.PartOf != "" {
			moved = append(moved, graphdb.Tuple{nodes[i].ID, w.State.Parents[p.PartOf].ID})
		}
	}
	return func() { maps.Copy(w.State.Parents, saved) }, moveToParents(tx, orphaned, moved)
}

// moveToParents takes some nodes out of their parents, and then puts the first node of each row into the second.
func moveToParents(tx *graphdb.Tx, orphaned []int64, moved []graphdb.Tuple) error {
	if err := forNodes(tx, orphaned, `MATCH (x)-[r:PART_OF]->(:DenseParentCommunity) DELETE r`, nil); err != nil {
		return err
	}
	return forRows(tx, moved, `MATCH (parent) WHERE id(parent) = row[1] AND parent:DenseParentCommunity CREATE (x)-[:PART_OF]->(parent)`)
}

// DiscardOtherParents ends the stored parents that are not among the given ones.
func (w *Writer) DiscardOtherParents(parents []Parent) error {
	ended := maps.Clone(w.State.Parents)
	for _, parent := range parents {
		delete(ended, parent.ID)
	}
	var nodes []int64
	for _, parent := range ended {
		nodes = append(nodes, parent.ID)
	}
	return w.Discard(graphdb.ParentLabel, nodes)
}
