// Package ranking holds what every score needs to list one community after another:
// the settings, the budget of each rank, the constraints that tighten as communities
// are taken, and the final check. A package above it for each score finds the sets.
//
// A community's rank is its place in the list, from 1.
package ranking

import (
	"context"
	"fmt"
	"slices"

	"densejob/connectivity"
	"densejob/core/internal/model"
	"densejob/core/internal/paper"
	"densejob/core/internal/steiner"
)

const (
	// Best is the algorithm that follows the paper's with search and proof.
	Best paper.Algorithm = "best"
	// Start names the source of a community that came from Settings.Starts.
	Start paper.Algorithm = "start"
)

// Settings says how to solve a problem. The fields mean what they do in core.Options.
type Settings struct {
	Top       int
	Algorithm paper.Algorithm
	Trim      bool
	Budget    Budget
	Seed      uint64
	Workers   int
	ShareTime bool // divide the time up to the context's deadline among the ranks
	Progress  func(found int)

	SignificantOnly, Brief bool
	Background             int            // see chance.Background
	Starts                 [][]model.Node // each ascending and distinct
	Exempt                 func(members []model.Node) bool
}

// Community is described at core.Community.
type Community struct {
	Members []model.Node
	model.Recount
	Algorithm paper.Algorithm
	Exempt    bool

	// The score value sets these.
	UpperBound float64
	Optimal    bool
	DenserPart int

	// The score surprise sets these.
	Surprise    float64
	Significant bool
	Core        []model.Node
	AtLimit     bool
}

// Result is described at core.Result.
type Result struct {
	Communities, Beyond    []Community
	More, RequiredApart    bool
	LargerK                int
	CutShort, RatioApplies bool
	Joining                steiner.Tree // of the required nodes, once a set that holds them was sought
}

// A Ranker keeps the books while a score finds one community after another.
type Ranker struct {
	Settings
	Result
	// Problem is the Ranker's own copy. It tightens as each community is taken.
	Problem *model.Problem

	Walker *connectivity.Walker

	Exempted int // how many of the communities are exempt
}

// New returns a Ranker that has taken nothing. It does not change p.
func New(p *model.Problem, s Settings) *Ranker {
	return &Ranker{Settings: s, Problem: p.OnFreshNodes(), Walker: connectivity.NewWalker(p.H, nil)}
}

// Rank returns the rank of the community that is sought next.
func (r *Ranker) Rank() int { return len(r.Communities) + 1 }

// Full reports whether the list has as many communities as were asked for.
func (r *Ranker) Full() bool { return r.Rank()-r.Exempted > r.Top }

// OnlyOne reports whether the constraints allow no second community, since it would
// have to share the required nodes with the first.
func (r *Ranker) OnlyOne() bool { return len(r.Problem.Required) > 0 && r.Problem.MaxOverlap == 0 }

// Exhausted reports whether there is no point in seeking a further community.
func (r *Ranker) Exhausted(ctx context.Context) bool {
	if r.OnlyOne() {
		return true
	}
	r.CutShort = r.CutShort || ctx.Err() != nil
	return ctx.Err() != nil
}

// Take lists a community at the given index. An error is a fault in the solver.
func (r *Ranker) Take(c Community, at int) error {
	if err := r.admit(&c); err != nil {
		return err
	}
	if r.Communities = slices.Insert(r.Communities, at, c); c.Exempt {
		r.Exempted++
	}
	if r.Progress != nil {
		r.Progress(len(r.Communities) - r.Exempted)
	}
	return nil
}

// CutToTop moves the communities after the last rank to Beyond.
func (r *Ranker) CutToTop(top int) {
	for i, c := range r.Communities {
		if top == 0 {
			r.Communities, r.Beyond, r.More = r.Communities[:i:i], slices.Concat(r.Communities[i:], r.Beyond), true
			return
		} else if !c.Exempt {
			top--
		}
	}
}

// TakeBeyond is like Take for a community that comes after the last rank.
func (r *Ranker) TakeBeyond(c Community) error {
	err := r.admit(&c)
	r.Beyond, r.More = append(r.Beyond, c), true
	return err
}

// admit checks a community against every constraint, keeps later ones clear of it, and
// asks whether it is exempt.
func (r *Ranker) admit(c *Community) error {
	distinct := len(slices.Compact(slices.Sorted(slices.Values(c.Members)))) == len(c.Members)
	if !distinct || !r.Problem.Allows(c.Members) || !r.Problem.Linked(r.Walker, c.Members) {
		return fmt.Errorf("internal error: %s returned %d nodes that break the constraints; please report this", c.Algorithm, len(c.Members))
	}
	r.Problem.Take(c.Members)
	c.Exempt = r.Exempt != nil && r.Exempt(c.Members)
	return nil
}
