package report

import (
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
	"densejob/internal/measure"
)

// One page draws at most so many communities, and so many members in all. The
// other communities get only their list of members.
const maxDrawings, drawingBudget = 100, 4000

//go:embed page.html
var pageTemplate string

// page is a run as the template needs it.
type page struct {
	Job, RunID, Input, Time, None, Headline string
	Suspects                                []suspectRow
	Notes                                   []string
	Question                                Question
	Partitioned, Explained                  bool
	Measures                                []measure.Measure // those that some community shows
	Sections                                []section
}

type section struct {
	Partition, ID, KeyMembers, KeyEvidence string
	Status, Story, Remarks                 string
	Rank                                   int
	*finding.Verdict
	Figures  []figure // one for each of the page's measures
	Members  []memberRow
	Evidence []evidenceRow
	Drawing  *drawing
}

type figure struct{ Title, Value string }

type evidenceRow struct{ Name, Inside, Size, Weight, Members string }

type memberRow struct {
	Name, Title, Standing string
	Percent               float64 // of the greatest standing
	Attached              bool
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
		None: run.noneText(), Notes: run.notes(), Headline: run.headline(), Suspects: run.suspectRows(),
	}
	for _, m := range measure.List {
		if slices.ContainsFunc(run.Communities, func(f finding.Finding) bool { return m.Shown(f) != "" }) {
			p.Measures = append(p.Measures, m)
		}
	}
	budget := drawingBudget
	for _, f := range run.shown() {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		c := present(f)
		s := newSection(c, p.Measures)
		if budget -= min(len(c.Members), maxDrawnMembers); budget >= 0 && len(p.Sections) < maxDrawings {
			s.Drawing = draw(c, run.Input.Rank > 2)
		}
		p.Explained = p.Explained || c.Evidence != nil
		p.Sections = append(p.Sections, s)
	}
	return layout.Execute(w, p)
}

func newSection(c community, measures []measure.Measure) section {
	s := section{
		Verdict: c.Verdict, Partition: console.Safe(c.partition()), ID: c.ID, Rank: c.Rank,
		KeyMembers: c.keyMembers(memberColumns), KeyEvidence: c.keyEvidence(evidenceColumns), Status: c.status(), Story: c.story(),
	}
	if s.Remarks = c.remarks(); s.Remarks != "" {
		s.Remarks = strings.ToUpper(s.Remarks[:1]) + s.Remarks[1:] + "."
	}
	for _, m := range measures {
		s.Figures = append(s.Figures, figure{strings.ToLower(m.Title), m.Shown(c.Finding)})
	}
	for _, m := range c.order {
		row := memberRow{Name: console.Safe(c.label(m)), Title: c.describe(m), Percent: round(100 * c.share(m)), Attached: c.isAttached(m)}
		if c.standing != nil {
			row.Standing = number(c.standing[m])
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
			Name: console.Safe(e.Title()), Inside: console.Count(e.Inside), Size: console.Count(e.Size),
			Weight: number(e.Weight), Members: strings.Join(members, ", "),
		})
	}
	return s
}
