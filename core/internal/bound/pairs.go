package bound

import (
	"math"
	"slices"

	"densejob/core/internal/instance"
	"densejob/core/internal/model"
)

// A graph may have sparePins more than its instance, which keeps it within the predicted
// memory. Making it may take visitsPerPin for each.
const sparePins, visitsPerPin = 1 << 17, 32

// pairRoom returns how many pins a relaxation by pairs may have. It is 0 unless there
// are groups, each pays a fixed amount for every pair of its members, and their pairs
// are few enough to visit.
func pairRoom(in *instance.Instance) int {
	const tolerance = 0x1p-45 // a small part of the least Precision.Slack
	room, visits := in.Pins()+sparePins, 0
	for i := range in.Groups {
		g := &in.Groups[i]
		for j := int32(3); j <= min(g.Size(), int32(in.K)); j++ {
			if pay := in.Pay(g, j); math.Abs(pay-float64(in.Pay(g, 2)*float64(j)*float64(j-1)/2)) > tolerance*pay {
				return 0
			}
		}
		if g.Weight > 0 {
			visits += int(g.Size()) * int(g.Size())
		}
	}
	if visits == 0 || visits > visitsPerPin*room {
		return 0
	}
	return room
}

// addPairs adds the weighted graph that the instance equals, whose loads can be capped
// where those of curves cannot. It takes the nodes from the heaviest down, each with its
// pairs to heavier ones. Once those would exceed the room, a node's base is charged the
// k−1 largest of them instead. It returns the largest base that was so charged.
func (r *relaxation) addPairs(in *instance.Instance, room int) (charged float64) {
	degrees := slices.Clone(in.Base)
	for v := range int32(in.Nodes()) {
		_, weights := in.Arcs(v)
		for _, weight := range weights {
			degrees[v] += weight
		}
		for _, i := range in.Incident(v) {
			degrees[v] += float64(in.Pay(&in.Groups[i], 2) * float64(in.Groups[i].Size()-1))
		}
	}
	sums, heavier := make([]float64, in.Nodes()), model.NewMarks(in.Nodes())
	var partners []int32
	var weights []float64
	add := func(u int32, weight float64) {
		if heavier.Has(u) && weight > 0 {
			if sums[u] == 0 {
				partners = append(partners, u)
			}
			sums[u] += weight
		}
	}
	for _, v := range instance.Descending(degrees) {
		partners, weights = partners[:0], weights[:0]
		to, arcWeights := in.Arcs(v)
		for a, u := range to {
			add(u, arcWeights[a])
		}
		for _, i := range in.Incident(v) {
			if g := &in.Groups[i]; g.Weight > 0 {
				for _, u := range in.Members(g) {
					add(u, in.Pay(g, 2))
				}
			}
		}
		heavier.Add(v)
		room -= 2 * len(partners)
		for _, u := range partners {
			if weights = append(weights, sums[u]); room >= 0 {
				r.addTerm(sums[u], allOrNothing, u, v)
			}
			sums[u] = 0
		}
		if room < 0 {
			r.base[v] += largestPositive(weights, in.K-1)
			charged = max(charged, r.base[v])
		}
	}
	return charged
}
