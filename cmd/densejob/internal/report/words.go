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

// byContribution returns the members' positions, the greatest contribution
// first.
func (c Community) byContribution() []int {
	order := identity(len(c.Members))
	if c.Contributions != nil {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.Contributions[b], c.Contributions[a]) })
	}
	return order
}

// keyMembers names the members that contribute most, in about the given number
// of columns.
func (c Community) keyMembers(columns int) string {
	var text string
	for shown, i := range c.byContribution() {
		name := console.Truncate(console.Safe(c.label(i)), columns)
		if shown > 0 {
			name = text + ", " + name
		}
		if console.Truncate(name, columns) != name {
			return fmt.Sprintf("%s +%d more", text, len(c.Members)-shown)
		}
		text = name
	}
	return text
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
