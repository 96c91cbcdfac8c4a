package importer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

const findMembers = `UNWIND range(0, size($names) - 1) AS i
	MATCH (h:<hyperedge> {` + hyperedgeKey + `: $names[i]})-[:<type>]-(m:<node>)
	RETURN i, collect(m.<key>)`

// prepare makes the keys unique and quick to find, and refuses a database whose
// contents the file would garble.
func (w *writer) prepare(ctx context.Context) error {
	for _, label := range w.Names.NodeLabels {
		if err := w.prepareKey(ctx, label, w.Names.NodeKey, "--node-label"); err != nil {
			return err
		}
	}
	if w.Names.HyperedgeLabel == "" {
		return nil
	}
	if err := w.prepareKey(ctx, w.Names.HyperedgeLabel, hyperedgeKey, "--hyperedge-label"); err != nil {
		return err
	}
	for start := 0; start < len(w.ends); start += batchSize {
		for side := range w.Names.NodeLabels {
			if err := w.checkMembers(ctx, side, start, min(start+batchSize, len(w.ends))); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *writer) prepareKey(ctx context.Context, label, property, flag string) error {
	refuse := func(problem string) error {
		return fault.New(fault.ErrData, fmt.Sprintf("the database has %q nodes whose %q %s; choose another %s", label, property, problem, flag))
	}
	node, key := "(n:"+graphdb.Quote(label)+")", "n."+graphdb.Quote(property)
	others, err := w.db.Query(ctx, "MATCH "+node+" WHERE NOT "+key+" IS :: STRING NOT NULL RETURN 1 LIMIT 1", nil)
	if err != nil {
		return err
	}
	if len(others) > 0 {
		return refuse("is missing or is not text, so the file's keys cannot be matched to them")
	}
	err = w.exec(ctx, "CREATE CONSTRAINT IF NOT EXISTS FOR "+node+" REQUIRE "+key+" IS UNIQUE", nil)
	switch code := graphdb.Code(err); {
	case strings.HasSuffix(code, ".IndexAlreadyExists"):
		return nil // the user's own index serves
	case strings.HasSuffix(code, ".ConstraintCreationFailed"):
		return refuse("is not unique")
	}
	return err
}

// checkMembers refuses to join two hyperedges that only share a name, as the first
// ones of two files of baskets do. A part of the file's hyperedge is the same one.
func (w *writer) checkMembers(ctx context.Context, side, from, to int) error {
	names := make([]string, to-from)
	for i := range names {
		names[i] = w.name(from + i)
	}
	rows, err := w.db.Query(ctx, w.withNames(findMembers, side), graphdb.Params{"names": names})
	if err != nil {
		return err
	}
	for _, row := range rows {
		i := int(row.At(0).Int())
		members := slices.Sorted(slices.Values(w.membersOf(from + i)))
		for _, key := range row.At(1).Strings() {
			v, known := w.find(side, key)
			if _, member := slices.BinarySearch(members, v); !known || !member {
				return fault.New(fault.ErrData, fmt.Sprintf("the database already has a %q node %.60q with the member %.60q, "+
					"which the file does not give it; choose another --hyperedge-label", w.Names.HyperedgeLabel, names[i], key))
			}
		}
	}
	return nil
}
