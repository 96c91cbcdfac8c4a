package measure

import (
	"math"

	"densejob/finding"
)

// List holds the measures in the order of the table's columns.
var List = []Measure{
	{Name: "size", Property: "size", Title: "Size", Of: func(f finding.Finding) Value { return Count(f.Size) }},
	{
		Name: "risk", Property: "risk", Title: "Risk",
		Legend: "Risk says how much likelier than an average node the other members are to be cases; it is no probability.",
		Of: ofSuspicion(func(s finding.Suspicion) Value {
			if s.Unrated {
				return nil
			}
			return Number(s.Risk)
		}),
	},
	{
		Name: "known", Property: "known", Title: "Known", Legend: "Known counts the members that are known cases.",
		Of: ofSuspicion(func(s finding.Suspicion) Value { return Count(s.Known) }),
	},
	{
		Name: "surprise", Property: "surprise", Title: "Surprise", Legend: "Surprise says how far a community exceeds chance.",
		Of: ofVerdict(func(v finding.Verdict) Value { return Number(v.Surprise) }),
	},
	{
		Name: "significant", Property: "significant", Title: "Significant",
		Legend: "A community is significant if chance is very unlikely to give one like it anywhere in the input.",
		Of:     ofVerdict(func(v finding.Verdict) Value { return Flag(v.Significant) }),
	},
	{Name: "at_limit", Property: "atLimit", Of: ofVerdict(func(v finding.Verdict) Value { return Flag(v.AtLimit) })},
	{
		Name: "core_size", Property: "coreSize", Title: "Core", Legend: "The core is the members that hold it together; the others are merely attached.",
		Of: ofVerdict(func(v finding.Verdict) Value {
			if v.Core == nil {
				return nil
			}
			return Count(len(v.Core))
		}),
	},
	{Name: "value", Property: "value", Title: "Value", Of: func(f finding.Finding) Value { return Number(f.Value) }, Only: byValue},
	{
		Name: "density", Property: "density", Title: "Density", Legend: "Density is value per member.",
		Of: func(f finding.Finding) Value { return Number(f.Density) }, Only: byValue,
	},
	{
		Name: "upper_bound", Property: "upperBound", Title: "Bound", Legend: "No set under the same constraints can exceed the bound.",
		Of: ofProof(func(p finding.Proof) Value { return Number(p.UpperBound) }),
	},
	{
		Name: "gap", Title: "Gap", Legend: "The gap says how far the value is below the bound; optimal means that no other set is better.",
		Of: ofProof(func(p finding.Proof) Value { return gap(p) }),
	},
	{Name: "optimal", Property: "optimal", Of: ofProof(func(p finding.Proof) Value { return Flag(p.Optimal) })},
	{
		Name: "lift", Property: "lift", Title: "Lift", Legend: "Lift is the weight inside, as a multiple of what chance would put there. Any small, isolated group has a high lift, even one that is mere chance.",
		Of: func(f finding.Finding) Value { return ifComputed(f.Lift) },
	},
	{Name: "shared_by", Property: "sharedBy", Of: ofSharing(func(s finding.Sharing) Value { return Count(s.SharedBy) })},
	{Name: "shared_by_all", Property: "sharedByAll", Of: ofSharing(func(s finding.Sharing) Value { return Count(s.SharedByAll) })},
	{Name: "algorithm", Property: "algorithm", Of: func(f finding.Finding) Value { return Text(f.Algorithm) }},
	{Name: "change", Property: "change", Of: ofNews(func(n finding.News) Value { return Text(n.Change) })},
	{Name: "review", Property: "review", Of: ofNews(func(n finding.News) Value { return ifSaid(string(n.Review)) })},
}

func ofSharing(of func(finding.Sharing) Value) func(finding.Finding) Value {
	return func(f finding.Finding) Value {
		if f.Sharing == nil {
			return nil
		}
		return of(*f.Sharing)
	}
}

func byValue(f finding.Finding) bool { return f.Verdict == nil }

// ifComputed returns nil for NaN, which stands for a number that was not computed.
func ifComputed(x float64) Value {
	if math.IsNaN(x) {
		return nil
	}
	return Number(x)
}

func ifSaid(text string) Value {
	if text == "" {
		return nil
	}
	return Text(text)
}

var (
	ofSuspicion = ofPart(func(f finding.Finding) *finding.Suspicion { return f.Suspicion })
	ofNews      = ofPart(func(f finding.Finding) *finding.News { return f.News })
	ofVerdict   = ofPart(func(f finding.Finding) *finding.Verdict { return f.Verdict })
	ofProof     = ofPart(func(f finding.Finding) *finding.Proof { return f.Proof })
)

// ofPart makes measures that apply only to the findings that have a certain part.
func ofPart[Part any](part func(finding.Finding) *Part) func(func(Part) Value) func(finding.Finding) Value {
	return func(value func(Part) Value) func(finding.Finding) Value {
		return func(f finding.Finding) Value {
			if p := part(f); p != nil {
				return value(*p)
			}
			return nil
		}
	}
}
