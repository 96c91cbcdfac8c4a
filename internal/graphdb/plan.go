package graphdb

import (
	"regexp"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// Barrier returns a WITH clause for the variables, such as "n" or "DISTINCT a, b",
// across which the planner moves no condition. So the MATCH before it is planned on
// its own. Otherwise a label or an index that is tested afterwards can tempt the
// planner into scanning it, where a look-up of a few ids was meant. SKIP 0 drops no
// row, but a condition could change which rows a SKIP drops, so none may pass it.
func Barrier(variables string) string { return " WITH " + variables + " SKIP 0 " }

// A Plan is what the server can say of a query without running it.
type Plan struct {
	Columns []string
	Writes  bool
	// UnknownNames holds the labels, types and properties that the database has never had.
	UnknownNames []string
	// MissingParams lists, in the server's words, the parameters that were not given.
	MissingParams string
}

// The details at the end of the server's notifications.
var (
	unknownName   = regexp.MustCompile(`(?s)\(the missing [a-z ]+ is: (.*)\)$`)
	missingParams = regexp.MustCompile(`(?s)\((Missing parameters: .*)\)$`)
)

// Explain compiles a query. Positions in an error are those in the query, but for
// the columns of its first line.
func (t *Tx) Explain(query string, params Params) (Plan, error) {
	columns, summary, err := t.summarize("EXPLAIN "+query, params)
	if err != nil {
		return Plan{}, err
	}
	kind := summary.StatementType()
	plan := Plan{Columns: columns, Writes: kind == neo4j.StatementTypeReadWrite || kind == neo4j.StatementTypeWriteOnly}
	for _, notice := range summary.Notifications() {
		detail := func(pattern *regexp.Regexp) string {
			if match := pattern.FindStringSubmatch(notice.Description()); match != nil {
				return match[1]
			}
			return notice.Description()
		}
		switch title := strings.TrimPrefix(notice.Code(), "Neo.ClientNotification.Statement."); {
		case strings.HasPrefix(title, "Unknown"):
			plan.UnknownNames = append(plan.UnknownNames, detail(unknownName))
		case title == "ParameterNotProvided":
			plan.MissingParams = detail(missingParams)
		}
	}
	return plan, nil
}

// Knows reports whether every label and type in a pattern has ever been used in
// the database. The procedures that list names leave out those not in use now.
func (t *Tx) Knows(pattern string) (bool, error) {
	plan, err := t.Explain("MATCH "+pattern+" RETURN 1", nil)
	return err == nil && plan.UnknownNames == nil, err
}
