package cluster

import (
	"math"
	"slices"

	"densejob/core/internal/elementary"
	"densejob/core/internal/leiden"
	"densejob/hypergraph"
	"densejob/internal/parallel"
)

// A network is the input as the model sees it: links between two nodes. Each link has a
// count of up to 1, which is the evidence that it exists, and a strength, whose mean is 1.
type network struct {
	// byCount weighs each link by its count, and byWeight by its count times its strength.
	// They share their arcs. The volumes of each are its own weighted degrees.
	byCount, byWeight *leiden.Graph
	// grades holds the grade of each arc's strength. It is nil if all strengths are equal.
	grades []uint8
	// countOfGrade sums the counts by grade. zOfGrade is each grade's mean strength, in standard deviations from the mean.
	countOfGrade, zOfGrade [gradeCount]float64

	linkedNodes int
	count       float64 // of all links
	workers     int
}

const gradeCount = 64

// heaviest is how many typical weights one weight can count for. It is reached at 55 times the typical weight.
const heaviest = 5

// temper grows like its argument up to 1, and logarithmically above. So one huge payment does not outweigh a whole group.
func temper(ratio float64) float64 {
	if ratio <= 1 {
		return ratio
	}
	return min(heaviest, 1+elementary.Ln(ratio))
}

func newNetwork(h *hypergraph.Index, absent []bool, workers int) *network {
	n := &network{workers: workers}
	pairing := leiden.Pairing{Absent: absent, Workers: workers}
	tempered := temperedWeights(h, workers)
	if h.Rank() > 2 {
		n.pairHyperedges(h, pairing, tempered)
	} else {
		if tempered != nil {
			pairing.Weight = func(e hypergraph.Edge) float32 { return tempered[e] }
		}
		n.byWeight = leiden.Pairs(h, pairing)
		n.byCount = &leiden.Graph{Start: n.byWeight.Start, To: n.byWeight.To}
	}
	n.measure()
	return n
}

// measure sets all that follows from the arcs.
func (n *network) measure() {
	n.byCount.Volume = n.byCount.Strengths()
	for _, degree := range n.byCount.Volume {
		n.count += float64(degree / 2)
		if degree > 0 {
			n.linkedNodes++
		}
	}
	n.gradeStrengths()
	n.byWeight.Volume = n.byWeight.Strengths()
}

// temperedWeights tempers each weight's ratio to the geometric mean of all, so that their unit
// does not matter. It returns nil if all weights are 1.
func temperedWeights(h *hypergraph.Index, workers int) []float32 {
	if !h.Weighted() {
		return nil
	}
	weights := make([]float32, h.Edges())
	parallel.Ranges(workers, len(weights), func(from, to int) { // They begin as the logarithms.
		for e := from; e < to; e++ {
			if w := h.Weight(hypergraph.Edge(e)); w > 0 && w != 1 {
				weights[e] = float32(elementary.Ln(w))
			}
		}
	})
	var sum, positive float64
	for e, logarithm := range weights {
		if h.Weight(hypergraph.Edge(e)) > 0 {
			sum += float64(logarithm)
			positive++
		}
	}
	logTypical := sum / max(positive, 1)
	typical := elementary.Exp(logTypical)
	const lightest = 1e-6 // A float32 must still tell it from no weight.
	for e, logarithm := range weights {
		switch w := h.Weight(hypergraph.Edge(e)); {
		case w > typical:
			weights[e] = float32(min(heaviest, 1+float64(logarithm)-logTypical))
		case w > 0:
			weights[e] = float32(max(w/typical, lightest))
		}
	}
	return weights
}

// pairHyperedges links the members of each hyperedge. Its pairs are more evidence than one
// edge, but less than as many separate edges, so each link of a hyperedge with s members counts
// 1/√(s−1). Two nodes that share several hyperedges are one link, and what exceeds a count of 1 adds to its strength.
func (n *network) pairHyperedges(h *hypergraph.Index, pairing leiden.Pairing, tempered []float32) {
	counts := make([]float32, h.Edges())
	for e := range counts {
		if size := len(h.Members(hypergraph.Edge(e))); tempered == nil || tempered[e] > 0 {
			counts[e] = float32(1 / math.Sqrt(float64(size-1)))
		}
	}
	pairing.Weight = func(e hypergraph.Edge) float32 { return counts[e] }
	n.byCount = leiden.Pairs(h, pairing)
	n.byWeight = &leiden.Graph{Start: n.byCount.Start, To: n.byCount.To}
	if tempered == nil {
		n.byWeight.Weight = slices.Clone(n.byCount.Weight)
	} else {
		pairing.Weight = func(e hypergraph.Edge) float32 { return counts[e] * tempered[e] }
		n.byWeight.Weight = leiden.Pairs(h, pairing).Weight
	}
	for arc, count := range n.byCount.Weight {
		if count > 1 {
			n.byCount.Weight[arc] = 1
			n.byWeight.Weight[arc] = float32(temper(float64(n.byWeight.Weight[arc])))
		}
	}
}

// gradeStrengths scales the strengths to a mean of 1, and sorts them into grades of equal width.
func (n *network) gradeStrengths() {
	weights := n.byWeight.Weight
	total, weakest, strongest := 0.0, float32(math.Inf(1)), float32(0)
	for arc, weight := range weights {
		total += float64(float64(weight) / 2)
		strength := weight / n.byCount.WeightOf(arc)
		if strength < weakest {
			weakest = strength
		}
		if strength > strongest {
			strongest = strength
		}
	}
	const alike = 1.001
	if strongest <= alike*weakest {
		n.byWeight.Weight = n.byCount.Weight
		return
	}
	n.grades = make([]uint8, len(weights))
	scale, gradesPerUnit := float32(n.count/total), (gradeCount-1)/(strongest-weakest)
	var weightOfGrade [gradeCount]float64
	for arc, weight := range weights {
		count := n.byCount.WeightOf(arc)
		grade := uint8((weight/count - weakest) * gradesPerUnit)
		n.grades[arc] = grade
		weights[arc] = weight * scale
		n.countOfGrade[grade] += float64(float64(count) / 2)
		weightOfGrade[grade] += float64(float64(weights[arc]) / 2)
	}
	variance := 0.0
	for grade, count := range n.countOfGrade {
		if count > 0 {
			deviation := weightOfGrade[grade]/count - 1
			n.zOfGrade[grade] = deviation
			variance += count * deviation * deviation / n.count
		}
	}
	for grade := range n.zOfGrade {
		n.zOfGrade[grade] /= math.Sqrt(variance)
	}
}
