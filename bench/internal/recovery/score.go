package recovery

import (
	"slices"

	"densejob/core"
)

// reviewed is how many accounts an analyst is taken to look at.
const reviewed = 300

// score rates what was found from 0 to 1, in the way of the case's kind.
func (c *testCase) score(found []core.Community) (score float64) {
	switch c.kind {
	case "noise":
		return truthValue(!slices.ContainsFunc(found, func(f core.Community) bool { return f.Significant }))
	case "accounts":
		left := reviewed
		for _, f := range found {
			taken := min(left, len(f.Members))
			score += float64(taken*shared(f.Members, c.truth[0])) / float64(len(f.Members)) / reviewed
			left -= taken
		}
		return score
	}
	for _, f := range found[:min(len(found), c.top)] {
		if c.kind == "block" {
			score = max(score, c.bestF1(f.Members))
		} else {
			score += c.bestF1(f.Members) / float64(c.top)
		}
	}
	return score
}

// confirmations says of each community that matches a true group whether it is significant.
func (c *testCase) confirmations(found []core.Community) (significant []float64) {
	for _, f := range found {
		if c.bestF1(f.Members) >= 0.8 {
			significant = append(significant, truthValue(f.Significant))
		}
	}
	return significant
}

func (c *testCase) bestF1(members []node) (best float64) {
	for _, group := range c.truth {
		best = max(best, 2*float64(shared(members, group))/float64(len(members)+len(group)))
	}
	return best
}

// shared counts the nodes of a group that are among the ascending members.
func shared(members, group []node) (count int) {
	for _, v := range group {
		if _, found := slices.BinarySearch(members, v); found {
			count++
		}
	}
	return count
}

func truthValue(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
