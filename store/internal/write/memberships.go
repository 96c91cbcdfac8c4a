package write

import (
	"slices"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// writeMemberships ends, renews and creates the memberships of the changes, and gives their
// members the labels and ids that go with them. It completes the links in after.
func (w *Writer) writeMemberships(tx *graphdb.Tx, changes []*change, after []stored.Community, members map[int64]*member) error {
	marks := newMarks(members)
	var ended, updated, created []graphdb.Tuple
	for i, c := range changes {
		for _, link := range c.leaving {
			marks.withdraw(link, c.old)
			ended = append(ended, graphdb.Tuple{link.Node, after[i].ID})
			if !w.State.Naming.Keyed() && members[link.Node] != nil {
				w.verified[link.Node] = true
			}
		}
		for _, m := range c.renewed {
			marks.withdraw(c.links[m], c.old)
		}
	}
	for i, c := range changes {
		links := after[i].Links
		for _, m := range slices.Concat(c.joining, c.renewed) {
			w.grant(marks, &links[m], c.target, m)
		}
		for _, m := range c.redescribed {
			links[m].Details = c.target.details(m)
		}
		for _, m := range c.joining {
			labels, value := marks.take(links[m].Node, links[m].Label, w.Property)
			created = append(created, append(membershipRow(after[i].ID, links[m]), labels, value))
		}
		for _, m := range c.renewed {
			updated = append(updated, membershipRow(after[i].ID, links[m]))
		}
		for _, m := range c.redescribed {
			row := membershipRow(after[i].ID, links[m])
			row[3] = nil // Another job can change ownsLabel at any time, unless this step has locked the member.
			updated = append(updated, row)
		}
	}
	const membership = `MATCH (x)-[m:IN_DENSE_COMMUNITY]->(c) WHERE id(c) = row[1] `
	return firstError(
		func() error { return forRows(tx, ended, membership+`AND m.memberLabel IS NOT NULL DELETE m`) },
		func() error {
			// An analyst's own property core is moved aside when the job first needs that name.
			return forRows(tx, updated, membership+`
				FOREACH (_ IN CASE WHEN m.core IS NOT NULL AND m.ownsCore IS NULL AND row[5] IS NOT NULL THEN [1] END | SET m.userCore = m.core)
				FOREACH (_ IN CASE WHEN m.ownsCore OR row[5] IS NOT NULL THEN [1] END | SET m.core = row[5], m.ownsCore = row[5] OR NOT row[5])
				SET m.memberLabel = row[2], m.ownsLabel = coalesce(row[3], m.ownsLabel), m.contribution = row[4]`)
		},
		func() error { return forRows(tx, created, w.joinStatement()) },
		func() error { return marks.write(tx, w.State.Scope) },
	)
}

// joinStatement creates a membership, and gives the member its labels and the value of the property.
func (w *Writer) joinStatement() string {
	properties := `memberLabel: row[2], ownsLabel: row[3], contribution: row[4], core: row[5], ownsCore: row[5] OR NOT row[5]`
	statement := `MATCH (c) WHERE id(c) = row[1] CREATE (x)-[:IN_DENSE_COMMUNITY {` + properties + `}]->(c) SET x:$(row[6])`
	if w.Property == "" {
		return statement
	}
	property := "x." + graphdb.Quote(w.Property)
	return statement + `, ` + property + ` = coalesce(row[7], ` + property + `)`
}

// grant gives a member its label and its community's id, unless the property holds a value of the user's.
func (w *Writer) grant(marks *marks, link *stored.Link, t *Target, position int) {
	link.IsOwn, link.Label, link.HasLabel, link.Details = true, t.Label, t.Label != "", t.details(position)
	link.OwnsLabel = marks.addLabel(link.Node, t.Label)
	node := marks.members[link.Node]
	link.Value = node.values[w.Property]
	// A node that has moved from another partition still has the id that the job gave it there.
	if slices.ContainsFunc(node.memberships, func(m membership) bool { return m.id == link.Value && m.scope.Job == w.State.Scope.Job }) {
		w.ownIDs[link.Value] = true
	}
	if w.Property != "" && !t.Outranked[position] && !w.isUsersValue(link.Value) {
		link.Value = t.id()
		marks.setValue(link.Node, w.Property, t.id())
	} else if link.Value == t.id() {
		link.Value = ""
	}
}

func membershipRow(community int64, link stored.Link) graphdb.Tuple {
	row := graphdb.Tuple{link.Node, community, link.Label, link.OwnsLabel, nil, nil}
	if link.HasContribution {
		row[4] = link.Contribution
	}
	if link.HasCore {
		row[5] = link.IsCore
	}
	return row
}
