package bysurprise

import (
	"slices"

	"densejob/core/internal/model"
	"densejob/core/internal/seed"
	"densejob/internal/links"
)

// nearlyAMember is the share of an average member's weight inside a part that a node of another
// part needs to belong to both. A climb asks as much of a node that joins.
const nearlyAMember = 0.75

// withSharedMembers adds to each part of a set the members of other parts that belong to it as
// well, as far as communities may overlap. Without that, two groups with members in common lose
// those members' links in a split, and so pass for one.
func (r *solver) withSharedMembers(whole []model.Node, parts []seed.Cluster) []seed.Cluster {
	if r.Problem.MaxOverlap == 0 {
		return parts
	}
	partOf := slices.Repeat([]int{-1}, len(whole))
	for i, part := range parts {
		for _, v := range part.Members {
			position, _ := slices.BinarySearch(whole, v)
			partOf[position] = i
		}
	}
	toward := r.weightsToward(whole, partOf, len(parts))
	extended := slices.Clone(parts)
	for i, part := range parts {
		least := nearlyAMember * 2 * part.Inside / float64(part.Size)
		var guests []int
		for m := range whole {
			if partOf[m] != i && toward[[2]int{m, i}] >= least {
				guests = append(guests, m)
			}
		}
		// A part that much of the rest belongs to is no group of its own, but a piece of one.
		if 3*len(guests) > len(whole)-part.Size || float64(len(guests)) > r.Problem.MaxOverlap*float64(part.Size+len(guests)) {
			continue
		}
		members := slices.Clone(part.Members)
		for _, m := range guests {
			members = append(members, whole[m])
		}
		slices.Sort(members)
		extended[i].Members, extended[i].Size = members, len(members)
	}
	return extended
}

// weightsToward returns the weight from a member, by its position in the set, toward each part.
func (r *solver) weightsToward(set []model.Node, partOf []int, parts int) map[[2]int]float64 {
	h, toward := r.score.Links, map[[2]int]float64{}
	inPart := make([]float64, parts)
	var met []int
	for e, pins := range links.Touched(h, set) {
		for _, pin := range pins {
			if part := partOf[pin.Member()]; part >= 0 && len(pins) > 1 {
				if inPart[part] == 0 {
					met = append(met, part)
				}
				inPart[part]++
			}
		}
		for _, part := range met {
			for _, pin := range pins {
				toward[[2]int{pin.Member(), part}] += float64(inPart[part] * h.Weight(e) * links.PairShare(2, len(h.Members(e))))
			}
			inPart[part] = 0
		}
		met = met[:0]
	}
	return toward
}
