package write

import (
	"slices"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// marks collects what one step does to the labels and properties of the members that it has locked.
//
// Jobs share members' labels with each other, and with the user. Each membership names its
// label in memberLabel, and says in ownsLabel whether a job added it. A label is removed
// when a membership that owns it ends and no other membership needs it. If one does, that
// one owns the label from then on.
type marks struct {
	members  map[int64]*member
	ended    map[[2]int64]bool // The memberships that give up their label, by member and community.
	released map[mark]bool     // The labels that one of those owned, and that no new membership needs.
	added    map[mark]bool
	values   map[mark]*string // The new value of a property. Nil removes it.
}

// A mark is a label or a property of a node.
type mark struct {
	node int64
	name string
}

func newMarks(members map[int64]*member) *marks {
	return &marks{members: members, ended: map[[2]int64]bool{}, released: map[mark]bool{}, added: map[mark]bool{}, values: map[mark]*string{}}
}

// withdraw takes back the label and the id that go with a membership.
func (k *marks) withdraw(link stored.Link, c *stored.Community) {
	n := k.members[link.Node]
	if n == nil {
		return
	}
	k.ended[[2]int64{link.Node, c.ID}] = true
	for _, m := range n.memberships {
		if m.community == c.ID && m.ownsLabel {
			k.released[mark{link.Node, m.label}] = true
		}
	}
	if c.Property != "" && n.values[c.Property] == c.Remembered.ID {
		k.values[mark{link.Node, c.Property}] = nil
	}
}

// addLabel makes sure that a node has a label, and reports whether a job added it.
func (k *marks) addLabel(node int64, label string) (owned bool) {
	if label == "" {
		return false
	}
	n := k.members[node]
	delete(k.released, mark{node, label})
	if !slices.Contains(n.labels, label) {
		k.added[mark{node, label}] = true
		return true
	}
	return slices.ContainsFunc(n.memberships, func(m membership) bool { return m.label == label && m.ownsLabel })
}

func (k *marks) setValue(node int64, property, value string) { k.values[mark{node, property}] = &value }

// take hands over the label and the value that a node is to get, for the caller to write.
// That spares a statement of their own when the node joins a community.
func (k *marks) take(node int64, label, property string) (labels []string, value *string) {
	labels = []string{}
	if k.added[mark{node, label}] {
		delete(k.added, mark{node, label})
		labels = append(labels, label)
	}
	if value = k.values[mark{node, property}]; value != nil {
		delete(k.values, mark{node, property})
	}
	return labels, value
}

// write sends labels and property names only as parameters, so that no name can be taken for Cypher.
func (k *marks) write(tx *graphdb.Tx, scope stored.Scope) error {
	var removed, inherited, added, values []graphdb.Tuple
	bequests := map[stored.Scope][]bequest{}
	for label := range k.released {
		heirs := slices.DeleteFunc(slices.Clone(k.members[label.node].memberships), func(m membership) bool {
			return m.label != label.name || k.ended[[2]int64{label.node, m.community}]
		})
		if len(heirs) == 0 {
			removed = append(removed, graphdb.Tuple{label.node, label.name})
		}
		for _, heir := range slices.DeleteFunc(heirs, func(m membership) bool { return m.ownsLabel }) {
			inherited = append(inherited, graphdb.Tuple{label.node, heir.community})
			if heir.scope != scope {
				bequests[heir.scope] = append(bequests[heir.scope], bequest{label.node, heir})
			}
		}
	}
	for label := range k.added {
		added = append(added, graphdb.Tuple{label.node, label.name})
	}
	for property, value := range k.values {
		values = append(values, graphdb.Tuple{property.node, property.name, value})
	}
	return firstError(
		func() error { return forRows(tx, removed, `REMOVE x:$(row[1])`) },
		func() error { return forRows(tx, added, `SET x:$(row[1])`) },
		func() error { return forRows(tx, values, `SET x[row[1]] = row[2]`) },
		func() error {
			return forRows(tx, inherited, `MATCH (x)-[m:IN_DENSE_COMMUNITY]->(c) WHERE id(c) = row[1] SET m.ownsLabel = true`)
		},
		func() error { return bequeath(tx, bequests) },
	)
}
