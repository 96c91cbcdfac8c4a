// Package measure lists the measures of a finding. The list drives the table, the
// CSV, the HTML report and the properties of a community in Neo4j, so a new measure
// is a field of finding.Finding and one entry here.
package measure

import "densejob/finding"

// A Measure is one figure of a finding, and where it appears.
type Measure struct {
	// Name is the CSV column.
	Name string
	// Property is its name on a community in Neo4j, or empty if it is not stored.
	Property string
	// Title heads its column in the table and the report, or is empty if they leave it out.
	Title string
	// Legend explains it below the report's table.
	Legend string
	// Of returns the finding's value, or nil if the measure does not apply to it.
	Of func(finding.Finding) Value
	// Only, if set, limits the table and the report to the findings that it accepts.
	Only func(finding.Finding) bool
}

// Shown returns the value as the table and the report show it, or "" if they do not.
func (m Measure) Shown(f finding.Finding) string {
	value := m.Of(f)
	if m.Title == "" || value == nil || m.Only != nil && !m.Only(f) {
		return ""
	}
	return value.Rounded()
}

// Exact returns the value in full, or "" if the measure does not apply.
func (m Measure) Exact(f finding.Finding) string {
	if value := m.Of(f); value != nil {
		return value.Exact()
	}
	return ""
}
