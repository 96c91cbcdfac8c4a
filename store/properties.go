package store

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"densejob/internal/graphdb"
)

// The job shares its nodes with analysts, who put notes on them under any name. So each
// node lists, in ownList, the properties that the job wrote, and all others are notes.
// When the job needs a name that a note has, it renames the note. That holds for any
// property that a later release adds.
const ownList = "densejobProperties"

// A node without that list was written by one of the first two releases. They wrote these
// properties, and the second also unlistedIfRanked on a community, along with rankedBy.
var (
	unlistedCommunity = []string{
		"job", "partition", "id", "runId", "rank", "size", "value", "density", "algorithm", "upperBound", "optimal",
		"firstSeen", "joined", "left", "memberKeys", "nodeLabel", "nodeKey", "nodeLabels", "nodeKeys",
		"rankedBy", "evidenceKinds", "evidenceWeights", "evidenceSizes", "evidenceInside",
	}
	unlistedIfRanked = []string{"lift", "surprise", "significant", "evidence", "reweight"}
	unlistedRun      = []string{
		"job", "partition", "runId", "schemaVersion", "sequence", "startedAt", "finishedAt", "settings", "cutShort",
		"nodes", "hyperedges", "pins", "rank", "merged", "skipped", "communities", "bestValue",
		"rankedBy", "significantCommunities", "bestSurprise",
	}
	unlistedResult = []string{
		"job", "partition", "runId", "schemaVersion", "addedLabels", "addedToNodes", "addedToStamps",
		"nodeLabel", "nodeKey", "nodeLabels", "nodeKeys", "partitionBy",
	}
)

// ownKeys returns Cypher for the names of the properties that are the job's on one of its nodes.
func ownKeys(x string) string {
	list := func(names []string) string { return "['" + strings.Join(names, "', '") + "']" }
	return fmt.Sprintf(`(coalesce(%[1]s.`+ownList+`, CASE
		WHEN %[1]s:DenseRun OR %[1]s.retiredFrom = 'DenseRun' THEN %[2]s
		WHEN %[1]s:DenseResult OR %[1]s.retiredFrom = 'DenseResult' THEN %[3]s
		ELSE %[4]s + CASE WHEN %[1]s.rankedBy IS NULL THEN [] ELSE %[5]s END END) + ['`+ownList+`', 'retiredAt', 'retiredFrom'])`,
		x, list(unlistedRun), list(unlistedResult), list(unlistedCommunity), list(unlistedIfRanked))
}

// hasUsersData returns the Cypher condition that one of the job's nodes, which has lost its
// links to members and runs, carries a property, label or relationship of the user's.
func hasUsersData(x string) string {
	return fmt.Sprintf(`(size(labels(%[1]s)) > 1 OR EXISTS { (%[1]s)-[r]-() WHERE NOT (r:CONTINUES AND r.runId IS NOT NULL) }
		OR any(key IN keys(%[1]s) WHERE NOT key IN %s))`, x, ownKeys(x))
}

// A sheet is what is known of the properties on one of the job's nodes. The zero value is a new node.
type sheet struct {
	node       string   // element id
	own, notes []string // the names that it has
}

// sheetColumns returns Cypher for the value that sheetOf reads.
func sheetColumns(x string) string {
	return fmt.Sprintf("[elementId(%s), keys(%[1]s), %s]", x, ownKeys(x))
}

func sheetOf(columns graphdb.Value) sheet {
	s, own := sheet{node: columns.At(0).String()}, texts(columns.At(2))
	for _, name := range columns.At(1).Strings() {
		if slices.Contains(own, name) {
			s.own = append(s.own, name)
		} else {
			s.notes = append(s.notes, name)
		}
	}
	return s
}

// An edit sets some of the job's properties on a node. A nil value removes one.
type edit struct {
	sheet
	properties graphdb.Params
}

// replacing returns an edit that also removes the job's other properties, but for the kept ones.
func (s sheet) replacing(properties graphdb.Params, kept ...string) edit {
	for _, name := range s.own {
		if _, set := properties[name]; !set && !slices.Contains(kept, name) {
			properties[name] = nil
		}
	}
	return edit{s, properties}
}

// row returns the edit as setProperties sends it, and the notes that it renames.
func (e edit) row() (row graphdb.Params, moved map[string]string) {
	properties, own, moves := graphdb.Params{}, slices.Clone(e.own), [][]string{}
	moved = map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(e.properties)) {
		value, isNote := e.properties[name], slices.Contains(e.notes, name)
		own = slices.DeleteFunc(own, func(other string) bool { return other == name })
		if graphdb.IsNull(value) && isNote {
			continue
		} else if properties[name] = value; graphdb.IsNull(value) {
			continue
		}
		if own = append(own, name); isNote {
			aside := "user" + strings.ToUpper(name[:1]) + name[1:]
			moved[name] = aside
			for i := 2; slices.Contains(e.notes, moved[name]); i++ {
				moved[name] = fmt.Sprint(aside, i)
			}
			moves = append(moves, []string{name, moved[name]})
		}
	}
	properties[ownList] = slices.Sorted(slices.Values(slices.DeleteFunc(own, func(name string) bool { return name == ownList })))
	return graphdb.Params{"node": e.node, "moves": moves, "properties": properties}, moved
}

// editsInAStatement bounds the nodes that one statement edits. Each may bring thousands of keys.
const editsInAStatement = 250

// setProperties makes edits to nodes that the caller has locked, and warns of the notes that it renames.
func (p *publication) setProperties(edits []edit) error {
	for batch := range slices.Chunk(edits, editsInAStatement) {
		rows := make([]graphdb.Params, len(batch))
		for i, e := range batch {
			var moved map[string]string
			rows[i], moved = e.row()
			for _, name := range slices.Sorted(maps.Keys(moved)) {
				p.warn(fmt.Sprintf("the job now writes a property %q, so your property of that name was renamed to %q", name, moved[name]))
			}
		}
		if err := p.tx.Exec(`UNWIND $rows AS row MATCH (x) WHERE elementId(x) = row.node
			FOREACH (move IN row.moves | SET x[move[1]] = x[move[0]])
			SET x += row.properties`, graphdb.Params{"rows": rows}); err != nil {
			return err
		}
	}
	return nil
}

// create makes new nodes with a label, and returns their sheets.
func create(tx *graphdb.Tx, label string, count int) (sheets []sheet, err error) {
	if count == 0 {
		return nil, nil
	}
	nodes, err := column(tx, `UNWIND range(1, $count) AS i CREATE (x:`+label+`) RETURN elementId(x)`, graphdb.Params{"count": count})
	for _, node := range nodes {
		sheets = append(sheets, sheet{node: node})
	}
	return sheets, err
}
