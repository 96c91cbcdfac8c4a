package report

import (
	"context"
	"crypto/sha256"
	"embed"
	"encoding/base64"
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

var (
	//go:embed page.html drawing.html
	templates embed.FS
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// page is a run as the template needs it.
type page struct {
	Job, RunID, Date, Input, Time, None, Headline   string
	Question                                        Question
	Notes                                           []string
	Partitioned, Explained, HasHyperedges, HasPaths bool
	Levels                                          []levelRow
	Filters                                         []figure
	Measures                                        []measure.Measure // Those that some community shows.
	Sections                                        []section
	Suspects                                        []suspectRow

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

type section struct {
	Partition, ID, Caption, KeyMembers, KeyEvidence string
	Status, Story, Sharing, Remarks                 string
	Words                                           string // The search looks through these.
	Has                                             string // It lists the filters that the community passes.
	Rank                                            int
	*finding.Verdict
	Figures  []figure // There is one for each of the page's measures.
	Marks    []string // Each status that a member has.
	Members  []memberRow
	Ties     []tieRow
	Evidence []evidenceRow
	Drawing  *drawing
}

type figure struct{ Title, Value string }

type evidenceRow struct{ Name, Inside, Size, Weight, Members string }

type memberRow struct {
	Key, Name, Title, Standing, Status string
	Percent                            float64 // It is a share of the greatest standing.
	Attached                           bool
}

// A symbol and a word go with the colour of each status, for print and for readers who see no colours.
var (
	statusSymbols = map[string]string{statusCase: "▲ ", statusSuspect: "◆ ", statusCleared: "✓ ", statusNewcomer: "+ "}
	statusWords   = map[string]string{statusCase: "known case", statusSuspect: "suspect", statusCleared: "cleared", statusNewcomer: "newcomer"}
)

var filters = []figure{
	{"those that wait for a decision", "pending"}, {"new or changed ones", "news"}, {"significant ones", "significant"},
	{"those with known cases", statusCase}, {"those with suspects", statusSuspect},
}

// WriteHTML writes run as one page that loads nothing. Its only script is allowed by its hash,
// and the page is complete without it. A community is drawn from its Links.
func WriteHTML(ctx context.Context, w io.Writer, run Run) error {
	layout, err := template.New("page.html").Funcs(template.FuncMap{
		"symbol": func(status string) string { return statusSymbols[status] },
		"word":   func(status string) string { return statusWords[status] },
	}).ParseFS(templates, "*.html")
	if err != nil {
		return fmt.Errorf("parse the report's template: %w", err)
	}
	p := newPage(run)
	budget := drawingBudget
	for _, c := range run.presented() {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		s := newSection(c, p.Measures)
		budget -= min(len(c.Members), maxDrawnMembers)
		if budget >= 0 && len(p.Sections) < maxDrawings {
			s.Drawing = draw(c, p.HasHyperedges)
		}
		p.Explained = p.Explained || c.Evidence != nil
		p.Sections = append(p.Sections, s)
	}
	p.Filters = slices.DeleteFunc(slices.Clone(filters), func(filter figure) bool {
		return !slices.ContainsFunc(p.Sections, func(s section) bool { return slices.Contains(strings.Fields(s.Has), filter.Value) })
	})
	return layout.Execute(w, p)
}

func newPage(run Run) page {
	// A checkout on Windows may have other line ends, which a browser would change before it takes the hash.
	source := strings.ReplaceAll(script, "\r", "")
	hash := sha256.Sum256([]byte(source))
	p := page{
		Job: console.Safe(run.Job), RunID: run.RunID, Input: run.Input.summary(), Time: run.Seconds.summary(),
		Question: Question{console.Safe(run.Question.Source), console.Safe(run.Question.Sought)}, Partitioned: len(run.Partitions) > 0,
		None: run.noneText(), Notes: run.notes(), Headline: run.headline(), Levels: run.levelRows(), Suspects: run.suspectRows(),
		HasHyperedges: run.Input.Rank > 2,
		Style:         template.CSS(style), Script: template.JS(source), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]), //nolint:gosec // They are this package's own files.
	}
	if !run.Date.IsZero() {
		p.Date = run.Date.Format("2 January 2006, 15:04 MST")
	}
	for _, m := range measure.List {
		if slices.ContainsFunc(run.Communities, func(f finding.Finding) bool { return m.Shown(f) != "" }) {
			p.Measures = append(p.Measures, m)
		}
	}
	for i, s := range run.Suspects[:min(len(run.Suspects), mostPathDrawings)] {
		p.Suspects[i].Drawing = drawPaths(s, p.Suspects[i].Name)
		p.HasPaths = p.HasPaths || p.Suspects[i].Drawing != nil
	}
	return p
}

func newSection(c community, measures []measure.Measure) section {
	s := section{
		Verdict: c.Verdict, Partition: console.Safe(c.partition()), ID: c.ID, Rank: c.Rank, Caption: console.Safe(c.DisplayName),
		KeyMembers: c.keyMembers(memberColumns), KeyEvidence: c.keyEvidence(evidenceColumns), Status: c.status(),
		Story: c.story(), Sharing: c.sharingText(), Remarks: c.remarks(), Ties: c.tieRows(),
	}
	if s.Remarks != "" {
		s.Remarks = strings.ToUpper(s.Remarks[:1]) + s.Remarks[1:] + "."
	}
	for _, m := range measures {
		s.Figures = append(s.Figures, figure{m.Title, m.Shown(c.Finding)})
	}
	for _, m := range c.order {
		row := memberRow{
			Key: console.Safe(c.Members[m]), Name: console.Safe(c.label(m)), Title: c.describe(m), Status: c.mark(m),
			Percent: round(100 * c.share(m)), Attached: c.isAttached(m),
		}
		if c.standing != nil {
			row.Standing = number(c.standing[m])
		}
		if row.Status != "" && !slices.Contains(s.Marks, row.Status) {
			s.Marks = append(s.Marks, row.Status)
		}
		s.Members = append(s.Members, row)
	}
	s.Evidence = c.evidenceRows()
	s.Words = console.Safe(strings.Join(slices.Concat([]string{c.ID, c.partition(), c.evidenceText()}, c.Members, c.Names), " "))
	s.Has = strings.Join(slices.Concat(s.Marks, c.traits()), " ")
	return s
}

func (c community) evidenceRows() (rows []evidenceRow) {
	names := c.namesByKey()
	for _, e := range c.Evidence {
		members := make([]string, len(e.Members))
		for i, key := range e.Members {
			members[i] = names[key]
		}
		rows = append(rows, evidenceRow{
			Name: console.Safe(e.Title()), Inside: console.Count(e.Inside), Size: console.Count(e.Size),
			Weight: number(e.Weight), Members: strings.Join(members, ", "),
		})
	}
	return rows
}

// traits returns the filters that the community passes as a whole.
func (c community) traits() (passed []string) {
	if !c.PendingSince.IsZero() {
		passed = append(passed, "pending")
	}
	if c.News != nil && (c.Change != finding.Same || c.Review == finding.Reopened) {
		passed = append(passed, "news")
	}
	if c.Verdict != nil && c.Significant {
		passed = append(passed, "significant")
	}
	return passed
}
