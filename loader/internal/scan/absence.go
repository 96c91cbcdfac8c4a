package scan

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// An Absence is loader.Absence, which describes the fields.
type Absence struct{ Reason, Text string }

// A holder is a node that has the key which was asked for.
type holder struct {
	id        int64
	labels    []string
	selected  bool          // it passes --node-where
	partition graphdb.Value // the name, or null
}

// holders returns the nodes that have a key, in any partition, whether or not they pass the filter.
func (sel *Selection) holders(s *session, key string, anyLabel bool) (found []holder, err error) {
	ids, err := sel.naming.Holders(s.tx, key, anyLabel)
	if err != nil || len(ids) == 0 {
		return nil, err
	}
	query := fmt.Sprintf("MATCH (n) WHERE elementId(n) IN $_ids RETURN id(n), labels(n), EXISTS { MATCH (n) WHERE %s }, %s ORDER BY id(n)",
		filter(sel.NodeWhere), sel.partitionName("n"))
	err = s.tx.Each(query, s.with(graphdb.Params{"_ids": ids}), func(row graphdb.Row) error {
		found = append(found, holder{row.At(0).Int(), row.At(1).Strings(), row.At(2).Bool(), row.At(3)})
		return nil
	})
	return found, err
}

// PartitionsOf returns, in order, the partitions in which a node that passes the filter has the key.
func (sel *Selection) PartitionsOf(ctx context.Context, key string) (names []string, err error) {
	err = sel.inSession(ctx, graphdb.Partition{}, func(s *session) error {
		holders, err := sel.holders(s, key, false)
		names = nil
		for _, h := range holders {
			if h.selected && !h.partition.IsNull() {
				names = append(names, h.partition.String())
			}
		}
		return err
	})
	slices.Sort(names)
	return slices.Compact(names), err
}

// WhyAbsent says why a load of a partition gives no node with the key.
func (sel *Selection) WhyAbsent(ctx context.Context, partition, key string, rules ingest.Rules) (why Absence, err error) {
	if sel.PartitionBy == "" {
		partition = ""
	}
	err = sel.inSession(ctx, graphdb.Partition{}, func(s *session) error {
		holders, err := sel.holders(s, key, false)
		if err != nil {
			return err
		}
		if len(holders) == 0 {
			why, err = sel.whyNoHolder(s, key)
			return err
		}
		why = Absence{"node_where", "it does not pass --node-where"}
		for _, h := range holders {
			switch {
			case !h.selected:
			case h.partition.IsNull():
				why = Absence{"partition", fmt.Sprintf("it lacks the property %q, so it lies in no partition", sel.PartitionBy)}
			case h.partition.String() != partition:
				why = Absence{"partition", fmt.Sprintf("it lies in the partition %.60q", h.partition)}
			default:
				why, err = sel.kind.whyUnlinked(s, h.id, key, rules)
				return err
			}
		}
		return nil
	})
	return why, err
}

// whyNoHolder looks for the key on nodes of other labels.
func (sel *Selection) whyNoHolder(s *session, key string) (Absence, error) {
	kind, _ := sel.naming.Split(key)
	if kind < 0 {
		return Absence{"no_such_node", "no node can have this key, since with several labels a key is written Label:key, " +
			"and with several properties part|part"}, nil
	}
	wanted, property := sel.naming[kind], "element id"
	if sel.naming.Keyed() {
		property = strings.Join(wanted.Key, "|")
	}
	none := Absence{"no_such_node", fmt.Sprintf("no node has this %s", property)}
	if wanted.Label == "" {
		return none, nil
	}
	others, err := sel.holders(s, key, true)
	if err != nil || len(others) == 0 {
		return none, err
	}
	has := others[0].labels
	if slices.Contains(has, wanted.Label) {
		first := slices.IndexFunc(sel.naming, func(k graphdb.NodeKind) bool { return slices.Contains(has, k.Label) })
		return Absence{"label", fmt.Sprintf("it also has the label %q, which comes first in --node-label and so starts its key",
			sel.naming[first].Label)}, nil
	}
	return Absence{"label", fmt.Sprintf("no node with the label %q has this %s, but one with the labels %q does", wanted.Label, property, has)}, nil
}

// A hurdle is one of the things that a node's links must pass. Its Cypher goes on
// from that of the hurdles before it, and leaves a row only for the links that pass.
type hurdle struct {
	cypher string
	Absence
}

// firstHurdle returns the first hurdle that no link of the node _a with this id passes.
func (sel *Selection) firstHurdle(s *session, id int64, rules ingest.Rules, hurdles []hurdle) (Absence, error) {
	query := seek("_a")
	anyLink := hurdle{"WHERE EXISTS { (_a)-[_r]-() WHERE NOT _r" + graphdb.AnyOf(graphdb.OwnTypes()...) + " }",
		Absence{"no_links", "it has no relationships"}}
	for _, h := range append([]hurdle{anyLink}, hurdles...) {
		query += " " + h.cypher
		rows, err := s.tx.All(query+" RETURN 1 LIMIT 1", s.with(graphdb.Params{"_ids": []int64{id}}))
		if err != nil || len(rows) == 0 {
			return h.Absence, err
		}
	}
	return pastAllHurdles(rules), nil
}

// pastAllHurdles gives the only reasons that are left for a node whose links pass every hurdle.
func pastAllHurdles(rules ingest.Rules) Absence {
	if rules.SkipInvalid {
		return Absence{"invalid_weight", "each of its links has an invalid weight, which --invalid-weights skip leaves out"}
	}
	return Absence{"changed", "its links have changed since they were read; ask again"}
}

var crossing = Absence{"partition", "each of its links reaches outside its partition"}

func tooLarge(rules ingest.Rules) Absence {
	return Absence{"too_large", fmt.Sprintf("each of its hyperedges has more than the %d members that --max-hyperedge-size allows",
		rules.MaxHyperedgeSize)}
}
