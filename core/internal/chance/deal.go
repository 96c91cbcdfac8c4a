package chance

import (
	"math"
	"math/bits"

	"densejob/internal/links"
)

// A deal is the hyperedges that one count looks at, and all pins that chance deals out.
type deal struct {
	classes []class
	pins    float64
}

// A class stands for hyperedges of about one size and weight. Its fields are
// rounded in the direction that makes chance look stronger.
type class struct {
	size       int     // at least that of each hyperedge
	pairWeight float64 // at least what one pair of each counts for
	count      float64
}

// A sizeCount counts hyperedges by size: each of the small sizes, and then in eight
// classes for each doubling.
type sizeCount [exactSizes + 8*28]float64

const exactSizes = 16

func (c *sizeCount) add(size int, count float64) {
	shift := max(0, bits.Len(uint(size))-4)
	c[8*shift+size>>shift] += float64(count) // the caller's product must not fuse with the sum
}

// appendClasses appends the counted hyperedges, with the given weight for each link.
func (c *sizeCount) appendClasses(classes []class, weight float64) []class {
	for i, count := range c {
		if shift := max(0, i/8-1); count > 0 && weight > 0 {
			least := (i - 8*shift) << shift
			classes = append(classes, class{least + 1<<shift - 1, weight * links.Inside(2, least), count})
		}
	}
	return classes
}

// An outcome is what a set of n nodes was dealt.
type outcome struct {
	n            int
	pins, inside float64
}

// rarity returns −ln of a bound on the probability that a given set with so many pins
// holds at least that much inside. It stops as soon as that exceeds needed.
//
// Deal each pin to the set independently, with the set's share p of the pins. Given that
// the set then has its v pins, that is the configuration model. For its weight inside X,
// its pins V, any θ ≥ 0 and any λ, Markov's inequality gives
//
//	P(X ≥ x | V = v) ≤ E[exp(θ(X−x) + λ(V−v))] · Q(V = v) / P(V = v),
//
// where Q weighs each deal by that exponential. The expectation is a product over the
// hyperedges, and its logarithm is convex, so Newton's method finds the best θ and λ.
// P(V = v) is at least 1/√(8v(1−p)), and Q(V = v) at most √(2/π) / √(¼ + spread)
// (Mattner and Roos, 2007, Corollary 1.6).
func (d deal) rarity(o outcome, needed float64) float64 {
	p := o.pins / d.pins
	var expected, pairWeights, pairs float64
	for _, c := range d.classes {
		n := float64(c.count * float64(c.size) * float64(c.size-1) / 2)
		pairs, pairWeights = pairs+n, pairWeights+float64(n*c.pairWeight)
	}
	if expected = float64(pairWeights * p * p); p >= 1 || o.inside <= expected {
		return 0
	}
	bound := func(t tilt) float64 {
		return t.value - float64(ln(max(1, 8*o.pins*(1-p))*min(1, 2/math.Pi/(0.25+t.spread)))/2)
	}
	at := d.tilted(o, 0, 0)
	for range mostSteps {
		step := at.newtonStep()
		promised := float64(step[0]*at.slope[0]) + float64(step[1]*at.slope[1])
		if bound(at) > needed || !(promised > 1e-3) {
			break
		}
		// Far from the best tilt the curvature grows exponentially, so a full step overshoots.
		length := min(1, longestStep/max(math.Abs(step[0])*pairWeights/pairs, math.Abs(step[1])))
		next := at
		for ; length > 1e-6 && !(next.value > at.value); length /= 3 {
			next = d.tilted(o, max(0, at.theta+float64(length*step[0])), at.lambda+float64(length*step[1]))
		}
		if !(next.value > at.value) {
			break
		}
		at = next
	}
	return max(0, bound(at))
}

const mostSteps, longestStep = 60, 2

// A tilt is −ln E[exp(θ(X−x) + λ(V−v))], with its derivatives by θ and λ.
type tilt struct {
	theta, lambda, value float64
	slope                [2]float64
	xx, xv, vv           float64 // the covariances of X and V under the tilt
	// spread sums, over the hyperedges, the lesser of the chances of no pin and of one pin in the set.
	spread float64
}

func (t tilt) newtonStep() [2]float64 {
	xx, vv := float64(t.xx*(1+1e-9)), float64(max(t.vv, t.xv*t.xv/t.xx)*(1+1e-9))
	determinant := float64(xx*vv) - float64(t.xv*t.xv)
	return [2]float64{
		(float64(vv*t.slope[0]) - float64(t.xv*t.slope[1])) / determinant,
		(float64(xx*t.slope[1]) - float64(t.xv*t.slope[0])) / determinant,
	}
}

// tilted evaluates the bound. Under λ alone each pin falls to the set with probability q.
// A class then adds what θ changes, which is more for a hyperedge that is rounded up.
func (d deal) tilted(o outcome, theta, lambda float64) tilt {
	p := o.pins / d.pins
	odds := float64(p / (1 - p) * exp(lambda))
	q, perPin := odds/(1+odds), ln(1+odds)
	t := tilt{theta: theta, lambda: lambda, slope: [2]float64{o.inside, o.pins - float64(d.pins*q)}, vv: float64(d.pins * q * (1 - q))}
	t.value = float64(theta*o.inside) + float64(lambda*o.pins) - float64(d.pins*(perPin+ln(1-p)))
	uncounted := d.pins
	for _, c := range d.classes {
		m, size := c.moments(theta, odds, o.n), float64(c.size)
		if uncounted -= float64(c.count * size); c.size < exactSizes {
			t.spread += float64(c.count * min(1, size*odds) * exp(-m.logSum))
		}
		t.value -= float64(c.count * (m.logSum - float64(size*perPin)))
		t.slope[0] -= float64(c.count * m.x)
		t.slope[1] -= float64(c.count * (m.v - float64(size*q)))
		t.xx += float64(c.count * (m.xx - float64(m.x*m.x)))
		t.xv += float64(c.count * (m.xv - float64(m.x*m.v)))
		t.vv += float64(c.count * (m.vv - float64(m.v*m.v) - float64(size*q*(1-q))))
	}
	t.spread += float64(max(0, uncounted) * min(q, 1-q))
	return t
}

// moments holds the logarithm of a sum over the number v of a hyperedge's pins in the
// set, and the means under its terms of v, of the weight inside x, and of their products.
type moments struct{ logSum, x, v, xx, xv, vv float64 }

// moments sums C(size, v)·odds^v·exp(θ·x). Of more than n pins, n count.
func (c class) moments(theta, odds float64, n int) (m moments) {
	const rescale, negligibleTerm = 1e100, 1e-18
	last := float64(min(c.size, n))
	pairTilt, mostTilt := exp(theta*c.pairWeight), exp(theta*c.pairWeight*last*(last-1)/2)
	if mostTilt > rescale*rescale {
		return moments{logSum: math.Inf(1)}
	}
	// plain is the term without θ, tilt the factor of θ, and rise what the next pin adds to it.
	sum, plain, tilt, rise, x := 1.0, 1.0, 1.0, 1.0, 0.0
	for v := 1.0; v <= float64(c.size); v++ {
		ratio := odds * (float64(c.size) - v + 1) / v
		if plain *= ratio; v <= last {
			tilt, rise, x = tilt*rise, rise*pairTilt, x+float64(c.pairWeight*(v-1))
		}
		if ratio < 0.5 && plain*mostTilt < negligibleTerm*sum {
			break
		}
		term := float64(plain * tilt)
		sum, m.x, m.v = sum+term, m.x+float64(term*x), m.v+float64(term*v)
		m.xx, m.xv, m.vv = m.xx+float64(term*x*x), m.xv+float64(term*x*v), m.vv+float64(term*v*v)
		if sum > rescale {
			m, sum, plain = m.over(sum), 1, plain/sum
		}
	}
	return m.over(sum)
}

func (m moments) over(sum float64) moments {
	return moments{m.logSum + ln(sum), m.x / sum, m.v / sum, m.xx / sum, m.xv / sum, m.vv / sum}
}
