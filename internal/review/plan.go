package review

import (
	"cmp"
	"slices"

	"densejob/finding"
)

// A Candidate is a group that a run has found.
type Candidate struct {
	Keys   []string
	Listed bool // it is to be published, unless it is dismissed
}

// A Plan says what becomes of the candidates and of the remembered communities.
type Plan struct {
	Verdicts  []Verdict  // one for each candidate
	Standings []Standing // one for each remembered community
	Found     []bool     // of each remembered community, whether this run met it
	// Ended holds the ids of the last run's communities that nothing continues.
	Ended []string
}

// A Verdict places a candidate in time.
type Verdict struct {
	finding.News
	Listed bool
	// Same is the remembered community whose id it keeps, or -1. Parents are all that it continues.
	Same    int
	Parents []int
}

// Plan compares candidates, which are in the order of their ranks, with the memory. A
// partial run has looked only at a part of the data, so nothing ends in it.
func (m *Memory) Plan(candidates []Candidate, partial bool) Plan {
	p := Plan{
		Verdicts: make([]Verdict, len(candidates)), Ended: []string{},
		Standings: make([]Standing, len(m.Groups)), Found: make([]bool, len(m.Groups)),
	}
	shares := make([][]overlap, len(candidates))
	for i, c := range candidates {
		shares[i] = overlaps(m.holding, c.Keys)
		review := m.Rule(c.Keys).Review
		p.Verdicts[i] = Verdict{News: finding.News{Review: review}, Listed: c.Listed && review != finding.Dismissed, Same: -1}
	}
	m.pair(candidates, shares, p.Verdicts)
	unlisted := make([]int, len(m.Groups)) // the members of each that are in unlisted candidates
	continued := make([]bool, len(m.Groups))
	for i, c := range candidates {
		v := &p.Verdicts[i]
		m.compare(c.Keys, shares[i], v)
		for _, parent := range v.Parents {
			continued[parent] = continued[parent] || v.Listed
		}
		for _, o := range shares[i] {
			if !v.Listed && slices.Contains(v.Parents, o.group) {
				unlisted[o.group] += o.shared
			}
		}
		if v.Same >= 0 && v.Listed {
			p.Standings[v.Same], p.Found[v.Same] = Listed, true
		}
	}
	for i, g := range m.Groups {
		switch {
		case p.Found[i]:
		case 2*unlisted[i] > len(g.Members):
			p.Standings[i], p.Found[i] = Waiting, true
		case partial && g.Standing == Listed:
			p.Standings[i] = Waiting
		case partial, g.Standing == Superseded:
			p.Standings[i] = g.Standing
		case continued[i]:
			p.Standings[i] = Superseded
		default:
			if p.Standings[i] = Ended; g.Standing == Listed {
				p.Ended = append(p.Ended, g.ID)
			}
		}
	}
	return p
}

// pair gives candidates the ids of remembered communities, one to one. A pair must share
// more than half of the remembered members. The very same members go first, then a
// candidate that is listed, a community that nothing has superseded, the larger overlap,
// and the better ranks.
func (m *Memory) pair(candidates []Candidate, shares [][]overlap, verdicts []Verdict) {
	type pairing struct {
		overlap
		candidate, doubt int
	}
	var pairings []pairing
	for i, c := range candidates {
		for _, o := range shares[i] {
			if g := m.Groups[o.group]; 2*o.shared > len(g.Members) {
				doubt := 0
				for _, against := range []bool{o.shared < max(len(c.Keys), len(g.Members)), !verdicts[i].Listed, g.Standing == Superseded} {
					if doubt *= 2; against {
						doubt++
					}
				}
				pairings = append(pairings, pairing{o, i, doubt})
			}
		}
	}
	slices.SortFunc(pairings, func(a, b pairing) int {
		return cmp.Or(a.doubt-b.doubt, b.shared-a.shared, a.group-b.group, a.candidate-b.candidate)
	})
	taken := make([]bool, len(m.Groups))
	for _, p := range pairings {
		if v := &verdicts[p.candidate]; v.Same < 0 && !taken[p.group] {
			v.Same, taken[p.group] = p.group, true
		}
	}
}

// compare fills in the rest of a verdict.
func (m *Memory) compare(keys []string, shares []overlap, v *Verdict) {
	before := Remembered{}
	if v.Change = finding.New; v.Same >= 0 {
		before, v.Parents, v.Change = m.Groups[v.Same], []int{v.Same}, finding.Same
	}
	v.Joined, v.Left = without(keys, before.Members), without(before.Members, keys)
	if v.Same >= 0 && len(v.Joined)+len(v.Left) > 0 {
		v.Change = finding.Changed
	}
	for _, o := range shares {
		// Groups that may overlap share members every night, so an unchanged one has no other parent.
		g := m.Groups[o.group]
		if o.group != v.Same && (v.Change != finding.Same || before.Standing == Superseded) && g.Standing != Superseded &&
			isRealShare(o.shared, len(keys), len(g.Members)) {
			v.Parents = append(v.Parents, o.group)
		}
	}
	v.Continues = []string{}
	for _, parent := range v.Parents {
		v.Continues = append(v.Continues, m.Groups[parent].ID)
	}
	v.Unseen = v.Listed && (v.Change == finding.New || v.Review == finding.Reopened && before.Review != finding.Reopened)
}
