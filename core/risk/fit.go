package risk

import (
	"math"

	"densejob/core/internal/elementary"
)

// penalty draws the weights toward their priors. It takes about that many cases to
// move them half of the way to what the cases say.
const penalty = 15

func priorWeights() (weights vector) {
	for i, f := range &features {
		weights[i] = f.prior
	}
	return weights
}

// tempered draws fitted weights further toward their priors if the cases are few. A handful of cases
// can share an extreme feature by accident, such as a single link, and that outweighs the penalty.
func tempered(weights vector, witnesses int) vector {
	cases := float64(witnesses)
	trust := cases * cases / (float64(cases*cases) + penalty*penalty/3)
	for i, f := range &features {
		weights[i] = f.prior + float64(trust*(weights[i]-f.prior))
	}
	return weights
}

// An example is a node as a fit sees it.
type example struct {
	features                vector
	offset, outcome, weight float64 // The outcome is 1 for a case.
}

// examples describes the sampled nodes outside some folds. None sees the cases of those folds, or of its own.
//
// Analysts review the top of the list, so a harmless node is near the cases because of how it
// was chosen. It must not teach that nearness is harmless, so it is taken to be as near as the average unknown node.
func (p *population) examples(sample []sampled, left foldSet) []example {
	examples := make([]example, 0, len(sample))
	var sums vector
	var unknowns float64
	var cleared []int
	for _, s := range sample {
		v := s.node
		if left.and(p.fold[v]) == left {
			continue
		}
		x := p.featuresOf(v, left.and(p.fold[v]))
		switch p.label[v] { //nolint:exhaustive // Cases need nothing more, and excluded nodes are not sampled.
		case harmless:
			cleared = append(cleared, len(examples))
		case unknown:
			unknowns++
			for i := range x {
				sums[i] += x[i]
			}
		}
		examples = append(examples, example{x, p.classOdds[p.class(v)], p.countAsCase(v), s.weight})
	}
	for _, at := range cleared {
		for i := range features {
			if features[i].fromCases != nil {
				examples[at].features[i] = sums[i] / max(unknowns, 1)
			}
		}
	}
	return examples
}

// withIntercept sets the intercept at which the weights expect about as many cases as there are.
func (p *population) withIntercept(weights vector, examples []example) vector {
	cases, expected := 0.5, 0.5
	for _, x := range examples {
		cases += float64(x.weight * x.outcome)
		expected += float64(x.weight * elementary.Exp(x.offset+dot(weights, x.features)))
	}
	weights[intercept] += elementary.Ln(cases / expected)
	return weights
}

// fit returns the weights of a ridge logistic regression of the cases against all other
// nodes, by Newton's method. No weight moves by more than 1 in a step.
func (p *population) fit(sample []sampled, left foldSet) vector {
	const mostSteps, closeEnough = 30, 1e-3
	examples, prior := p.examples(sample, left), priorWeights()
	weights := p.withIntercept(prior, examples)
	for range mostSteps {
		var slope vector
		var curvature [len(slope)]vector
		for i := range intercept {
			slope[i], curvature[i][i] = float64(penalty*(prior[i]-weights[i])), penalty
		}
		curvature[intercept][intercept] = closeEnough
		for _, x := range examples {
			q := probability(x.offset + dot(weights, x.features))
			for i, feature := range &x.features {
				slope[i] += float64(x.weight * (x.outcome - q) * feature)
				bend := float64(x.weight * q * (1 - q) * feature)
				for j := i; j < len(slope); j++ {
					curvature[i][j] += float64(bend * x.features[j])
				}
			}
		}
		step, longest := solveSymmetric(&curvature, slope), 0.0
		for _, change := range step {
			longest = max(longest, math.Abs(change))
		}
		for i := range weights {
			weights[i] += step[i] / max(1, longest)
		}
		if longest < closeEnough {
			break
		}
	}
	return weights
}

// solveSymmetric solves a·x = b for a positive definite a, of which it reads and
// overwrites the upper triangle. Gonum's solver would round differently on some processors.
func solveSymmetric(a *[intercept + 1]vector, b vector) vector {
	for i := range b {
		for j := i + 1; j < len(b); j++ {
			factor := a[i][j] / a[i][i]
			for k := j; k < len(b); k++ {
				a[j][k] -= float64(factor * a[i][k])
			}
			b[j] -= float64(factor * b[i])
		}
	}
	for i := len(b) - 1; i >= 0; i-- {
		for k := i + 1; k < len(b); k++ {
			b[i] -= float64(a[i][k] * b[k])
		}
		b[i] /= a[i][i]
	}
	return b
}
