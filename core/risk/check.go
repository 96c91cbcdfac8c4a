package risk

import (
	"math"
	"slices"
	"sort"
)

// Check says how well a model finds cases that were held back from it.
type Check struct {
	// HeldBack is the number of cases that were tried, each by a model that knew nothing
	// of it. It is 0 if there are too few for that.
	HeldBack int `json:"held_back"`
	// Found is how many of them came among the riskiest tenth of the nodes, and Chance
	// how many would by chance.
	Found  int     `json:"found"`
	Chance float64 `json:"chance"`
	// Informative says that they were ranked higher than chance explains.
	Informative bool `json:"informative"`
}

const (
	// fewestUnits is the least number of cases, or of whole rings, that can be checked.
	fewestUnits = 3
	// foundShare is the share of the nodes among which a case counts as found.
	foundShare = 0.1
	// leastScore is how many standard deviations above chance the cases must rank.
	// Cases that are drawn at random pass once in forty times.
	leastScore = 1.96
)

// check holds back each fold in turn, fits a model without it, and ranks its cases among
// the unknown nodes. Under chance each unit's mean rank is as good as any other.
func (p *population) check(sample []sampled) (c Check) {
	if len(p.units) < fewestUnits {
		return c
	}
	// A unit's lead is by how much its mean rank beats the middle. That has a variance of at most 1/12,
	// however alike its cases are. A large unit counts more than a small one, by the square root of its size.
	var lead float64
	for fold := range uint8(min(folds, len(p.units))) {
		left := noFolds.and(fold)
		weights := p.fit(sample, left)
		var others []float64
		for _, s := range sample {
			if p.label[s.node] == unknown {
				others = append(others, p.logOdds(weights, s.node, left))
			}
		}
		if slices.Sort(others); len(others) == 0 {
			return Check{}
		}
		for _, unit := range p.units {
			for _, v := range unit {
				if p.fold[v] != fold {
					break
				}
				share := shareAbove(others, p.logOdds(weights, v, left))
				if lead += (0.5 - share) / math.Sqrt(float64(len(unit))); share <= foundShare {
					c.Found++
				}
			}
		}
	}
	c.HeldBack, c.Chance = len(p.cases), float64(len(p.cases))/(1/foundShare)
	c.Informative = lead > leastScore*math.Sqrt(float64(len(p.cases))/12)
	return c
}

// shareAbove returns the share of ascending numbers that exceed x. Equal ones count half.
func shareAbove(sorted []float64, x float64) float64 {
	below := sort.SearchFloat64s(sorted, x)
	notAbove := sort.SearchFloat64s(sorted, math.Nextafter(x, math.Inf(1)))
	return 1 - float64(below+notAbove)/float64(2*len(sorted))
}
