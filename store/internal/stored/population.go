package stored

import (
	"fmt"

	"densejob/internal/graphdb"
)

// A Population is the nodes that a result's members are drawn from. A key means something
// only there. An equal key under another label, or in another partition, is another node's.
type Population struct {
	Naming    graphdb.Naming
	Partition graphdb.Partition
}

// A Sighting is one of the user's nodes, as it is in this transaction.
type Sighting struct {
	ID        int64
	ElementID string
	Ref       graphdb.NodeRef
	Labels    []string
	Value     string // The value of the search's property, as text.
}

// A Search narrows a population. Its zero value selects all of it.
type Search struct {
	Nodes  []int64  // If it is not nil, only the nodes with these ids are selected.
	Labels []string // If it is not nil, only the nodes with one of these labels are selected.
	// Keys, if it is not nil, lets the server skip most of the nodes that have other keys.
	Keys []string
	// Witnesses are the properties from which the fingerprint of a node without a key is taken.
	Witnesses graphdb.Witnesses
	Property  string
}

// Each visits the nodes that a search selects.
func (p Population) Each(tx *graphdb.Tx, search Search, visit func(Sighting)) error {
	partition, err := p.Partition.Settle(tx, p.Naming.Labels())
	if err != nil {
		return err
	}
	params := graphdb.Params{"nodes": search.Nodes, "property": search.Property, graphdb.PartitionParam: partition.Values()}
	match := "MATCH (n" + graphdb.AnyOf(p.Naming.Labels()...) + ")"
	if search.Nodes != nil {
		match = "MATCH (n) WHERE id(n) IN $nodes" + graphdb.Barrier("n")
	} else if search.Labels != nil {
		match = "MATCH (n" + graphdb.AnyOf(search.Labels...) + ")"
	}
	condition := partition.Condition("n") + " AND NOT n" + graphdb.AnyOf(graphdb.OwnLabels()...)
	if search.Keys != nil && p.Naming.Keyed() {
		condition += " AND " + p.hasAnyKey(search.Keys, params)
	}
	query := fmt.Sprintf("%s WHERE %s RETURN id(n), elementId(n), labels(n), n[$property], %s", match, condition, p.RefColumns(search.Witnesses))
	return tx.Each(query, params, func(row graphdb.Row) error {
		if ref, ok := p.ReadRef(row.At(4), row.At(5), search.Witnesses); ok {
			visit(Sighting{ID: row.At(0).Int(), ElementID: row.At(1).String(), Ref: ref, Labels: row.At(2).Strings(), Value: row.At(3).String()})
		}
		return nil
	})
}

// hasAnyKey returns a condition that the first part of a node's key is that of one of the keys.
func (p Population) hasAnyKey(keys []string, params graphdb.Params) string {
	firstParts := []string{}
	for _, key := range keys {
		if kind, parts := p.Naming.Split(key); kind >= 0 {
			firstParts = append(firstParts, parts[0])
		}
	}
	params["firstParts"] = firstParts
	condition := "(false"
	for _, kind := range p.Naming {
		condition += " OR " + graphdb.KeyText("n."+graphdb.Quote(kind.Key[0])) + " IN $firstParts"
	}
	return condition + ")"
}

// RefColumns returns Cypher for the two values that [Population.ReadRef] takes of a node n.
func (p Population) RefColumns(witnesses graphdb.Witnesses) string {
	if p.Naming.Keyed() {
		return p.Naming.KeyColumn("n") + ", null"
	}
	return p.Naming.KeyColumn("n") + ", " + witnesses.Identity("n")
}

// ReadRef returns a node's key and fingerprint. It reports whether the node has a key.
func (p Population) ReadRef(key, identity graphdb.Value, witnesses graphdb.Witnesses) (ref graphdb.NodeRef, ok bool) {
	ref.Key, ref.Integer, ok = p.Naming.ReadKey(key)
	if !p.Naming.Keyed() {
		ref.Fingerprint, ref.Witnesses = graphdb.Fingerprint(identity), witnesses
	}
	return ref, ok
}
