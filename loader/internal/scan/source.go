// Package scan streams a graph or hypergraph out of Neo4j.
//
// A record costs the driver and the server far more than a value in it does, and
// collecting a whole scan would fill the server's heap. So the package asks for
// one bounded batch at a time, as a few lists in a single record. It reads the
// nodes first, and then the hyperedges, each on several sessions.
//
// An id is the number that id() gives a node. It is far cheaper to read than a
// key, but the server gives it to another node once every transaction that could
// have seen the first has ended. A load therefore keeps its first transaction open
// throughout, and its other sessions work on the same server.
//
// In the package's Cypher, n is a node, r a relationship and h a hyperedge node,
// as in the user's filters. Other variables and all parameters start with an
// underscore wherever the user's Cypher could meet them.
package scan

import (
	"context"
	"strings"

	"densejob/internal/graphdb"
	"densejob/internal/ingest"
	"densejob/internal/memory"
)

// Source is loader.Neo4jSource, which describes the fields.
type Source struct {
	NodeLabel  string
	NodeLabels []string
	NodeKey    string
	NodeKeys   []string
	NodeWhere  string
	NodeWeight string
	Known      string

	KeepUnlinked bool

	Relationships   []string
	HyperedgeLabel  string
	HyperedgeLabels []string
	HyperedgeNames  []string
	TimeProperty    string
	Where           string
	Weight          string

	Query string
	Each  string

	Params map[string]string

	PartitionBy, Partition string

	WrittenLabel, WrittenProperty string
}

// A kind is one way in which a database holds hyperedges.
type kind interface {
	// describe completes a phrase such as "Account nodes".
	describe() string
	// check refuses what is wrong with the settings that only this kind uses. It
	// runs before the methods below.
	check(ctx context.Context) error
	// members returns a condition on n that narrows the nodes where no label is given.
	members() string
	// count returns the hyperedges and pins inside each partition that has any,
	// or those of the whole source under "".
	count(s *session) (map[string]memory.Size, error)
	// partitions returns the names that count would, maybe at less cost.
	partitions(s *session) ([]string, error)
	// read gives the load its nodes and then its hyperedges.
	read(s *session, l *load) error
	// name gives the lookup the names of its hyperedges, if they have any.
	name(ctx context.Context, l *lookup) error
	// whyUnlinked says why a load keeps no hyperedge of a candidate with this id and key.
	whyUnlinked(s *session, id int64, key string, rules ingest.Rules) (Absence, error)
}

// kinds registers the kinds. The first that does not return nil reads the source.
var kinds = []func(*Selection) kind{
	newEachQuery,
	newPlainQuery,
	newHyperedgeNodes,
	newRelationships,
}

func (sel *Selection) chooseKind() kind {
	for _, construct := range kinds {
		if k := construct(sel); k != nil {
			return k
		}
	}
	panic("relationships take any source")
}

// Describe says in a few words what a source selects.
func (src Source) Describe() string {
	text := strings.Join(src.nodeLabels(), " and ") + " nodes " + (&Selection{Source: src}).chooseKind().describe()
	if text = strings.TrimSpace(text); src.filtered() {
		text += ", filtered"
	}
	return text
}

func (src Source) filtered() bool { return src.Where != "" || src.NodeWhere != "" }

func (src Source) nodeLabels() []string { return joined(src.NodeLabel, src.NodeLabels) }

func (src Source) hyperedgeLabels() []string { return joined(src.HyperedgeLabel, src.HyperedgeLabels) }

func (src Source) relationshipTypes() []string { return graphdb.Distinct(src.Relationships) }

// types returns the relationship types as in a pattern.
func (src Source) types() string { return graphdb.AnyOf(src.relationshipTypes()...) }

func joined(first string, more []string) []string {
	return graphdb.Distinct(append([]string{first}, more...))
}
