package write

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// The job shares its nodes with analysts, who put notes on them under any name. When the
// job needs a name that a note has, it renames the note.

// An edit sets some of the job's properties on a node, or creates the node. A nil value removes a property.
type edit struct {
	stored.Node
	properties graphdb.Params
}

// replacing returns an edit that also removes the job's other properties, except the kept ones.
func replacing(node stored.Node, properties graphdb.Params, kept ...string) edit {
	for _, name := range node.Own {
		if _, isSet := properties[name]; !isSet && !slices.Contains(kept, name) {
			properties[name] = nil
		}
	}
	return edit{node, properties}
}

// plainOffset makes the driver store a time as Cypher's datetime() does, without the name of a zone.
var plainOffset = time.FixedZone("Offset", 0)

// prepare drops the removals that could hit a note. It returns the names that the job will
// own afterwards, and those of them that it does not own yet.
func (e edit) prepare() (own, added []string) {
	for name, value := range e.properties {
		if instant, isTime := value.(time.Time); isTime {
			e.properties[name] = instant.In(plainOffset)
		}
		_, isOwn := slices.BinarySearch(e.Own, name)
		switch isNull := graphdb.IsNull(value); {
		case isNull && !isOwn:
			delete(e.properties, name)
		case !isNull && !isOwn:
			added = append(added, name)
		}
	}
	own = slices.Concat(added, e.Own)
	own = slices.DeleteFunc(own, func(name string) bool {
		value, isSet := e.properties[name]
		return isSet && graphdb.IsNull(value)
	})
	slices.Sort(own)
	e.properties[stored.OwnList] = own
	return own, added
}

// save makes edits to nodes that the caller has locked, and creates the missing nodes with
// the label. It returns the nodes as they are afterwards.
func (w *Writer) save(tx *graphdb.Tx, label string, edits []edit) ([]stored.Node, error) {
	saved := make([]stored.Node, len(edits))
	var updates, additions []graphdb.Tuple
	var fresh []graphdb.Params
	var freshAt []int
	for i, e := range edits {
		own, added := e.prepare()
		if i > 0 && slices.Equal(own, saved[i-1].Own) {
			own = saved[i-1].Own // Equal lists share their memory.
		}
		saved[i] = stored.Node{Exists: true, ID: e.ID, Own: own}
		if !e.Exists {
			fresh, freshAt = append(fresh, e.properties), append(freshAt, i)
			continue
		}
		updates = append(updates, graphdb.Tuple{e.ID, e.properties})
		if added != nil {
			additions = append(additions, graphdb.Tuple{e.ID, added})
		}
	}
	if err := w.renameNotes(tx, additions); err != nil {
		return nil, err
	}
	if err := forRows(tx, updates, `SET x += row[1]`); err != nil || fresh == nil {
		return saved, err
	}
	row, err := tx.One(`UNWIND $fresh AS properties CREATE (x:`+label+`) SET x = properties RETURN collect(id(x))`,
		graphdb.Params{"fresh": fresh})
	if err != nil {
		return nil, err
	}
	for j, i := range freshAt {
		saved[i].ID = row.At(0).At(j).Int()
	}
	return saved, nil
}

// renameNotes moves aside the notes whose names the job needs, and warns of each. A row
// holds a node and the names that the job is about to use on it for the first time.
func (w *Writer) renameNotes(tx *graphdb.Tx, additions []graphdb.Tuple) error {
	if additions == nil {
		return nil
	}
	clashes, err := tx.All(`UNWIND $rows AS row MATCH (x) WHERE id(x) = row[0]
		UNWIND row[1] AS name WITH x, name WHERE x[name] IS NOT NULL RETURN id(x), name, keys(x)`, graphdb.Params{"rows": additions})
	if err != nil {
		return err
	}
	var moves []graphdb.Tuple
	for _, clash := range clashes {
		name := clash.At(1).String()
		base := "user" + strings.ToUpper(name[:1]) + name[1:]
		aside := base
		for i := 2; slices.Contains(clash.At(2).Strings(), aside); i++ {
			aside = fmt.Sprint(base, i)
		}
		moves = append(moves, graphdb.Tuple{clash.At(0).Int(), name, aside})
		w.warn(fmt.Sprintf("the job now writes a property %q, so your property of that name was renamed to %q", name, aside))
	}
	return forRows(tx, moves, `SET x[row[2]] = x[row[1]]`)
}

// lockAndSave is save for nodes that are not locked yet. A node that somebody has deleted
// is created anew if its edit sets the property job, as every complete edit does.
func (w *Writer) lockAndSave(tx *graphdb.Tx, label string, edits []edit) ([]stored.Node, error) {
	var nodes []int64
	for _, e := range edits {
		if e.Exists {
			nodes = append(nodes, e.ID)
		}
	}
	if err := Lock(tx, nodes); err != nil {
		return nil, err
	}
	have, err := stored.Recheck(tx, w.State.Scope, nodes, labelsOfKind(label)...)
	if err != nil {
		return nil, err
	}
	alive := have.Of(labelsOfKind(label)...)
	slices.Sort(alive)
	var kept []edit
	var keptAt []int
	for i, e := range edits {
		if _, isAlive := slices.BinarySearch(alive, e.ID); !isAlive {
			e.Node = stored.Node{}
		}
		if e.Exists || e.properties["job"] != nil {
			kept, keptAt = append(kept, edit{e.Node, maps.Clone(e.properties)}), append(keptAt, i)
		}
	}
	saved, err := w.save(tx, label, kept)
	all := make([]stored.Node, len(edits))
	for j, node := range saved {
		all[keptAt[j]] = node
	}
	return all, err
}

// labelsOfKind returns the labels that a node may have if it was created with the given one.
func labelsOfKind(label string) []string {
	switch label {
	case graphdb.CommunityLabel:
		return stored.CommunityLabels
	case graphdb.SuspectLabel:
		return []string{label, graphdb.DormantSuspectLabel, graphdb.RetiredHistoryLabel}
	}
	return []string{label}
}
