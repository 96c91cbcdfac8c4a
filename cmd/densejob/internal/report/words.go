package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/core"
	"densejob/internal/measure"
)

// This file holds the wording that the table and the HTML page share.

const cutShortNote = "The time limit cut the search short; these are the best communities found until then."

func number(x float64) string { return measure.Number(x).Rounded() }

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return console.Count(n) + " " + noun
}

// leading joins the first names that fit into the columns, and counts the others.
// The very first is cut to fit.
func leading(names []string, columns int) (text string, left int) {
	for shown, name := range names {
		if name = console.Truncate(name, columns); shown > 0 {
			name = text + ", " + name
		}
		if console.Width(name) > columns {
			return text, len(names) - shown
		}
		text = name
	}
	return text, 0
}

// someOf joins the first names, made safe, and says how many more there are.
func someOf(names []string, columns int) string {
	safe := make([]string, len(names))
	for i, name := range names {
		safe[i] = console.Safe(name)
	}
	text, left := leading(safe, columns)
	if left > 0 {
		text += fmt.Sprintf(" +%d more", left)
	}
	return text
}

// noSurprise says why --score surprise gave no community, and what to try.
const noSurprise = "The search met no connected set, of at least three members by default, with more inside than its degrees explain. " +
	"This happens when the input is all one clique or one hyperedge. Try --score value for the heaviest sets, or a wider input."

// noneText stands in place of an empty list of communities.
func (r Run) noneText() string {
	if r.Dismissed > 0 || r.Known != nil && r.Known.Cases > 0 {
		return "No community is left to review."
	}
	if r.SignificantOnly {
		return "No significant community was found."
	}
	if r.Score == core.Surprise && r.Input.Hyperedges > 0 {
		return "No community was found. " + noSurprise
	}
	return "No community was found."
}

// notes returns what a reader must know to read the figures correctly.
func (r Run) notes() (notes []string) {
	byPairs := slices.Equal(r.Reweight, []core.Reweighting{core.ByPairs})
	switch {
	case r.Score != core.Value || r.Input.Rank <= 2 || len(r.Communities) == 0:
	case byPairs:
		notes = append(notes, "The value counts each time that two members occur together in a hyperedge, with that hyperedge's weight.")
	case r.Objective == core.Whole:
		notes = append(notes, "The value is the weight of the hyperedges that hold nothing but members. "+
			"With --reweight pairs it counts each time that two members occur together.")
	case r.Objective == core.Pairs:
		notes = append(notes, "The value counts each hyperedge's weight by the share of its pairs that lie inside.")
	}
	if len(r.Reweight) > 0 && !byPairs {
		notes = append(notes, "Values and bounds are in the new weights of --reweight "+r.reweightText(" and ")+
			"; lift and evidence are in the input's.")
	}
	if shown := len(r.shown()); shown < len(r.Communities) {
		notes = append(notes, fmt.Sprintf("Every node has a community. These are the %s most surprising of %s; the JSON, the CSV and Neo4j have all.",
			console.Count(shown), console.Count(len(r.Communities))))
	}
	if r.Known != nil {
		notes = append(notes, r.Known.Summary())
	}
	if r.CutShort {
		notes = append(notes, cutShortNote)
	}
	return notes
}

func (s Scoring) reweightText(separator string) string {
	names := make([]string, len(s.Reweight))
	for i, name := range s.Reweight {
		names[i] = string(name)
	}
	return strings.Join(names, separator)
}

func (in Input) summary() string {
	text := plural(in.Nodes, "node") + " and " + plural(in.Hyperedges, "edge")
	if in.Rank > 2 {
		text = fmt.Sprintf("%s and %s of up to %s",
			plural(in.Nodes, "node"), plural(in.Hyperedges, "hyperedge"), plural(in.Rank, "member"))
	}
	if in.Merged > 0 {
		text += "; merged " + plural(in.Merged, "duplicate")
	}
	for _, reason := range slices.Sorted(maps.Keys(in.Skipped)) {
		if count := in.Skipped[reason]; count > 0 {
			text += fmt.Sprintf("; skipped %s (%s)", console.Count(count), strings.ReplaceAll(reason, "_", " "))
		}
	}
	return text
}

func (s Seconds) summary() string {
	text := fmt.Sprintf("load %.2f s, solve %.2f s", s.Load, s.Solve)
	if s.Write > 0 {
		text += fmt.Sprintf(", write %.2f s", s.Write)
	}
	return text
}
