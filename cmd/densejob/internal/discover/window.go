package discover

import (
	"fmt"
	"regexp"
	"strings"

	"densejob/internal/graphdb"
)

// A clock is a form in which a property can hold a time. Cypher compares only
// times of the same form, and gives null for the rest.
type clock struct {
	test    string // true of a value %[1]s in this form
	since   string // the time $days days ago, in this form
	numeric bool   // an amount or a phone number may pass the test too
}

const daysAgo = " - duration({days: $days})"

var clocks = []clock{
	{test: "%[1]s IS :: ZONED DATETIME", since: "datetime()" + daysAgo},
	{test: "%[1]s IS :: LOCAL DATETIME", since: "localdatetime()" + daysAgo},
	{test: "%[1]s IS :: DATE", since: "date()" + daysAgo},
	{test: "%[1]s IS :: STRING AND toStringOrNull(%[1]s) =~ '[0-9]{4}-[0-9]{2}-[0-9]{2}([T ].*)?'", since: "toString(date()" + daysAgo + ")"},
	// Seconds and milliseconds since 1970, from 1985 to 2096.
	{test: "%[1]s IS :: INTEGER AND 5e8 <= %[1]s < 4e9", since: "timestamp() / 1000 - $days * 86400", numeric: true},
	{test: "%[1]s IS :: INTEGER AND 5e11 <= %[1]s < 4e12", since: "timestamp() - $days * 86400000", numeric: true},
}

// timely matches names such as timestamp, createdAt and sent_on.
var timely = regexp.MustCompile(`(?i:time|date|created|updated|epoch)|(^|_)(?i:at|on|ts)$|[a-z](At|On)$`)

// clockOf returns Cypher for the position in clocks of a value's form, or -1.
func clockOf(value string) string {
	var cases strings.Builder
	for i, c := range clocks {
		fmt.Fprintf(&cases, " WHEN %s THEN %d", fmt.Sprintf(c.test, value), i)
	}
	return "CASE" + cases.String() + " ELSE -1 END"
}

// soleClock returns the form of a property's values, given the distinct results of clockOf.
func soleClock(name string, forms graphdb.Value) *clock {
	if forms.Len() != 1 || forms.At(0).Int() < 0 {
		return nil
	}
	if c := &clocks[forms.At(0).Int()]; !c.numeric || timely.MatchString(name) {
		return c
	}
	return nil
}

// window returns a condition that keeps a variable's last $days days, by the time
// that is present most often. Without one it returns "".
func (of profile) window(variable string) string {
	var best property
	for _, p := range of.properties {
		if p.clock != nil && p.present > best.present {
			best = p
		}
	}
	if best.clock == nil {
		return ""
	}
	name := best.name
	if !bareWord.MatchString(name) {
		name = graphdb.Quote(name)
	}
	return fmt.Sprintf("%s.%s >= %s", variable, name, best.clock.since)
}
