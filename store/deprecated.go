package store

import (
	"cmp"
	"math"
	"slices"

	"densejob/core"
	"densejob/database"
	"densejob/finding"
)

// Community is one group of a result.
//
// Deprecated: use [finding.Finding].
type Community struct {
	Members    []Member
	Value      float64
	Algorithm  string
	UpperBound *float64 // nil if none was computed; Optimal is then not stored either
	Optimal    bool

	Lift *float64 // nil if none was computed
	// Surprise and Significant are stored if the result is ranked by surprise.
	Surprise    float64
	Significant bool
	Evidence    []Evidence // the strongest first
}

// Evidence is a named hyperedge that holds a community together.
//
// Deprecated: use [finding.Evidence].
type Evidence struct {
	Name, Kind   string
	Weight       float64
	Size, Inside int // its members in all, and those in the community
}

// Member is a node of a community.
//
// Deprecated: use [finding.Finding].
type Member struct {
	Node         database.NodeRef
	Contribution float64 // the value lost if it left
}

// withoutDeprecated returns the result with its deprecated fields turned into the current ones.
func (r Result) withoutDeprecated() Result {
	if r.Score = cmp.Or(r.Score, core.Value); r.BySurprise {
		r.Score = core.Surprise
	}
	r.Findings = slices.Clip(r.Findings)
	for _, c := range r.Communities {
		r.Findings = append(r.Findings, c.finding(r.Score))
	}
	r.Communities, r.BySurprise = nil, false
	return r
}

func (c Community) finding(score core.Score) finding.Finding {
	size := len(c.Members)
	f := finding.Finding{Size: size, Value: c.Value, Density: c.Value / float64(size), Algorithm: c.Algorithm, Lift: math.NaN()}
	if c.Lift != nil {
		f.Lift = *c.Lift
	}
	if score == core.Surprise {
		f.Verdict = &finding.Verdict{Surprise: c.Surprise, Significant: c.Significant}
	}
	if c.UpperBound != nil {
		f.Proof = &finding.Proof{UpperBound: *c.UpperBound, Optimal: c.Optimal}
	}
	for _, m := range c.Members {
		f.Members, f.Refs, f.Contributions = append(f.Members, m.Node.Key), append(f.Refs, m.Node), append(f.Contributions, m.Contribution)
	}
	for _, e := range c.Evidence {
		f.Evidence = append(f.Evidence, finding.Evidence{Name: e.Name, Kind: e.Kind, Weight: e.Weight, Size: e.Size, Inside: e.Inside})
	}
	return f
}
