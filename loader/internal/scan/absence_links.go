package scan

import (
	"fmt"
	"strings"
	"sync"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
)

// The hurdles name the user's variables only where the user's Cypher needs them,
// since that Cypher may use any other name for its own ends.

func (k relationships) whyUnlinked(s *session, id int64, _ string, rules ingest.Rules) (Absence, error) {
	return k.firstHurdle(s, id, rules, []hurdle{
		{"MATCH (_a)-[_r" + k.types() + "]-(_b)", k.noneOfTheTypes()},
		{"WHERE _b <> _a", Absence{"too_small", "its relationships lead only to itself"}},
		{"AND " + k.labelled("_b", k.naming.Labels()...).test(),
			Absence{"label", "none of its relationships leads to a node with a --node-label"}},
		{narrowTo("_a, _b, _r AS r") + filter(k.Where), Absence{"where", "none of its relationships passes --where"}},
		{narrowTo("_a, _b AS n") + filter(k.NodeWhere), Absence{"node_where", "none of its neighbours passes --node-where"}},
		{"AND " + k.partitionName("_a") + " = " + k.partitionName("n"), crossing},
	})
}

func (sel *Selection) noneOfTheTypes() Absence {
	return Absence{"relationship", "it has no relationship of the type " + quoteAll(sel.relationshipTypes(), " or ")}
}

func (k *hyperedgeNodes) whyUnlinked(s *session, id int64, _ string, rules ingest.Rules) (Absence, error) {
	labels := strings.Join(k.labels, " or ")
	// A hyperedge has a row for each pin, and from the last MATCH on for each pin of another member.
	hurdles := []hurdle{
		{"MATCH (_a)-[_r" + k.types() + "]-(_h)", k.noneOfTheTypes()},
		{"WHERE " + k.labelled("_h", k.labels...).test(), Absence{"label", "it is linked to no " + labels + " node"}},
		{narrowTo("_a, _r, _h AS h") + filter(k.hyperedgeFilter), Absence{"where", "none of its " + labels + " nodes passes --where"}},
		{narrowTo("_a, _a AS n, _r AS r, h") + filter(k.pinFilter), Absence{"where", "none of its memberships passes --where"}},
		{"WITH DISTINCT _a, h MATCH (h)" + k.pins().link + "(n) WHERE n <> _a AND " + k.otherMembers().test(),
			Absence{"too_small", "it shares none of its " + labels + " nodes with another member"}},
		{"AND " + filter(k.pinFilter), Absence{"where", "no other membership of its " + labels + " nodes passes --where"}},
		{narrowTo("_a, h AS _h, n") + filter(k.NodeWhere),
			Absence{"node_where", "no other member of its " + labels + " nodes passes --node-where"}},
		{fmt.Sprintf("WITH _h, count(DISTINCT n) + 1 AS _size, count(CASE WHEN %s = %s THEN null ELSE 1 END) AS _outside WHERE _outside = 0",
			k.partitionName("_a"), k.partitionName("n")), crossing},
	}
	if rules.MaxHyperedgeSize > 0 {
		hurdles = append(hurdles, hurdle{fmt.Sprint("AND _size <= ", rules.MaxHyperedgeSize), tooLarge(rules)})
	}
	return k.firstHurdle(s, id, rules, hurdles)
}

// otherMembers returns the nodes n that could be members if there were no filter.
func (k *hyperedgeNodes) otherMembers() nodeSet {
	set := k.labelled("n", k.naming.Labels()...)
	if set.label == "" {
		return set.and("NOT n" + graphdb.AnyOf(k.labels...))
	}
	return set
}

func (k *plainQuery) whyUnlinked(s *session, id int64, key string, rules ingest.Rules) (Absence, error) {
	return k.whyInNoRow(id, key, rules, func(visit rowVisitor) error { return k.run(s, visit) })
}

func (k *eachQuery) whyUnlinked(s *session, id int64, key string, rules ingest.Rules) (Absence, error) {
	return k.whyInNoRow(id, key, rules, func(visit rowVisitor) error { return k.runAll(s, "1.0", visit) })
}

// whyInNoRow runs the query through read, and judges the rows that hold the node.
func (q *query) whyInNoRow(id int64, key string, rules ingest.Rules, read func(rowVisitor) error) (Absence, error) {
	q.census.ids = nil // ids hold for one transaction
	defer func() { q.census.ids = nil }()
	hurdles := []Absence{
		{"query", "no row of --query holds it"},
		{"too_small", "no row of --query holds it together with another member that has a --node-label and passes --node-where"},
		crossing, tooLarge(rules), pastAllHurdles(rules),
	}
	if q.NodeWhere == "" {
		hurdles[1].Text = "no row of --query holds it together with another member"
	}
	var mu sync.Mutex
	passed := 0 // the most hurdles that any row has passed
	err := read(func(s *session, batch *rows) error {
		held := batch.holding(id, key)
		partitions, err := q.partitionsOf(s, &held)
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		for row := range held.ends {
			partition, _ := held.partitionOf(row, partitions)
			switch size := held.size(row, partitions); {
			case size < 2:
				passed = max(passed, 1)
			case q.PartitionBy != "" && partition == outsider:
				passed = max(passed, 2)
			case rules.MaxHyperedgeSize > 0 && size > rules.MaxHyperedgeSize:
				passed = max(passed, 3)
			default:
				passed = 4
			}
		}
		return nil
	})
	return hurdles[passed], err
}

// A member is one of a row, by its id or else by its key.
type member struct {
	id  int64
	key string
}

func (r *rows) member(i int) member {
	if r.ids[i] == byKey {
		return member{byKey, r.keys[i]}
	}
	return member{id: r.ids[i]}
}

// holding returns the rows that hold a node, by its id or by its key.
func (r *rows) holding(id int64, key string) (held rows) {
	for row, end := range r.ends {
		found := false
		for i := r.start(row); i < end && !found; i++ {
			found = r.ids[i] == id || r.member(i) == member{byKey, key}
		}
		if !found {
			continue
		}
		for i := r.start(row); i < end; i++ {
			if m := r.member(i); m.id == byKey {
				held.addKey(m.key)
			} else {
				held.ids = append(held.ids, m.id)
			}
		}
		held.end(r.weights[row])
	}
	return held
}

// size counts the different members of a row that a load would keep.
func (r *rows) size(row int, partitions []uint32) int {
	members := map[member]bool{}
	for i := r.start(row); i < r.ends[row]; i++ {
		if partitions[i] != unrelated {
			members[r.member(i)] = true
		}
	}
	return len(members)
}
