package scan

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"densejob/hypergraph"
	"densejob/internal/graphdb"
)

// mostCompared is how many members of a hyperedge are looked for in a node that may
// be it. A larger hyperedge is recognised by these and by its size.
const mostCompared = 32

func (k *hyperedgeNodes) name(ctx context.Context, l *lookup) error {
	if err := k.chooseNameProperties(ctx); err != nil {
		return err
	}
	if !slices.ContainsFunc(k.nameProperties, func(property string) bool { return property != "" }) {
		return nil
	}
	return l.inSession(ctx, func(s *session) error {
		ids, err := l.locate(s, mostCompared)
		if err != nil {
			return err
		}
		return l.eachWanted(s, ids, k.namesQuery(), func(row graphdb.Row) error {
			l.add(hypergraph.Edge(row.At(0).Int()), row.At(1).String(), k.labels[row.At(2).Int()], weight(row.At(3)))
			return nil
		})
	})
}

// eachWanted runs a query that begins with matchWanted for all hyperedges of the lookup whose members were located.
func (l *lookup) eachWanted(s *session, ids map[hypergraph.Node]int64, query string, visit func(graphdb.Row) error) error {
	bySize := map[int][]graphdb.Params{}
	for _, e := range l.edges {
		compared, members := l.leastPopular(e, mostCompared), []int64{}
		for _, v := range compared {
			if id, found := ids[v]; found {
				members = append(members, id)
			}
		}
		if size := len(l.Index.Members(e)); len(members) == len(compared) {
			bySize[size] = append(bySize[size], graphdb.Params{"edge": int64(e), "members": members})
		}
	}
	for size, wanted := range bySize {
		for page := range slices.Chunk(wanted, s.batches.page) {
			if err := s.tx.Each(query, s.with(graphdb.Params{"_wanted": page, "_size": size, "_most": mostNames}), visit); err != nil {
				return err
			}
		}
	}
	return nil
}

// namesQuery returns the names of the heaviest hyperedge nodes for each wanted hyperedge.
func (k *hyperedgeNodes) namesQuery() string {
	var labelCases, nameCases strings.Builder
	for i, label := range k.labels {
		name := "null"
		if property := k.nameProperties[i]; property != "" {
			name = nameText("_h." + graphdb.Quote(property))
		}
		fmt.Fprintf(&labelCases, " WHEN _h%s THEN %d", graphdb.AnyOf(label), i)
		fmt.Fprintf(&nameCases, " WHEN _h%s THEN %s", graphdb.AnyOf(label), name)
	}
	weight := "1.0"
	if k.Weight != "" {
		weight = "_h." + graphdb.Quote(k.Weight)
	}
	return k.matchWanted(fmt.Sprintf(`WITH CASE%s END AS _name, CASE%s END AS _label, %s AS _weight WHERE _name IS NOT NULL
		RETURN _name, _label, _weight ORDER BY coalesce(toFloatOrNull(_weight), 0.0) DESC, _label, _name LIMIT $_most`,
		&nameCases, &labelCases, weight)) + " RETURN _w.edge, _name, _label, _weight"
}

// matchWanted finds, for each _w of $_wanted, the selected hyperedge nodes _h that have $_size
// members, among them the given ones. The subquery ends with the given Cypher. It stops counting
// the members of a larger node, so a popular one costs no more than the wanted one.
func (k *hyperedgeNodes) matchWanted(ending string) string {
	pins := k.pins()
	return fmt.Sprintf(`UNWIND $_wanted AS _w
		CALL (_w) {
			MATCH (_a) WHERE id(_a) = _w.members[0]
			MATCH (_b) WHERE id(_b) = _w.members[1]%[10]s
			MATCH (_a)-[%[1]s]-(h)%[11]sWHERE h%[2]s AND EXISTS { (h)-[%[1]s]-(_b) }
			%[3]s%[4]s WITH h AS _h
			CALL (_h) {
				WITH _h AS h MATCH (h)%[5]s(n) WHERE %[6]s%[7]s%[8]s
				WITH DISTINCT id(n) AS _id LIMIT $_size + 1 RETURN collect(_id) AS _members
			}
			WITH _h WHERE size(_members) = $_size AND all(_id IN _w.members WHERE _id IN _members)
			%[9]s
		}`,
		k.types(), graphdb.AnyOf(k.labels...), narrowTo("h"), k.hyperedges().test(), pins.link, pins.condition,
		narrowTo("n"), k.candidates().test(), ending, graphdb.Barrier("_a, _b"), graphdb.Barrier("DISTINCT h, _b"))
}
