package scan

import (
	"fmt"
	"regexp"

	"al.essio.dev/pkg/shellescape"

	"densejob/internal/graphdb"
)

// adviseOnPinWeights says how to read a weight that, in a sample, is on the
// memberships and on no hyperedge node. Otherwise it returns "".
func (k *hyperedgeNodes) adviseOnPinWeights(s *session) (string, error) {
	row, err := s.one(fmt.Sprintf("%s MATCH (h)%s() WITH h, r LIMIT %d "+
		"RETURN count(h.%s), min(CASE WHEN r.%[4]s IS NOT NULL THEN type(r) END)",
		k.labelled("h", k.labels...).match(), k.pins().link, sampleSize, graphdb.Quote(k.Weight)), nil)
	if err != nil || row.At(0).Int() > 0 || row.At(1).IsNull() {
		return "", err
	}
	label, relationship, member := k.labels[0], row.At(1).String(), "m"
	if nodeLabel := k.naming[0].Label; nodeLabel != "" {
		member += ":" + spell(nodeLabel)
	}
	query := fmt.Sprintf("MATCH (%s)-[r:%s]-(n) RETURN collect(m) AS members, sum(r.%s) AS weight", member, spell(relationship), spell(k.Weight))
	return fmt.Sprintf("the weight %q is on the %s relationships, not on the %s nodes. To weigh each %[3]s by their sum, "+
		"replace --hyperedge-label, --relationship and --weight with --each %s --query %s. "+
		"To group both sides by the weighted relationships, replace --hyperedge-label with a further --node-label",
		k.Weight, relationship, label, shellescape.Quote(label), shellescape.Quote(query)), nil
}

var plainName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)

// spell writes a name as a user would in Cypher.
func spell(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return graphdb.Quote(name)
}
