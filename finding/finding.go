// Package finding describes a community as people read it: with keys in place of
// node numbers, with its measures, and with the evidence that holds it together.
//
// A [Finding] is made once, after the solve. The table, JSON, CSV, the HTML report
// and package store all take it as it is. Its JSON form is that of the command's
// output, which docs/output.md describes.
package finding

import (
	"time"

	"densejob/core"
	"densejob/database"
	"densejob/hypergraph"
	"densejob/loader"
)

// Finding is one ranked community. An embedded pointer is nil, and its fields are
// left out of the JSON, if the run did not compute them.
type Finding struct {
	Partition *string `json:"partition,omitempty"`
	Rank      int     `json:"rank"`
	// ID is the id that package store gives it. Describe leaves it empty.
	ID        string  `json:"id"`
	Size      int     `json:"size"`
	Value     float64 `json:"value"`
	Density   float64 `json:"density"`
	Algorithm string  `json:"algorithm"`
	Lift      float64 `json:"lift"`
	// DisplayName is a caption for people to read. [Finding.MostCentral] proposes the members to name in it.
	DisplayName string `json:"display_name,omitempty"`
	// Ancestors holds the ids of the coarser communities that hold it, the nearest
	// first. It is nil unless the run gives every node a community.
	Ancestors []string `json:"ancestors,omitzero"`
	// PendingSince says since when it has waited for a decision. It is zero if it does not wait.
	PendingSince time.Time `json:"pending_since,omitzero"`
	*Verdict
	*Proof
	*Suspicion
	*News

	// Members holds the nodes' keys. The lists below follow its order.
	Members       []string  `json:"members"`
	Contributions []float64 `json:"contributions,omitempty"`
	// Shared is the weight that each member shares with the others.
	Shared []float64 `json:"-"`
	// Degrees counts each member's hyperedges in the whole input.
	Degrees []int `json:"-"`
	// Closure is the part of the members' weight that they share with each other.
	Closure float64 `json:"-"`
	// Names holds display names, if the caller has read them.
	Names []string          `json:"names,omitempty"`
	Nodes []hypergraph.Node `json:"-"`
	// Refs is what package store needs to find the members again. See [Locate].
	Refs []database.NodeRef `json:"-"`

	// Cases and Cleared hold the keys of the members that are known cases, and of
	// those that analysts have cleared.
	Cases   []string `json:"cases,omitempty"`
	Cleared []string `json:"cleared,omitempty"`

	// Named holds the keys of the nodes whose names are in the display name or the reasons.
	Named []string `json:"-"`

	*Sharing
	// Evidence lists the named hyperedges that hold it together most, the strongest first.
	Evidence []Evidence `json:"evidence,omitempty"`
	// Links holds every hyperedge with two or more members inside.
	Links []Link `json:"-"`
}

// Verdict says how far a community exceeds chance. It is set under the score surprise.
type Verdict struct {
	Surprise    float64 `json:"surprise"`
	Significant bool    `json:"significant"`
	// AtLimit says that k cut the community short.
	AtLimit bool `json:"at_limit"`
	// Core holds the keys of the members that hold it together. The others are merely attached.
	// It is nil where every node has a community.
	Core []string `json:"core,omitzero"`
}

// Proof says how far from the best possible value a community can be.
type Proof struct {
	UpperBound float64 `json:"upper_bound"`
	Gap        float64 `json:"gap"` // a fraction of UpperBound
	Optimal    bool    `json:"optimal"`
}

// Describe returns the findings for communities that [core.Solve] found in a graph
// under the given score, ranked in the order given.
func Describe(g *loader.Graph, score core.Score, communities []core.Community) []Finding {
	findings := make([]Finding, len(communities))
	for i, c := range communities {
		findings[i] = describe(g, score, c)
		findings[i].Rank = i + 1
	}
	return findings
}

func describe(g *loader.Graph, score core.Score, c core.Community) Finding {
	f := Finding{
		Size: len(c.Members), Value: c.Value, Density: c.Value / float64(len(c.Members)), Algorithm: string(c.Algorithm), Lift: c.Lift,
		Members: keys(g, c.Members), Contributions: c.Contributions, Nodes: c.Members, Links: linksIn(g.Index, c.Members),
	}
	f.Shared = sharedWeights(f.Links, f.Size)
	f.Sharing = f.sharing(g.Index)
	var shared, all float64
	for m, v := range c.Members {
		f.Degrees = append(f.Degrees, len(g.Index.Incident(v)))
		shared += f.Shared[m]
		for _, e := range g.Index.Incident(v) {
			all += g.Index.Weight(e)
		}
	}
	if all > 0 {
		f.Closure = shared / all
	}
	if score == core.Surprise {
		f.Verdict = &Verdict{Surprise: c.Surprise, Significant: c.Significant, AtLimit: c.AtLimit, Core: keys(g, c.Core)}
	}
	if c.Bounded {
		f.Proof = &Proof{UpperBound: c.UpperBound, Optimal: c.Optimal}
		if !c.Optimal {
			f.Gap = 1 - c.Value/c.UpperBound
		}
	}
	return f
}

func keys(g *loader.Graph, nodes []hypergraph.Node) []string {
	keys := make([]string, len(nodes))
	for i, v := range nodes {
		keys[i] = g.Key(v)
	}
	return keys
}

// Locate sets the Refs of findings in a graph from Neo4j, so that they can be published.
func Locate(g *loader.Neo4jGraph, findings []Finding) {
	for i, f := range findings {
		findings[i].Refs = make([]database.NodeRef, len(f.Nodes))
		for m, v := range f.Nodes {
			findings[i].Refs[m] = g.Ref(v)
		}
	}
}
