package report

import (
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/core"
)

// One page draws at most so many communities, and so many members in all. The
// other communities get only their list of members.
const maxDrawings, drawingBudget = 100, 4000

//go:embed page.html
var pageTemplate string

// page is a run as the template needs it.
type page struct {
	Job, RunID, Input, Time, None               string
	Notes                                       []string
	Question                                    Question
	Partitioned, BySurprise, Bounded, Explained bool
	Sections                                    []section
}

type section struct {
	figures
	Partition, ID, KeyMembers, KeyEvidence string
	Rank                                   int
	Members                                []memberRow
	Evidence                               []evidenceRow
	Drawing                                *drawing
}

type evidenceRow struct{ Name, Inside, Size, Weight, Members string }

type memberRow struct {
	Name, Title, Standing string
	Percent               float64 // of the greatest standing
}

// WriteHTML writes run as one page that needs no network and runs no script.
// A community is drawn from its Links.
func WriteHTML(ctx context.Context, w io.Writer, run Run) error {
	layout, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return fmt.Errorf("parse the report's template: %w", err)
	}
	p := page{
		Job: console.Safe(run.Job), RunID: run.RunID, Input: run.Input.summary(), Time: run.Seconds.summary(),
		Question: Question{console.Safe(run.Question.Source), console.Safe(run.Question.Sought)}, Partitioned: len(run.Partitions) > 0,
		None: run.noneText(), Notes: run.notes(), BySurprise: run.Score == core.Surprise,
	}
	budget := drawingBudget
	for _, c := range run.Communities {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		s := newSection(c)
		if budget -= min(len(c.Members), maxDrawnMembers); budget >= 0 && len(p.Sections) < maxDrawings {
			s.Drawing = draw(c, run.Input.Rank > 2)
		}
		p.Bounded, p.Explained = p.Bounded || c.Proof != nil, p.Explained || c.Evidence != nil
		p.Sections = append(p.Sections, s)
	}
	return layout.Execute(w, p)
}

func newSection(c Community) section {
	s := section{
		figures: c.figures(), Partition: console.Safe(c.partition()), ID: c.ID, Rank: c.Rank,
		KeyMembers: c.keyMembers(memberColumns), KeyEvidence: c.keyEvidence(evidenceColumns),
	}
	order := c.byStanding()
	for _, m := range order {
		row := memberRow{Name: console.Safe(c.label(m)), Title: c.describe(m), Percent: round(100 * c.share(m, order[0]))}
		if standing := c.standing(); standing != nil {
			row.Standing = number(standing[m])
		}
		s.Members = append(s.Members, row)
	}
	names := make(map[string]string, len(c.Members))
	for m, key := range c.Members {
		names[key] = console.Safe(c.label(m))
	}
	for _, e := range c.Evidence {
		members := make([]string, len(e.Members))
		for i, key := range e.Members {
			members[i] = names[key]
		}
		s.Evidence = append(s.Evidence, evidenceRow{
			Name: console.Safe(title(e.Kind, e.Name)), Inside: console.Count(e.Inside), Size: console.Count(e.Size),
			Weight: number(e.Weight), Members: strings.Join(members, ", "),
		})
	}
	return s
}

// share is the standing of member m as a fraction of member top's.
func (c Community) share(m, top int) float64 {
	standing := c.standing()
	if standing == nil || standing[top] <= 0 {
		return 0
	}
	return max(0, standing[m]/standing[top])
}

// describe gives a member's name, key and standing in full.
func (c Community) describe(m int) string {
	text := c.label(m)
	if text != c.Members[m] {
		text += " (" + c.Members[m] + ")"
	}
	if c.Shared != nil {
		text += " shares a weight of " + number(c.Shared[m])
	} else if c.Contributions != nil {
		text += " contributes " + number(c.Contributions[m])
	}
	return console.Safe(text)
}
