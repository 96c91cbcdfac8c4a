package risk

import (
	"context"
	"math"
	"math/rand/v2"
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
	// Promising says that they were ranked well above the middle. That is reason enough to order
	// groups by risk, but on a clustered graph about one random list in ten is promising too.
	Promising bool `json:"promising"`
	// Informative says that they were also ranked higher than random lists are, so chance does not explain it.
	Informative bool `json:"informative"`
}

const (
	// fewestUnits is the least number of cases, or of whole rings, that can be checked.
	fewestUnits = 3
	// foundShare is the share of the nodes among which a case counts as found.
	foundShare = 0.1
	// leastScore is how many standard deviations above chance the cases must rank.
	leastScore = 1.96
	// The cases' ranks are not independent, since two cases that are near each other vouch for
	// each other. So the score must also beat that of randomLists lists drawn on the same graph.
	// Hardly any reaches clearScore, so above it none is drawn.
	randomLists, clearScore = 59, 5
	// The best of those lists is itself a matter of luck. So the score must also lie leastLead of
	// their standard deviations above their mean, which a normal variable does once in 200 times.
	leastLead = 2.58
)

// check tests the model on cases that are held back from it.
func (p *population) check(ctx context.Context, sample []sampled) (Check, error) {
	found, score, isTestable := p.holdBack(sample)
	if !isTestable {
		return Check{}, nil
	}
	c := Check{HeldBack: len(p.cases), Found: found, Chance: float64(len(p.cases)) / (1 / foundShare), Promising: score > leastScore}
	if !c.Promising || score >= clearScore {
		c.Informative = c.Promising
		return c, nil
	}
	var err error
	c.Informative, err = p.beatsRandomLists(ctx, score)
	return c, err
}

// beatsRandomLists reports whether the cases' score stands out from those of lists drawn at random.
func (p *population) beatsRandomLists(ctx context.Context, score float64) (bool, error) {
	// Each list of cases gets random lists of its own, so that no graph has an easy set of them.
	rng := rand.New(rand.NewPCG(math.Float64bits(score), 4))
	var scores []float64
	for range randomLists {
		trial := p.withRandomCases(rng)
		if err := trial.placeCases(ctx); err != nil {
			return false, err
		}
		_, byChance, _ := trial.holdBack(trial.sample())
		if byChance >= score {
			return false, nil
		}
		scores = append(scores, byChance)
	}
	return standsOut(score, scores), nil
}

// standsOut reports whether a score lies leastLead standard deviations above the mean of some others.
func standsOut(score float64, others []float64) bool {
	var mean, variance float64
	for _, x := range others {
		mean += x / float64(len(others))
	}
	for _, x := range others {
		variance += (x - mean) * (x - mean) / float64(len(others)-1)
	}
	return score-mean > leastLead*math.Sqrt(variance)
}

// withRandomCases returns a population in which as many nodes of each class are cases, drawn at random.
func (p *population) withRandomCases(rng *rand.Rand) *population {
	trial := *p
	trial.label, trial.groups, trial.cases = slices.Clone(p.label), slices.Clone(p.groups), nil
	var wanted [256]int
	for _, v := range p.cases {
		trial.label[v] = unknown
		wanted[p.class(v)]++
	}
	for _, i := range rng.Perm(len(p.rated)) {
		if v := p.rated[i]; wanted[p.class(v)] > 0 && trial.label[v] == unknown {
			wanted[p.class(v)]--
			trial.label[v] = isCase
			trial.cases = append(trial.cases, v)
		}
	}
	slices.Sort(trial.cases)
	return &trial
}

// holdBack fits a model without each fold in turn, and ranks that fold's cases among the unknown
// nodes. It returns how many came among the riskiest, and how far they beat chance in standard deviations.
func (p *population) holdBack(sample []sampled) (found int, score float64, isTestable bool) {
	if len(p.units) < fewestUnits {
		return 0, 0, false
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
		if others == nil {
			return 0, 0, false
		}
		slices.Sort(others)
		for _, unit := range p.units {
			for _, v := range unit {
				if p.fold[v] != fold {
					break
				}
				share := shareAbove(others, p.logOdds(weights, v, left))
				lead += (0.5 - share) / math.Sqrt(float64(len(unit)))
				if share <= foundShare {
					found++
				}
			}
		}
	}
	return found, lead / math.Sqrt(float64(len(p.cases))/12), true
}

// shareAbove returns the share of ascending numbers that exceed x. Equal ones count half.
func shareAbove(sorted []float64, x float64) float64 {
	below := sort.SearchFloat64s(sorted, x)
	notAbove := sort.SearchFloat64s(sorted, math.Nextafter(x, math.Inf(1)))
	return 1 - float64(below+notAbove)/float64(2*len(sorted))
}
