package write

import (
	"cmp"
	"slices"

	"densejob/internal/graphdb"
	"densejob/store/internal/stored"
)

// A member is one of the user's nodes, as it is while the step holds its lock.
type member struct {
	ref    graphdb.NodeRef // Its key is empty if it is no longer in the population.
	labels []string
	values map[string]string // What it has in the properties that hold ids.
	// memberships holds those of all jobs. It is read only if the node has one of the labels or properties in question.
	memberships []membership
}

type membership struct {
	community int64
	id, label string
	ownsLabel bool
	scope     stored.Scope
}

// An inspection says which nodes to lock, and what to read of them.
type inspection struct {
	nodes              []int64
	labels, properties []string
	example            graphdb.NodeRef // It has the partition and the witnesses that all members share.
}

// lockMembers locks the members that the changes touch, and reads them.
func (w *Writer) lockMembers(tx *graphdb.Tx, changes []*change) (map[int64]*member, error) {
	in := inspection{properties: []string{w.Property}}
	for _, c := range changes {
		for _, link := range c.leaving {
			in.add(link)
		}
		for _, m := range slices.Concat(c.joining, c.renewed) {
			in.add(c.links[m])
			in.example = c.target.Members[m]
		}
		if c.target != nil {
			in.labels = append(in.labels, c.target.Label)
		}
		if !slices.Contains(in.properties, c.old.Property) {
			in.properties = append(in.properties, c.old.Property)
		}
	}
	return w.inspect(tx, in)
}

func (in *inspection) add(link stored.Link) {
	in.nodes = append(in.nodes, link.Node)
	if len(in.labels) == 0 || in.labels[len(in.labels)-1] != link.Label {
		in.labels = append(in.labels, link.Label)
	}
}

func (w *Writer) inspect(tx *graphdb.Tx, in inspection) (map[int64]*member, error) {
	if in.nodes == nil {
		return nil, nil
	}
	if err := Lock(tx, in.nodes); err != nil {
		return nil, err
	}
	witnesses := in.example.Witnesses
	if in.example.Key == "" {
		witnesses = "[]"
	}
	properties := graphdb.Distinct(in.properties)
	row, err := tx.One(`UNWIND $nodes AS node MATCH (n) WHERE id(n) = node WITH n, labels(n) AS labels
		RETURN collect([id(n), labels, `+in.example.Partition.Condition("n")+`, `+w.State.RefColumns(witnesses)+`, [name IN $properties | n[name]],
			CASE WHEN any(label IN labels WHERE label IN $labels) OR any(name IN $properties WHERE n[name] IS NOT NULL) THEN [(n)-[m:IN_DENSE_COMMUNITY]->(c:DenseCommunity)
				WHERE m.memberLabel IS NOT NULL | [id(c), c.id, m.memberLabel, m.ownsLabel, c.job, `+stored.PartitionOf("c")+`]] END])`,
		graphdb.Params{
			"nodes": in.nodes, "labels": slices.Compact(slices.Sorted(slices.Values(in.labels))), "properties": append([]string{}, properties...),
			graphdb.PartitionParam: in.example.Partition.Values(),
		})
	if err != nil {
		return nil, err
	}
	members := make(map[int64]*member, len(in.nodes))
	for i := range row.At(0).Len() {
		columns := row.At(0).At(i)
		n := &member{labels: columns.At(1).Strings(), memberships: membershipsOf(columns.At(6))}
		if ref, ok := w.State.ReadRef(columns.At(3), columns.At(4), witnesses); ok && columns.At(2).Bool() {
			n.ref = ref
		}
		for p, name := range properties {
			if value := columns.At(5).At(p); !value.IsNull() {
				n.setValue(name, cmp.Or(value.String(), `""`))
			}
		}
		members[columns.At(0).Int()] = n
	}
	return members, nil
}

func membershipsOf(list graphdb.Value) (all []membership) {
	for i := range list.Len() {
		m := list.At(i)
		all = append(all, membership{
			community: m.At(0).Int(), id: m.At(1).String(), label: m.At(2).String(), ownsLabel: m.At(3).Bool(),
			scope: stored.ScopeOf(m.At(4).String(), m.At(5)),
		})
	}
	return all
}

func (n *member) setValue(property, value string) {
	if n.values == nil {
		n.values = map[string]string{}
	}
	n.values[property] = value
}

// missingMembers returns the members of a change that are no longer the nodes that the run has loaded.
func (w *Writer) missingMembers(c *change, members map[int64]*member) (missing []*graphdb.NodeRef) {
	for _, m := range c.joining {
		if !w.isSameNode(members[c.links[m].Node], c.target.Members[m]) {
			missing = append(missing, &c.target.Members[m])
		}
	}
	for _, m := range c.renewed {
		if n := members[c.links[m].Node]; n == nil || n.ref.Key != c.links[m].Key {
			missing = append(missing, &c.target.Members[m])
		}
	}
	return missing
}

// isSameNode compares a node with what the load saw. The job's own writes can change a
// fingerprint, so a member is held to its fingerprint only until a step has written to it.
func (w *Writer) isSameNode(n *member, ref graphdb.NodeRef) bool {
	if n == nil || n.ref.Key != ref.Key || n.ref.Integer != ref.Integer {
		return false
	}
	return n.ref.Fingerprint == ref.Fingerprint || w.verified[ref.IDHint-1]
}
