package discover

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"densejob/internal/graphdb"
)

const (
	// sampleSize is about how many relationships of a type, or nodes of a label,
	// are looked at. What one in 500 has is then missed once in 3,000 times.
	sampleSize = 4000
	// mostSpread is how many ids may be tried for each relationship found.
	mostSpread = 25
	// mostScanned limits the scan for a type whose ids lie further apart.
	mostScanned = 1_000_000
)

// An edge is a sampled relationship.
type edge struct {
	id       int64
	from, to end
}

// An end is a node at one end of an edge.
type end struct {
	id     int64
	labels []string
	degree int64 // its relationships of the edge's type and direction
}

// sample returns the user's relationships of a type, or some of them, and how
// many each stands for. Sampling relationships, unlike nodes, finds a rare type
// among many nodes.
func (s *survey) sample(ctx context.Context, relationship string) (edges []edge, scale float64, err error) {
	pattern := "MATCH ()-[r" + graphdb.AnyOf(relationship) + "]->()"
	total, err := count(ctx, s.db, pattern+" RETURN count(*)")
	if err != nil || total == 0 {
		return nil, 0, err
	}
	match, params := pattern, graphdb.Params{"added": s.addedLabels}
	if total > sampleSize {
		if params["ids"], err = s.spreadIDs(ctx, pattern, total); err != nil {
			return nil, 0, err
		}
		match = "MATCH ()-[r]->() WHERE id(r) IN $ids" + graphdb.Barrier("r") + "WHERE r" + graphdb.AnyOf(relationship)
	}
	rows, err := s.db.Query(ctx, fmt.Sprintf(`%s WITH r, startNode(r) AS a, endNode(r) AS b
		RETURN %s AND %s, id(r),
			[id(a), [l IN labels(a) WHERE NOT l IN $added], COUNT { (a)-[%s]->() }],
			[id(b), [l IN labels(b) WHERE NOT l IN $added], COUNT { (b)<-[%[4]s]-() }]`,
		match, isInput("a"), isInput("b"), graphdb.AnyOf(relationship)), params)
	endOf := func(v graphdb.Value) end { return end{v.At(0).Int(), v.At(1).Strings(), max(1, v.At(2).Int())} }
	for _, row := range rows {
		if row.At(0).Bool() {
			edges = append(edges, edge{row.At(1).Int(), endOf(row.At(2)), endOf(row.At(3))})
		}
	}
	return edges, max(1, float64(total)/float64(max(1, len(rows)))), err
}

// spreadIDs returns ids among which are about sampleSize of the relationships r
// that a pattern matches. The first ones would not do: they are the oldest, and
// often all belong to a few nodes.
func (s *survey) spreadIDs(ctx context.Context, pattern string, total int64) ([]int64, error) {
	// The server's index of types is in the order of the ids, so this reads only its ends.
	ends, err := s.db.Query(ctx, fmt.Sprintf(
		"%s WITH r ORDER BY r LIMIT 1 RETURN id(r) UNION ALL %[1]s WITH r ORDER BY r DESC LIMIT 1 RETURN id(r)", pattern), nil)
	if err != nil || len(ends) < 2 {
		return nil, err
	}
	first := ends[0].At(0).Int()
	if span := ends[1].At(0).Int() - first + 1; span > 0 && span/total < mostSpread {
		random := rand.New(rand.NewPCG(0, 0)) //nolint:gosec // the same database gives the same list
		ids := make([]int64, sampleSize*span/total)
		for i := range ids {
			ids[i] = first + random.Int64N(span)
		}
		slices.Sort(ids)
		return slices.Compact(ids), nil
	}
	// The prime and its golden section scatter ids that advance in even strides.
	rows, err := s.db.Query(ctx, pattern+` WITH id(r) AS id LIMIT $scanned
		WITH id WHERE id % 1000003 * 618034 % 1000003 < 1000003 * $share WITH id LIMIT $most RETURN id`,
		graphdb.Params{"scanned": mostScanned, "share": sampleSize / float64(min(total, mostScanned)), "most": 2 * sampleSize})
	ids := make([]int64, len(rows))
	for i, row := range rows {
		ids[i] = row.At(0).Int()
	}
	return ids, err
}
