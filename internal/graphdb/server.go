package graphdb

import (
	"fmt"
	"strings"

	"densejob/internal/fault"
)

// The least version of Neo4j, which is the first that has dynamic labels in all clauses.
const leastMajor, leastMinor = 5, 26

// checkServer refuses a server or a database on which a run would fail only after its work.
func (t *Tx) checkServer() error {
	_, summary, err := t.summarize("RETURN 1", nil)
	if err != nil {
		return err
	}
	if err := checkVersion(summary.Server().Agent()); err != nil {
		return err
	}
	err = t.Exec("EXPLAIN MATCH (n) RETURN 1", nil)
	return blameComposite(err)
}

// checkVersion takes a name such as Neo4j/5.26.30, Neo4j/5.27-aura or Neo4j/2026.02.1.
// It gives any other form the benefit of the doubt.
func checkVersion(agent string) error {
	var major, minor int
	if _, err := fmt.Sscanf(agent, "Neo4j/%d.%d", &major, &minor); err != nil || major > leastMajor || major == leastMajor && minor >= leastMinor {
		return nil
	}
	return fault.New(fault.ErrSettings, fmt.Sprintf("the server runs Neo4j %s, but densejob needs %d.%d or later; "+
		"upgrade the server, or export the links to a file and give that as --input", strings.TrimPrefix(agent, "Neo4j/"), leastMajor, leastMinor))
}

// blameComposite explains the refusal of a plain MATCH by a database that holds no graph of its own.
func blameComposite(err error) error {
	if strings.HasPrefix(Code(err), "Neo.ClientError.Statement.") && strings.Contains(strings.ToLower(err.Error()), "composite") {
		return fault.New(fault.ErrSettings, "this is a composite database, which holds no graph of its own; "+
			"set NEO4J_DATABASE to the one of its constituents that holds the data")
	}
	return err
}
