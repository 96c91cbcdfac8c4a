package graphdb

import (
	"errors"
	"reflect"
	"regexp"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
	"github.com/neo4j/neo4j-go-driver/v5/neo4j/db"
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
	// Root is the last step of the query.
	Root Step
}

// A Step is an operator of a plan, with the steps that feed it.
type Step struct {
	Name string // such as Filter or Expand(All)
	// Details is what it does, in Cypher that has neither comments nor strings.
	Details string
	Inputs  []Step
}

// rootStep reads the tree behind a plan. The driver's own Children returns the last
// child in place of each, because it takes the address of its loop's variable.
func rootStep(plan neo4j.Plan) (Step, error) {
	if plan != nil {
		if tree := reflect.Indirect(reflect.ValueOf(plan)).FieldByName("plan"); tree.IsValid() && tree.Type() == reflect.TypeFor[*db.Plan]() {
			return stepOf(*(*db.Plan)(tree.UnsafePointer())), nil
		}
	}
	return Step{}, errors.New("the Neo4j driver gave no plan for a query; please report this")
}

func stepOf(plan db.Plan) Step {
	name, _, _ := strings.Cut(plan.Operator, "@")
	details, _ := plan.Arguments["Details"].(string)
	step := Step{Name: name, Details: CodeOnly(details)}
	for _, child := range plan.Children {
		step.Inputs = append(step.Inputs, stepOf(child))
	}
	return step
}

// Text returns the details of a step and of all that feed it, one step a line.
func (s Step) Text() string {
	text := s.Details + "\n"
	for _, input := range s.Inputs {
		text += input.Text()
	}
	return text
}

var notCode = regexp.MustCompile("(?s)`[^`]*`|" + `'(\\.|[^'\\])*'|"(\\.|[^"\\])*"|//[^\n]*|/\*.*?\*/`)

// CodeOnly blanks out Cypher's comments and what its strings hold. The rest keeps its position.
func CodeOnly(cypher string) string {
	return notCode.ReplaceAllStringFunc(cypher, func(text string) string {
		switch text[0] {
		case '`':
			return text
		case '/':
			return strings.Repeat(" ", len(text))
		}
		return "'" + strings.Repeat(" ", len(text)-2) + "'"
	})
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
	if plan.Root, err = rootStep(summary.Plan()); err != nil {
		return Plan{}, err
	}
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
