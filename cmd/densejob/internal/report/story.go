package report

import (
	"fmt"
	"math"
	"slices"

	"densejob/cmd/densejob/internal/console"
)

// story describes a community in a sentence or two: its core, its shape, and how closed it is.
func (c community) story() string {
	text := plural(len(c.Members), "member")
	if shape := c.shape(); shape != "" {
		text += ", " + shape
	}
	if text += "."; c.attached != nil {
		text += fmt.Sprintf(" Its core is %s of them; the other %s merely attached.", console.Count(len(c.Core)),
			map[bool]string{true: "one is", false: console.Count(len(c.Members)-len(c.Core)) + " are"}[len(c.Members)-len(c.Core) == 1])
	} else if c.Verdict != nil && c.Core != nil {
		text += " All are in its core."
	}
	if c.Closure > 0 {
		text += fmt.Sprintf(" Of the members' weight, %.0f%% stays inside.", max(1, math.Floor(100*c.Closure+1e-9)))
	}
	if c.Verdict != nil && c.AtLimit {
		text += " It is cut short by --k."
	}
	return text
}

const (
	// nearlyAll is the share of the possible ties from which a member, or all, count as tied to all.
	nearlyAll = 0.8
	// mostShaped is the size above which a community's ties are not counted.
	mostShaped = 5000
)

// ties returns, for each member, how many others it shares a link with, and how many links it has inside.
func (c community) ties() (fellows, links []int) {
	n := len(c.Members)
	of := make([][]int, n)
	for i, link := range c.Links {
		for _, m := range link.Members {
			of[m] = append(of[m], i)
		}
	}
	fellows, links = make([]int, n), make([]int, n)
	seenBy := make([]int, n)
	for m := range n {
		links[m], seenBy[m] = len(of[m]), m+1
		for _, i := range of[m] {
			for _, other := range c.Links[i].Members {
				if seenBy[other] != m+1 {
					seenBy[other], fellows[m] = m+1, fellows[m]+1
				}
			}
		}
	}
	return fellows, links
}

func (c community) shape() string {
	n := len(c.Members)
	if n < 3 || n > mostShaped || len(c.Links) == 0 {
		return ""
	}
	fellows, links := c.ties()
	pairs, joins := 0, 0 // joins is n − 1 if the links form no circle
	for _, count := range fellows {
		pairs += count
	}
	for _, link := range c.Links {
		joins += len(link.Members) - 1
	}
	hub, byLinks := slices.Index(links, slices.Max(links)), slices.Sorted(slices.Values(links))
	side := twoSides(n, restrict(c.Links, identity(n), n))
	reachesAll, others := n > 3 && float64(fellows[hub]) >= nearlyAll*float64(n-1), "all"
	if fellows[hub] < n-1 {
		others = console.Count(fellows[hub]) + " of the"
	}
	hubTies := fmt.Sprintf("%s is tied to %s %s others", console.Safe(c.label(hub)), others, console.Count(n-1))
	switch {
	case reachesAll && links[hub] >= 2*byLinks[n-2]:
		return "around one member: " + hubTies
	case pairs == n*(n-1):
		return "all tied with all"
	case float64(pairs) >= nearlyAll*float64(n*(n-1)):
		return "nearly all tied with all"
	case byLinks[n-1] <= 2 && joins == n-1:
		return "in a chain"
	case byLinks[n-1] <= 2 && joins == n:
		return "in a circle"
	case joins == n-1:
		return "in a tree, with no circle among them"
	case side != nil:
		first := len(slices.DeleteFunc(side, func(s int) bool { return s == 1 }))
		return fmt.Sprintf("on two sides of %s and %s, with no link within a side", console.Count(max(first, n-first)), console.Count(min(first, n-first)))
	case reachesAll:
		return fmt.Sprintf("in a web where %s, and the average member to %.0f", hubTies, float64(pairs)/float64(n))
	}
	return fmt.Sprintf("in a web where each is tied to about %.0f others", float64(pairs)/float64(n))
}
