package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"densejob/cmd/densejob/internal/console"
	"densejob/core"
)

// This file holds the wording that the table and the HTML page share.

const cutShortNote = "The time limit cut the search short; these are the best communities found until then."

// number rounds x for reading: to two decimals, or to three digits if it is
// small.
func number(x float64) string {
	if x < 1 || x >= 1e15 {
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	whole, decimals, _ := strings.Cut(strconv.FormatFloat(x, 'f', 2, 64), ".")
	n, _ := strconv.ParseInt(whole, 10, 64) // at most 16 digits
	return strings.TrimSuffix(console.Count(n)+"."+decimals, ".00")
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return console.Count(n) + " " + noun
}

// gapText rounds the gap up, so that it never claims more than was proved.
func (c Community) gapText() string {
	switch {
	case c.Proof == nil:
		return ""
	case c.Optimal:
		return "optimal"
	default:
		const noise = 1e-9 // 0.07 is a little over 70 thousandths
		return fmt.Sprintf("%.1f%%", max(1, math.Ceil(c.Gap*1000-noise))/10)
	}
}

func (c Community) boundText() string {
	if c.Proof == nil {
		return ""
	}
	return number(c.UpperBound)
}

func (c Community) partition() string {
	if c.Partition == nil {
		return ""
	}
	return *c.Partition
}

// standing returns what makes one member more central than another, or nil.
func (c Community) standing() []float64 {
	if c.Shared != nil {
		return c.Shared
	}
	return c.Contributions
}

// byStanding returns the members' positions, the most central first.
func (c Community) byStanding() []int {
	order := identity(len(c.Members))
	if standing := c.standing(); standing != nil {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(standing[b], standing[a]) })
	}
	return order
}

// keyMembers names the most central members, in about the given number of columns.
func (c Community) keyMembers(columns int) string {
	var names []string
	for _, i := range c.byStanding() {
		names = append(names, console.Safe(c.label(i)))
	}
	text, left := leading(names, columns)
	if left > 0 {
		text += fmt.Sprintf(" +%d more", left)
	}
	return text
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

// noSurprise says why --score surprise gave no community, and what to try.
const noSurprise = "The search met no connected set, of at least three members by default, with more inside than its degrees explain. " +
	"This happens when the input is all one clique or one hyperedge. Try --score value for the heaviest sets, or a wider input."

// noneText stands in place of an empty list of communities.
func (r Run) noneText() string {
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
	if len(r.Reweight) > 0 {
		notes = append(notes, "Values and bounds are in the new weights of --reweight "+r.reweightText(" and ")+
			"; lift and evidence are in the input's.")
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

// figures is a community's numbers as the table and the page show them. One that
// does not apply is empty.
type figures struct {
	Size, Surprise, Significant, Value, Density, Bound, Gap, Lift string
}

func (c Community) figures() figures {
	f := figures{Size: console.Count(c.Size), Value: number(c.Value), Bound: c.boundText(), Gap: c.gapText(), Lift: number(c.Lift)}
	if c.Verdict == nil {
		f.Density = number(c.Density)
		return f
	}
	if f.Surprise, f.Significant = number(c.Surprise), "no"; c.Significant {
		f.Significant = "yes"
	}
	return f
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
