package report

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"densejob/cmd/densejob/internal/console"
	"densejob/finding"
	"densejob/store"
)

// An Explanation says why a node is in a community, or in none. It has an answer for each
// partition in which a node has the key.
type Explanation struct {
	Job, Key string
	Answers  []Answer
}

// The values of Answer.Status.
const (
	Member    = "member"
	Dismissed = "dismissed"
	Unlisted  = "unlisted"
	Absent    = "absent"
)

// An Answer is about one node. docs/reviewing.md describes its JSON form.
type Answer struct {
	Partition *string `json:"partition,omitempty"`
	Status    string  `json:"status"`
	Cause     string  `json:"cause,omitempty"`
	Reason    string  `json:"reason"`
	Group     *Group  `json:"community,omitempty"`

	Place       int   `json:"place,omitempty"` // among the members, by the weight that each shares with the others
	Core        *bool `json:"core,omitempty"`
	AllLinks    int   `json:"links_in_all,omitempty"`
	LinksInside int   `json:"links_inside,omitempty"`
	Links       []Tie `json:"links,omitempty"`

	Risk      *float64           `json:"risk,omitempty"`
	KnownCase bool               `json:"known_case,omitempty"`
	Reasons   []string           `json:"reasons,omitempty"`
	Names     map[string]string  `json:"names,omitempty"`
	History   []store.Membership `json:"history,omitempty"`
}

// A Group is the community that holds a node, or the best group around it.
type Group struct {
	ID          string         `json:"id,omitempty"`
	Rank        int            `json:"rank,omitempty"`
	Review      finding.Review `json:"review,omitempty"`
	Value       *float64       `json:"value,omitempty"`
	Surprise    *float64       `json:"surprise,omitempty"`
	Significant *bool          `json:"significant,omitempty"`
	Ancestors   []string       `json:"ancestors,omitempty"`
	Members     []string       `json:"members"`
}

// A Tie is a hyperedge that a node shares with other members.
type Tie struct {
	Names []string `json:"names,omitempty"`
	// Kind and Sender are the type and the start of relationships.
	Kind   string   `json:"kind,omitempty"`
	Sender string   `json:"sender,omitempty"`
	Count  int      `json:"count"`
	With   []string `json:"with"`
	Weight float64  `json:"weight"`
	Size   int      `json:"size"`
}

// WriteExplanation writes e as a table or as JSON.
func WriteExplanation(w io.Writer, format string, e Explanation) error {
	if format == "json" {
		return encodeJSON(w, struct {
			Schema int    `json:"schema"`
			Job    string `json:"job"`
			Key    string `json:"key"`
			Answer
			Others []Answer `json:"other_partitions,omitempty"`
		}{Schema, e.Job, e.Key, e.Answers[0], e.Answers[1:]})
	}
	var out strings.Builder
	for _, a := range e.Answers {
		a.write(&out, e.Key)
	}
	_, err := io.WriteString(w, strings.TrimSuffix(out.String(), "\n"))
	return err
}

func (a Answer) named(keys []string, columns int) string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = cmp.Or(a.Names[key], key)
	}
	return someOf(names, columns)
}

func (a Answer) write(out *strings.Builder, key string) {
	subject := a.named([]string{key}, textColumns)
	if a.Partition != nil {
		subject += fmt.Sprintf(", in partition %q", *a.Partition)
	}
	fmt.Fprintf(out, "%s: %s.\n\n", subject, console.Safe(a.Reason))
	if a.Group != nil {
		a.writeGroup(out)
	}
	if a.Risk != nil {
		fmt.Fprintf(out, "Its risk is %s: %s.\n\n", number(*a.Risk), console.Safe(strings.Join(a.Reasons, "; ")))
	}
	var ties, runs [][]string
	for _, t := range a.Links {
		link := someOf(t.Names, evidenceColumns)
		if t.Kind != "" {
			link = console.Safe(t.Kind) + " from " + a.named([]string{t.Sender}, evidenceColumns)
		}
		ties = append(ties, []string{link, console.Count(t.Count), number(t.Weight), console.Count(t.Size), a.named(t.With, memberColumns)})
	}
	writeSection(out, []console.Column{{Title: "LINK"}, {Title: "COUNT", Right: true}, {Title: "WEIGHT", Right: true}, {Title: "SIZE", Right: true}, {Title: "WITH"}}, ties)
	for _, m := range a.History {
		row := []string{m.FinishedAt.Format(time.RFC3339), m.ID, strconv.Itoa(m.Rank), strconv.Itoa(m.Size)}
		if m.Rank == 0 { // Under --all, the history does not keep the ranks of unchanged communities.
			row[2] = ""
		}
		if m.ID == "" {
			row = []string{row[0], "none", "", ""}
		}
		runs = append(runs, row)
	}
	writeSection(out, []console.Column{{Title: "RUN"}, {Title: "COMMUNITY"}, {Title: "RANK", Right: true}, {Title: "SIZE", Right: true}}, runs)
}

func (a Answer) writeGroup(out *strings.Builder) {
	g := a.Group
	line := func(applies bool, name string, text func() string) {
		if applies {
			fmt.Fprintf(out, "%-10s%s\n", name, text())
		}
	}
	line(g.ID != "", "id", func() string { return console.Safe(g.ID) })
	line(len(g.Ancestors) > 0, "part of", func() string { return console.Safe(strings.Join(g.Ancestors, ", ")) })
	line(g.Review != "", "review", func() string { return console.Safe(string(g.Review)) })
	line(true, "members", func() string { return a.named(g.Members, textColumns) })
	line(g.Value != nil && g.Surprise == nil, "value", func() string { return number(*g.Value) })
	line(g.Surprise != nil, "surprise", func() string {
		return number(*g.Surprise) + map[bool]string{true: ", significant", false: ", could be chance"}[*g.Significant]
	})
	line(a.Place > 0, "place", func() string {
		text := fmt.Sprintf("%d of %d by the weight that it shares, with %d of its %s inside", a.Place, len(g.Members), a.LinksInside, plural(a.AllLinks, "link"))
		if a.Core != nil {
			text += map[bool]string{true: "; in the core", false: "; merely attached"}[*a.Core]
		}
		return text
	})
	out.WriteString("\n")
}

// writeSection writes a table and a blank line, unless there are no rows.
func writeSection(out *strings.Builder, columns []console.Column, rows [][]string) {
	if len(rows) > 0 {
		_ = console.WriteTable(out, columns, rows) // a Builder cannot fail
		out.WriteString("\n")
	}
}
