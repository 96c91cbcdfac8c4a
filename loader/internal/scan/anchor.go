package scan

import (
	"context"
	"errors"
	"fmt"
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

// warnOfRepeatedRows tries the query on a few anchors. A query can name n and still find
// its rows elsewhere, and each of them then counts once for each anchor. Two anchors may
// also share rows by right, so the plan must show such a search too.
func (k *eachQuery) warnOfRepeatedRows(ctx context.Context) error {
	const triedAnchors, triedRows = 20, 50
	call := "CALL (n) {\n" + k.text.name + "\n}"
	plan, err := k.compile(ctx, "MATCH (n)"+graphdb.Barrier("n")+"CALL (n) {", k.text, "} RETURN *")
	if err != nil || countSearches(plan.Root) < 2 { // the first finds the anchors
		return err
	}
	trial := fmt.Sprintf(`%s WITH n LIMIT %d CALL (n) { %s WITH %s AS _row LIMIT %d RETURN collect(_row) AS _rows }
		WITH _rows, count(*) AS _anchors WHERE _anchors > 1 AND size(_rows) > 0 RETURN _anchors`,
		k.labelled("n", k.Each).match(), triedAnchors, call, k.layout.items("1.0"), triedRows)
	repeats, err := k.db.Query(ctx, trial, k.params)
	if isCypherMistake(err) {
		return nil // the load reports it
	}
	if len(repeats) > 0 {
		k.warn(fmt.Sprintf("--query returns the same rows for different %q nodes, so they count several times; "+
			"let its pattern start from n, or leave --each out", k.Each))
	}
	return err
}

// countSearches counts the steps that find nodes or relationships without starting from one.
func countSearches(step graphdb.Step) (count int) {
	if strings.Contains(step.Name, "Scan") || strings.Contains(step.Name, "IndexSeek") {
		count++
	}
	for _, input := range step.Inputs {
		count += countSearches(input)
	}
	return count
}
