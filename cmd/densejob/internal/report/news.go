package report

import (
	"fmt"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
)

// headline opens a run's summary with what is new. It is empty for a run on a file.
func (r Run) headline() string {
	if r.Ended == nil {
		return ""
	}
	counts := map[string]int{"ended": len(r.Ended), "dismissed": r.Dismissed, "merged or split": r.Merged}
	pending := 0
	for _, c := range r.Communities {
		if !c.PendingSince.IsZero() {
			pending++
		}
		if c.News != nil && c.Unseen && c.Review == finding.Reopened {
			counts[string(finding.Reopened)]++
		} else if c.News != nil {
			counts[string(c.Change)]++
		}
	}
	parts := []string{console.Count(counts["new"]) + " new"}
	for _, kind := range []string{"reopened", "changed", "same", "merged or split", "ended", "dismissed"} {
		if counts[kind] > 0 {
			parts = append(parts, console.Count(counts[kind])+" "+strings.Replace(kind, "same", "the same", 1))
		}
	}
	text := "Communities: " + strings.Join(parts, ", ") + "."
	if r.All {
		return text
	}
	text += fmt.Sprintf(" Waiting for a decision: %s.", console.Count(pending))
	if r.More {
		return text + " There are more groups; raise --top to list them."
	}
	return text
}

// status says in a word or two how a community has changed, and what was decided.
func (c community) status() string {
	if c.News == nil {
		return ""
	}
	return strings.TrimSuffix(string(c.Change)+", "+string(c.Review), ", ")
}

// changes says who joined and who left, and where else the community comes from.
func (c community) changes() (parts []string) {
	if c.News == nil {
		return nil
	}
	add := func(verb string, keys, names []string) {
		if names == nil {
			names = keys
		}
		if len(keys) > 0 && c.Change == finding.Changed {
			parts = append(parts, verb+" "+someOf(names, memberColumns))
		}
	}
	if c.Reason != "" {
		parts = append(parts, "reopened because "+c.Reason)
	}
	add("joined by", c.Joined, c.JoinedNames)
	add("left by", c.Left, c.LeftNames)
	if c.Change == finding.New && len(c.Continues) > 0 {
		parts = append(parts, "comes from "+someOf(c.Continues, textColumns))
	} else if len(c.Continues) > 1 && c.Change == finding.Same {
		parts = append(parts, "has split from "+someOf(c.Continues[1:], textColumns))
	} else if len(c.Continues) > 1 {
		parts = append(parts, "has taken in members of "+someOf(c.Continues[1:], textColumns))
	}
	return parts
}

// remarks returns what the table cannot hold: the changes, and the reasons for the risk.
func (c community) remarks() string {
	parts := c.changes()
	if c.Suspicion != nil {
		parts = append(parts, c.Reasons...)
	}
	return console.Safe(strings.Join(parts, "; "))
}

func (c community) title() string {
	if c.Partition != nil {
		return fmt.Sprintf("Community %d of %s", c.Rank, console.Safe(c.partition()))
	}
	return fmt.Sprint("Community ", c.Rank)
}

// A suspectRow is a suspect as the table and the page show it.
type suspectRow struct {
	Partition, Rank, Risk, Name, New, Community, Reasons string

	Section int // It is the position of its community on the page.
	Drawing *pathDrawing
}

func (r Run) suspectRows() (rows []suspectRow) {
	positions := map[string]int{}
	for i := 0; i < len(r.Communities) && len(r.Suspects) > 0; i++ {
		positions[r.Communities[i].ID] = i
	}
	for _, s := range r.Suspects {
		row := suspectRow{Rank: console.Count(s.Rank), Risk: number(s.Risk), Name: console.Safe(s.Key), Reasons: console.Safe(strings.Join(s.Reasons, "; "))}
		if at, isListed := positions[s.Community]; isListed {
			row.Community, row.Section = console.Count(r.Communities[at].Rank), at
		}
		if s.Name != "" && s.Name != s.Key {
			row.Name = console.Safe(s.Name + " (" + s.Key + ")")
		}
		if s.Partition != nil {
			row.Partition = console.Safe(*s.Partition)
		}
		if s.New != nil && *s.New {
			row.New = "new"
		}
		rows = append(rows, row)
	}
	return rows
}
