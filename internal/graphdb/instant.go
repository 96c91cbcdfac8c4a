package graphdb

import (
	"strings"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"
)

// mostSeconds tells seconds since 1970 from milliseconds. It is the year 5138 in seconds, and 1973 in milliseconds.
const mostSeconds = 1e11

// Instant returns a date or time in UTC, in whichever of the usual forms it is stored. A time without a zone is taken to be in UTC.
func (v Value) Instant() (instant time.Time, isValid bool) {
	inUTC := func(t time.Time) time.Time {
		return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
	}
	switch raw := v.raw.(type) {
	case time.Time:
		instant = raw
	case neo4j.Date:
		instant = inUTC(raw.Time())
	case neo4j.LocalDateTime:
		instant = inUTC(raw.Time())
	case int64, float64:
		milliseconds := v.Float()
		if milliseconds < mostSeconds {
			milliseconds *= 1000
		}
		instant = time.UnixMilli(int64(milliseconds))
	case string:
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
			if parsed, err := time.Parse(layout, strings.Replace(raw, " ", "T", 1)); err == nil {
				instant = parsed
			}
		}
	}
	const lastYear = 9999 // JSON has no later one.
	return instant.UTC(), !instant.IsZero() && instant.Year() > 0 && instant.Year() <= lastYear
}
