package cluster

import (
	"math"

	"densejob/core/internal/elementary"
	"densejob/core/internal/leiden"
	"densejob/internal/parallel"
)

// A fit is the planted partition model for one division of the nodes into blocks. In that
// model two nodes are linked in proportion to the product of their degrees, at one rate inside
// a block and at another between blocks. Stronger links may also be likelier to lie inside.
type fit struct {
	blocks leiden.Partition
	// linkedBlocks counts the blocks whose nodes have links.
	linkedBlocks int
	// saved says by how many nats the blocks shorten a description of the links, less what it
	// takes to describe the blocks. It is negative for a graph without structure.
	saved           float64
	inside, between float64 // The two rates, relative to chance.
	// A link of strength z is worth base + slope·z nats inside a block, times its count.
	base, slope float64
	// price is what a pair of nodes of degree 1 costs inside a block.
	price float64
}

// explainsLinks reports whether a node gains anything by joining its neighbours.
func (f fit) explainsLinks() bool { return f.inside > f.between || f.slope > 0 }

// resolution returns that of modularity which agrees with the model (Newman, 2016).
func (f fit) resolution() float64 {
	const alike = 1.001
	if f.inside <= alike*f.between {
		return 1
	}
	return (f.inside - f.between) / ln(f.inside/f.between)
}

func ln(x float64) float64 { return elementary.Ln(x) }

// fit estimates the model. docs/every-node.md has the formulas.
func (n *network) fit(blocks leiden.Partition) fit {
	f := fit{blocks: blocks}
	volumes, sizes := make([]float64, blocks.Count), make([]int32, blocks.Count)
	var ownPairs, pairsInside float64
	for v, degree := range n.byCount.Volume {
		if degree > 0 {
			volumes[blocks.Of[v]] += degree
			sizes[blocks.Of[v]]++
			ownPairs += float64(degree * degree)
		}
	}
	naming := lnFactorial(n.linkedNodes)
	for b, volume := range volumes {
		if sizes[b] > 0 {
			f.linkedBlocks++
			pairsInside += float64(volume * volume)
			naming -= lnFactorial(int(sizes[b]))
		}
	}
	naming += lnChoose(n.linkedNodes-1, f.linkedBlocks-1) - lnFactorial(f.linkedBlocks)

	insideByGrade := n.countInside(blocks)
	inside := 0.0
	for _, count := range insideByGrade {
		inside += count
	}
	between := max(0, n.count-inside)
	pairs := float64(4*n.count*n.count) - ownPairs
	byChance := float64(n.count * min(1, max(0, pairsInside-ownPairs)/pairs))
	f.inside = (inside + 1) / (byChance + 1)
	f.between = (between + 1) / (n.count - byChance + 1)
	f.base = ln(f.inside / f.between)
	f.price = max(0, f.inside-f.between) * 2 * n.count / pairs
	f.saved = float64(inside*ln(f.inside)) + float64(between*ln(f.between)) - naming

	const some = 1e-3
	if n.grades != nil && inside > some && between > some {
		odds := ln(inside / between)
		if line, gain := n.regress(&insideByGrade, odds); line.slope > 0 {
			f.base += line.intercept - odds
			f.slope = line.slope
			f.saved += gain
		}
	}
	return f
}

// countInside sums, by grade, the counts of the links inside the blocks.
func (n *network) countInside(blocks leiden.Partition) (inside [gradeCount]float64) {
	const nodesInARange = 1 << 14 // The ranges are fixed, so the rounding does not depend on the workers.
	g, of := n.byCount, blocks.Of
	sums := make([][gradeCount]float64, 1+g.Nodes()/nodesInARange)
	parallel.Each(n.workers, len(sums), func(i int) {
		sum := &sums[i]
		for v := i * nodesInARange; v < min((i+1)*nodesInARange, g.Nodes()); v++ {
			own := of[v]
			if n.grades == nil && g.Weight == nil {
				count := 0
				for _, u := range g.Neighbors(int32(v)) {
					if of[u] == own {
						count++
					}
				}
				sum[0] += float64(count)
				continue
			}
			for arc := g.Start[v]; arc < g.Start[v+1]; arc++ {
				if of[g.To[arc]] == own {
					sum[n.gradeOf(arc)] += float64(g.WeightOf(arc))
				}
			}
		}
	})
	for i := range sums {
		for grade, count := range &sums[i] {
			inside[grade] += float64(count / 2)
		}
	}
	return inside
}

func (n *network) gradeOf(arc int) uint8 {
	if n.grades == nil {
		return 0
	}
	return n.grades[arc]
}

type line struct{ intercept, slope float64 }

// regress fits the logarithm of the odds that a link lies inside as a line in its strength,
// by Newton's method. It starts from a flat line, and returns the nats that it gains on that.
// The slope pays a penalty of half its square, which keeps it finite.
func (n *network) regress(inside *[gradeCount]float64, odds float64) (best line, gain float64) {
	const mostSteps, closeEnough = 20, 0.01
	best = line{intercept: odds}
	first := n.likelihood(inside, best)
	now := first
	for range mostSteps {
		step := now.newtonStep()
		next := n.likelihood(inside, line{best.intercept + step.intercept, best.slope + step.slope})
		for tries := 0; !(next.value > now.value) && tries < mostSteps; tries++ {
			step = line{float64(step.intercept / 2), float64(step.slope / 2)}
			next = n.likelihood(inside, line{best.intercept + step.intercept, best.slope + step.slope})
		}
		if !(next.value > now.value+closeEnough) {
			break
		}
		best, now = line{best.intercept + step.intercept, best.slope + step.slope}, next
	}
	return best, now.value - first.value
}

// A likelihood is the penalised log-likelihood of a line, with its first and its negated second derivatives.
type likelihood struct {
	value                float64
	byIntercept, bySlope float64
	ii, is, ss           float64
}

func (n *network) likelihood(inside *[gradeCount]float64, at line) likelihood {
	l := likelihood{value: float64(-at.slope * at.slope / 2), bySlope: -at.slope, ss: 1}
	for grade, count := range &n.countOfGrade {
		if count == 0 {
			continue
		}
		z := n.zOfGrade[grade]
		logOdds := at.intercept + float64(at.slope*z)
		rest := elementary.Exp(-math.Abs(logOdds))
		probability := 1 / (1 + rest)
		if logOdds < 0 {
			probability = 1 - probability
		}
		l.value += float64(inside[grade]*logOdds) - float64(count*(max(logOdds, 0)+ln(1+rest)))
		residual := inside[grade] - float64(count*probability)
		variance := float64(count * probability * (1 - probability))
		l.byIntercept += residual
		l.bySlope += float64(residual * z)
		l.ii += variance
		l.is += float64(variance * z)
		l.ss += float64(variance * z * z)
	}
	return l
}

func (l likelihood) newtonStep() line {
	determinant := float64(l.ii*l.ss) - float64(l.is*l.is)
	return line{
		intercept: (float64(l.ss*l.byIntercept) - float64(l.is*l.bySlope)) / determinant,
		slope:     (float64(l.ii*l.bySlope) - float64(l.is*l.byIntercept)) / determinant,
	}
}

// lnFactorial uses Stirling's series, which is off by less than a thousandth from 2 on.
func lnFactorial(count int) float64 {
	if count < 2 {
		return 0
	}
	x := float64(count)
	return float64(x*ln(x)) - x + float64(ln(2*math.Pi*x)/2) + 1/(12*x)
}

func lnChoose(all, some int) float64 {
	return lnFactorial(all) - lnFactorial(some) - lnFactorial(all-some)
}

// inNats returns the graph whose weights are the links' worth under a fit, with the price that goes with them.
// The unit is what a nat comes to in those weights. Where it can, the graph shares the weights of byCount.
func (n *network) inNats(f fit, buffer *[]float32) (g *leiden.Graph, unit float64) {
	if f.slope == 0 {
		return n.byCount, 1 / f.base
	}
	var worth [gradeCount]float32
	for grade, z := range n.zOfGrade {
		worth[grade] = float32(f.base + float64(f.slope*z))
	}
	if *buffer == nil {
		*buffer = make([]float32, len(n.grades))
	}
	weighted := *n.byCount
	weighted.Weight = *buffer
	for arc, grade := range n.grades {
		weighted.Weight[arc] = worth[grade] * n.byCount.WeightOf(arc)
	}
	return &weighted, 1
}
