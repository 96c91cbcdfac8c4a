package store

import (
	"fmt"
	"strings"

	"densejob/internal/graphdb"
)

// A population is the nodes that a result's members were drawn from. A stamp
// means something only there: an equal key under another label, or in another
// partition, is another node's.
type population struct {
	naming    graphdb.Naming
	partition graphdb.Partition
}

// A sighting is a node of a population, as it is in this transaction.
type sighting struct {
	node   string // element id
	key    string
	stamp  string
	labels []string
}

// A subset narrows a population. The zero value is all of it.
type subset struct {
	nodes  []string // if not nil, only the nodes with these element ids
	labels []string // if not nil, only the nodes with one of these labels
}

// each visits the nodes of a subset. Without a key, their stamps are taken from the witnesses.
func (p population) each(tx *graphdb.Tx, only subset, witnesses graphdb.Witnesses, visit func(sighting)) error {
	match := "MATCH (n" + graphdb.AnyOf(only.labels...) + ")"
	if only.nodes != nil {
		match += " WHERE elementId(n) IN $nodes" + graphdb.Barrier("n")
	}
	partition, err := p.partition.Settle(tx, p.naming.Labels())
	if err != nil {
		return err
	}
	identity := "null"
	if !p.naming.Keyed() {
		identity = witnesses.Identity("n")
	}
	for kind := range p.naming {
		tests := []string{p.naming.Condition(kind, "n"), partition.Condition("n"), "NOT n" + graphdb.AnyOf(graphdb.OwnLabels()...)}
		if label := p.naming[kind].Label; label != "" {
			tests = append(tests, "n"+graphdb.AnyOf(label))
		}
		query := fmt.Sprintf("%s WHERE %s RETURN elementId(n) AS node, labels(n), %s, %s",
			match, strings.Join(tests, " AND "), identity, strings.Join(p.naming.Parts(kind, "n"), ", "))
		err := tx.Each(query, graphdb.Params{"nodes": only.nodes, graphdb.PartitionParam: partition.Values()}, func(row graphdb.Row) error {
			var parts []graphdb.Value
			for column := 3; column < len(row.Columns()); column++ {
				parts = append(parts, row.At(column))
			}
			if key, ok := p.naming.AppendKey(nil, kind, parts); ok {
				ref := graphdb.NodeRef{Key: string(key), Fingerprint: graphdb.Fingerprint(row.At(2)), Witnesses: witnesses}
				visit(sighting{node: row.At(0).String(), key: ref.Key, stamp: p.naming.Stamp(ref), labels: row.At(1).Strings()})
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// stamps returns new stamps, by element id, for those of the nodes that are in the population.
func (p population) stamps(tx *graphdb.Tx, nodes []string) (map[string]string, error) {
	var witnesses graphdb.Witnesses
	if !p.naming.Keyed() {
		var err error
		if witnesses, err = tx.ChooseWitnesses("MATCH (n"+graphdb.AnyOf(p.naming.Labels()...)+")", nil); err != nil {
			return nil, err
		}
	}
	stamps := map[string]string{}
	return stamps, p.each(tx, subset{nodes: nodes}, witnesses, func(s sighting) { stamps[s.node] = s.stamp })
}
