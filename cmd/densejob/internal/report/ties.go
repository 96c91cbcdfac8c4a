package report

import (
	"fmt"
	"time"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
)

// A tieRow is a pair of members as the table and the page show it.
type tieRow struct{ Pair, Kind, Count, Weight, Period string }

func (c community) tieRows() (rows []tieRow) {
	if c.Sharing == nil {
		return nil
	}
	names := c.namesByKey()
	for _, t := range c.Ties {
		between := " and "
		if t.Kind != "" {
			between = " → "
		}
		rows = append(rows, tieRow{
			Pair: names[t.Members[0]] + between + names[t.Members[1]], Kind: console.Safe(t.Kind),
			Count: console.Count(t.Count), Weight: number(t.Weight), Period: periodText(t.Period),
		})
	}
	return rows
}

func (c community) namesByKey() map[string]string {
	names := make(map[string]string, len(c.Members))
	for m, key := range c.Members {
		names[key] = console.Safe(c.label(m))
	}
	return names
}

func periodText(p finding.Period) string {
	first, last := p.FirstAt.Format(time.DateOnly), p.LastAt.Format(time.DateOnly)
	switch {
	case p.FirstAt.IsZero():
		return ""
	case first == last:
		return "on " + first
	}
	return "from " + first + " to " + last
}

// sharingText says in a sentence or two what the members have in common.
func (c community) sharingText() string {
	rows := c.tieRows()
	if rows == nil {
		return ""
	}
	text := fmt.Sprintf("Its members share %s", plural(c.SharedBy, "link"))
	if period := periodText(c.Period); period != "" {
		text += " " + period
	}
	if c.Size > 2 && c.SharedByAll > 0 {
		text += fmt.Sprintf(", of which %s hold all of them", console.Count(c.SharedByAll))
	}
	return text + fmt.Sprintf(". The strongest tie is %s, with %s.", rows[0].Pair, plural(c.Ties[0].Count, "link"))
}
