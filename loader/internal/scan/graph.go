package scan

import (
	"context"
	"math"
	"slices"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// Graph is a loaded source.
type Graph struct {
	*ingest.Graph
	Known       []hypergraph.Node // the nodes that meet the source's condition, in order
	KnownAbsent int               // how many more meet it, but are not in the index

	selection *Selection
	rules     ingest.Rules
	refs      refTable
}

// A refTable holds what, beside its key, finds a node again. Its lists are by
// provisional number.
type refTable struct {
	partition    graphdb.Partition
	witnesses    graphdb.Witnesses
	integer      []bool
	fingerprints []uint64 // only if there is no key
	idHints      []int64  // only if a filter or a partition leaves nodes out
}

// Ref returns what it takes to find a node of the index again.
func (g *Graph) Ref(v hypergraph.Node) graphdb.NodeRef {
	provisional := ingest.Provisional(g.Graph, v)
	ref := graphdb.NodeRef{Key: g.Key(v), Integer: g.refs.integer[provisional], Partition: g.refs.partition}
	if g.refs.fingerprints != nil {
		ref.Fingerprint, ref.Witnesses = g.refs.fingerprints[provisional], g.refs.witnesses
	}
	ref.IDHint = g.refs.idHints[provisional]
	return ref
}

// Classes returns the position of each node's label among those of the source, or
// nil if the source has fewer than two.
func (g *Graph) Classes() []uint8 {
	naming := g.selection.naming
	if len(naming) < 2 {
		return nil
	}
	classes := make([]uint8, g.Index.Nodes())
	for v := range classes {
		classes[v] = uint8(min(naming.Kind(g.Key(hypergraph.Node(v))), math.MaxUint8))
	}
	return classes
}

// DisplayNames returns each node's value of a property, or its key if it has none
// or is gone. Where keys start with a label, names do too. Without nodes it only
// checks that the property exists, which the zero Graph can do.
func (g *Graph) DisplayNames(ctx context.Context, db *graphdb.DB, property string, nodes []hypergraph.Node) ([]string, error) {
	refs := make([]graphdb.NodeRef, len(nodes))
	for i, v := range nodes {
		refs[i] = g.Ref(v)
	}
	return g.namesOf(ctx, db, property, refs)
}

// NamesOfKeys is DisplayNames by key. It also finds nodes that are not in the index.
func (g *Graph) NamesOfKeys(ctx context.Context, db *graphdb.DB, property string, keys []string) (map[string]string, error) {
	var refs []graphdb.NodeRef
	for _, key := range slices.Compact(slices.Sorted(slices.Values(keys))) {
		if v, found := g.Find(key); found {
			refs = append(refs, g.Ref(v))
		} else if g.selection.naming.Keyed() {
			refs = append(refs, graphdb.NodeRef{Key: key, Partition: g.refs.partition}, graphdb.NodeRef{Key: key, Partition: g.refs.partition, Integer: true})
		}
	}
	found, err := g.namesOf(ctx, db, property, refs)
	names := map[string]string{}
	for i, ref := range refs {
		if names[ref.Key] == "" || found[i] != ref.Key {
			names[ref.Key] = found[i]
		}
	}
	return names, err
}

func (g *Graph) namesOf(ctx context.Context, db *graphdb.DB, property string, refs []graphdb.NodeRef) ([]string, error) {
	names := make([]string, len(refs))
	for i, ref := range refs {
		names[i] = ref.Key
	}
	err := db.Read(ctx, func(tx *graphdb.Tx) error {
		if err := checkProperties(tx, setting{"display-property", property}); err != nil || len(refs) == 0 {
			return err
		}
		naming := g.selection.naming
		ids, err := naming.Locate(tx, refs)
		if err != nil {
			return err
		}
		query := "UNWIND range(0, size($ids) - 1) AS i WITH i, $ids[i] AS id WHERE id <> '' " +
			"MATCH (n) WHERE elementId(n) = id RETURN i, " + graphdb.KeyValue("n."+graphdb.Quote(property))
		return tx.Each(query, graphdb.Params{"ids": ids}, func(row graphdb.Row) error {
			if i := row.At(0).Int(); !row.At(1).IsNull() {
				names[i] = naming.Prefix(naming.Kind(refs[i].Key)) + plain(row.At(1)).String()
			}
			return nil
		})
	})
	return names, err
}

// plain returns the value that [graphdb.KeyValue] was given, if it was no key.
func plain(keyValue graphdb.Value) graphdb.Value {
	if keyValue.Kind() == graphdb.List {
		return keyValue.At(0)
	}
	return keyValue
}
