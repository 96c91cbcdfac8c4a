package stored

import (
	"fmt"
	"slices"
	"strings"

	"densejob/internal/graphdb"
)

// OwnList is the property in which each of the job's nodes lists the properties that the
// job wrote. All its other properties are analysts' notes, whatever their names.
const OwnList = "densejobProperties"

// A node without that list was written by one of the first two releases. They wrote the
// properties below. The second also wrote legacyIfRanked on a community, along with rankedBy.
var (
	legacyCommunity = []string{
		"job", "partition", "id", "runId", "rank", "size", "value", "density", "algorithm", "upperBound", "optimal",
		"firstSeen", "joined", "left", "memberKeys", "nodeLabel", "nodeKey", "nodeLabels", "nodeKeys",
		"rankedBy", "evidenceKinds", "evidenceWeights", "evidenceSizes", "evidenceInside",
	}
	legacyIfRanked = []string{"lift", "surprise", "significant", "evidence", "reweight"}
	legacyRun      = []string{
		"job", "partition", "runId", "schemaVersion", "sequence", "startedAt", "finishedAt", "settings", "cutShort",
		"nodes", "hyperedges", "pins", "rank", "merged", "skipped", "communities", "bestValue",
		"rankedBy", "significantCommunities", "bestSurprise",
	}
	legacyResult = []string{
		"job", "partition", "runId", "schemaVersion", "addedLabels", "addedToNodes", "addedToStamps",
		"nodeLabel", "nodeKey", "nodeLabels", "nodeKeys", "partitionBy",
	}
	// alwaysOwn are the job's even if the list lacks them. Analysts set reviewedKeys when they decide.
	alwaysOwn = []string{"retiredAt", "retiredFrom", "reviewedKeys"}
)

func cypherList(names []string) string { return "['" + strings.Join(names, "', '") + "']" }

// legacyKeys returns Cypher for the job's properties on a node without the list.
func legacyKeys(x string) string {
	return fmt.Sprintf(`[key IN CASE
		WHEN %[1]s:DenseRun OR %[1]s.retiredFrom = 'DenseRun' THEN %[2]s
		WHEN %[1]s:DenseResult OR %[1]s.retiredFrom = 'DenseResult' THEN %[3]s
		WHEN %[1]s.rankedBy IS NULL THEN %[4]s ELSE %[5]s END WHERE %[1]s[key] IS NOT NULL]`,
		x, cypherList(legacyRun), cypherList(legacyResult), cypherList(legacyCommunity), cypherList(slices.Concat(legacyCommunity, legacyIfRanked)))
}

// OwnKeys returns Cypher for the names of the job's properties on one of its nodes, apart from the list itself.
func OwnKeys(x string) string {
	return fmt.Sprintf("(coalesce(%[1]s.%s, %s) + [key IN %s WHERE %[1]s[key] IS NOT NULL])", x, OwnList, legacyKeys(x), cypherList(alwaysOwn))
}

// HasUsersData returns the Cypher condition that one of the job's nodes carries a property,
// label or relationship of the user's. The node must have lost its links to members and runs.
func HasUsersData(x string) string {
	return fmt.Sprintf(`(size(labels(%[1]s)) > 1 OR EXISTS { (%[1]s)-[r]-() WHERE NOT (r:CONTINUES AND r.runId IS NOT NULL) }
		OR any(own IN [%s + '%s'] WHERE any(key IN keys(%[1]s) WHERE NOT key IN own)))`, x, OwnKeys(x), OwnList)
}

// A Node is one of the job's nodes. The zero value is a node that has yet to be created.
type Node struct {
	Exists bool
	ID     int64
	Own    []string // The names of the job's properties on it, in ascending order.
}

// A record is a node as it was read.
type record struct {
	Node
	labels     []string
	properties graphdb.Value
	more       graphdb.Value // The list of the caller's further columns.
}

// get returns one of the job's own properties. It is null if a note has that name.
func (r record) get(name string) graphdb.Value {
	if _, isOwn := slices.BinarySearch(r.Own, name); isOwn {
		return r.properties.Get(name)
	}
	return graphdb.Value{}
}

func (r record) has(label string) bool { return slices.Contains(r.labels, label) }

// nodesInAStatement bounds the nodes that one statement reads.
const nodesInAStatement = 2000

// readNodes visits those of the nodes that belong to the job. It reads the named
// properties, and further columns that are Cypher about the node x.
func readNodes(tx *graphdb.Tx, job string, nodes []int64, properties, more []string, visit func(record)) error {
	query := fmt.Sprintf(`UNWIND $nodes AS node MATCH (x) WHERE id(x) = node AND x.job = $job
		RETURN id(x), %s, labels(x), x {.%s}, [%s]`, OwnKeys("x"), strings.Join(properties, ", ."), strings.Join(more, ", "))
	var previous []string
	for batch := range slices.Chunk(nodes, nodesInAStatement) {
		err := tx.Each(query, graphdb.Params{"nodes": batch, "job": job}, func(row graphdb.Row) error {
			own := texts(row.At(1))
			slices.Sort(own)
			own = slices.Compact(own)
			if !slices.Equal(own, previous) { // Most nodes have the same names, and can share them.
				previous = own
			}
			visit(record{Node{Exists: true, ID: row.At(0).Int(), Own: previous}, row.At(2).Strings(), row.At(3), row.At(4)})
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// texts returns the items of a list, and nil for any other value.
func texts(list graphdb.Value) []string {
	if list.Kind() != graphdb.List {
		return nil
	}
	return list.Strings()
}

// Optional turns an empty text into null, so that no property is stored for it.
func Optional(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// OrNull turns an empty list into null, so that no property is stored for it.
func OrNull[T string | int | float64](list []T) *[]T {
	if len(list) == 0 {
		return nil
	}
	return &list
}
