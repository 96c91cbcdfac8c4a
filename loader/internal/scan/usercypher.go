package scan

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"densejob/internal/fault"
	"densejob/internal/graphdb"
)

// sampleSize is the number of records on which a guess or a trial rests.
const sampleSize = 1000

// filter returns the user's condition as an operand. The line breaks end a comment.
func filter(condition string) string {
	if condition == "" {
		return "true"
	}
	return "(\n" + condition + "\n)"
}

// cypherFlags returns the flags that hold Cypher.
func (src Source) cypherFlags() (flags []string) {
	for _, s := range []setting{{"query", src.Query}, {"where", src.Where}, {"node-where", src.NodeWhere}, {"known", src.Known}} {
		if s.name != "" {
			flags = append(flags, "--"+s.flag)
		}
	}
	return flags
}

// isCypherMistake reports whether the server refused a statement for what it says.
// Some functions, such as duration, report a bad argument as a failure of the database.
func isCypherMistake(err error) bool {
	code := graphdb.Code(err)
	return strings.HasPrefix(code, "Neo.ClientError.Statement.") || code == "Neo.ClientError.Procedure.ProcedureNotFound" ||
		code == "Neo.DatabaseError.Statement.ExecutionFailed"
}

// paramHint ends the message for Cypher that failed as it ran, since the mistake may be in a value.
func (src Source) paramHint() string {
	if len(src.Params) == 0 {
		return ""
	}
	return "; also check the values of --param"
}

// checkFilter compiles a condition on some variables, and tries it on the first
// records that a match finds.
func (sel *Selection) checkFilter(ctx context.Context, condition setting, sample, variables string) (graphdb.Plan, error) {
	if condition.name == "" {
		return graphdb.Plan{}, nil
	}
	// It is compiled bare and tried in brackets, so it can be nothing but one expression.
	before := fmt.Sprintf("%s WITH %s LIMIT %d WITH * WHERE", sample, variables, sampleSize)
	plan, err := sel.compile(ctx, before, condition, "RETURN 1")
	if err != nil {
		return plan, fmt.Errorf("%w; it may use %s", err, variables)
	}
	if err := sel.checkForOutput(condition, plan, strings.Split(variables, ", ")...); err != nil {
		return plan, err
	}
	_, err = sel.db.Query(ctx, before+" "+filter(condition.name)+" RETURN count(*)", sel.params)
	if isCypherMistake(err) {
		return plan, fault.Mark(fault.ErrSettings, fmt.Errorf("--%s failed on the first records: %w%s", condition.flag, err, sel.paramHint()))
	}
	sel.warnOfUnknownNames(condition, plan)
	return plan, err
}

// compile has the server plan the user's Cypher, set between two lines of the job's own.
func (sel *Selection) compile(ctx context.Context, before string, user setting, after string) (plan graphdb.Plan, err error) {
	err = sel.db.Read(ctx, func(tx *graphdb.Tx) error {
		plan, err = tx.Explain(before+"\n"+user.name+"\n"+after, sel.params)
		return err
	})
	var problem string
	switch {
	case isCypherMistake(err):
		problem = inUsersText(err.Error(), strings.Count(before, "\n")+1, strings.Count(user.name, "\n")+1)
	case err != nil:
		return plan, err
	case plan.Writes:
		problem = "it writes, but may only read"
	case plan.MissingParams != "":
		problem = plan.MissingParams + "; give each as --param NAME=VALUE"
	default:
		return plan, nil
	}
	return plan, fault.New(fault.ErrSettings, fmt.Sprintf("--%s: %s", user.flag, problem))
}

// The server gives a mistake's position, and then quotes its line.
var position = regexp.MustCompile(`\(line (\d+), column (\d+) \(offset: \d+\)\)`)

// inUsersText rewrites the position in a message for the user's lines, which
// follow some of the job's own.
func inUsersText(message string, linesBefore, lines int) string {
	at := position.FindStringSubmatchIndex(message)
	if at == nil {
		return message
	}
	line, _ := strconv.Atoi(message[at[2]:at[3]])
	switch line -= linesBefore; {
	case line > lines && strings.Contains(message, "Invalid input"):
		return fmt.Sprintf("it is incomplete at its end (line %d); look for a missing operand, bracket or clause", lines)
	case line > lines || line < 1:
		return strings.TrimSpace(message[:at[0]])
	default:
		return fmt.Sprintf("%s(line %d, column %s)%s", message[:at[0]], line, message[at[4]:at[5]], message[at[1]:])
	}
}

// warnOfUnknownNames passes on what the server only notes, since a mistyped name
// silently selects nothing.
func (sel *Selection) warnOfUnknownNames(user setting, plan graphdb.Plan) {
	for _, name := range sel.unknownNames(plan) {
		sel.warn(fmt.Sprintf("--%s uses %q, but the database has no such label, type or property", user.flag, name))
	}
}

// unknownNames leaves out those that the job itself may have put in the plan.
func (sel *Selection) unknownNames(plan graphdb.Plan) (names []string) {
	checked := slices.Concat(labels.output, types.output, sel.nodeLabels(), sel.hyperedgeLabels(), sel.Relationships)
	for _, name := range graphdb.Distinct(plan.UnknownNames) {
		if !slices.Contains(checked, name) {
			names = append(names, name)
		}
	}
	return names
}
