package scan

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// checkAnchor refuses a query that does not depend on the anchor n. It would return
// the same rows for every anchor, and so multiply each weight by their number.
//
// Only the server can tell. A plan calls a list comprehension's own n by the same name,
// so the query must also be one that fails to compile without a node n.
func (k *eachQuery) checkAnchor(ctx context.Context) error {
	needsNode := false
	for _, without := range []string{"WITH true AS n CALL (n) {", "CALL () {"} {
		if _, err := k.compile(ctx, without, k.text, "} RETURN 1"); errors.Is(err, fault.ErrSettings) {
			needsNode = true
		} else if err != nil {
			return err
		}
	}
	plan, err := k.compile(ctx, "MATCH (n)"+graphdb.Barrier("n")+"CALL (n) {", k.text, "} RETURN *")
	if err != nil || needsNode && usesAnchor(plan.Root) {
		return err
	}
	return fault.New(fault.ErrSettings, "--each needs a --query that starts from the node n, in every part of a UNION, "+
		"as in MATCH (a)-[:SENT]->(n)-[:TO]->(b) RETURN [a, b] AS members")
}

var anchorVariable = regexp.MustCompile(`(^|[^\w.$:])n\b`)

// usesAnchor reports whether all rows of a step depend on n. The steps that only
// find the anchors, pass them on or return them do not count.
func usesAnchor(step graphdb.Step) bool {
	if strings.HasSuffix(step.Name, "Union") {
		return !slices.ContainsFunc(step.Inputs, func(input graphdb.Step) bool { return !usesAnchor(input) })
	}
	passesOn := slices.Contains([]string{"ProduceResults", "Argument", "AllNodesScan"}, step.Name) ||
		len(step.Inputs) == 1 && strings.HasSuffix(step.Inputs[0].Name, "Union") // it drops a union's repeated rows
	return !passesOn && anchorVariable.MatchString(step.Details) || slices.ContainsFunc(step.Inputs, usesAnchor)
}
