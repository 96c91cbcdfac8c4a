package search

import (
	"context"
	"math"
	"slices"

	"densejob/core/internal/chance"
	"densejob/core/internal/instance"
	"densejob/core/internal/model"
)

const (
	// climbUnits is the work for one climb. Only sets of many thousands use it up.
	climbUnits = 1 << 30
	// lookahead is how many members a climb adds at a loss to see whether they pay
	// together, as the members of a hyperedge or the other side of a block do.
	lookahead = 4
	// leastClimb is the gain in surprise below which a move is rounding error.
	leastClimb = 1e-9
	// mostReconnections bounds how often a climb starts again from a part of its set.
	mostReconnections = 8
)

// A Peak is where a climb ended.
type Peak struct {
	Members  []model.Node // ascending
	Surprise float64
	Feasible bool
}

// Climb moves from a set of any size to a connected one that no single move makes
// more surprising. The instance must be of the score's Links under the pairs reward,
// so that a set's value is the weight inside it. It clears the instance's bases.
func Climb(ctx context.Context, in *instance.Instance, score *chance.Score, start []model.Node) Peak {
	c := newClimber(ctx, in, score, start, climbUnits)
	best := c.peak()
	for range mostReconnections {
		for c.settle(); c.leap(); {
			c.settle()
		}
		if !c.keepBestComponent() {
			break
		}
	}
	if end := c.peak(); !best.Feasible || end.Feasible && end.Surprise > best.Surprise {
		return end
	}
	return best
}

type climber struct {
	*Searcher
	score    *chance.Score
	strength []float64
}

func newClimber(ctx context.Context, in *instance.Instance, score *chance.Score, start []model.Node, units int64) *climber {
	clear(in.Base)
	c := &climber{Searcher: NewSearcher(ctx, in, units), score: score, strength: make([]float64, in.Nodes())}
	for i, v := range in.Origin {
		c.strength[i] = score.Strength[v]
	}
	c.Become(in.Local(start))
	return c
}

func (c *climber) peak() Peak {
	inside, feasible := c.Evaluator.Evaluate(c.Set.Members, &c.Meter)
	c.Set.Value = inside // sheds the rounding error of the moves
	return Peak{c.in.Global(c.Set.Members), c.surprise(), feasible}
}

func (c *climber) tally() chance.Tally {
	t := chance.Tally{Inside: c.Set.Value, Size: len(c.Set.Members)}
	for _, v := range c.Set.Members {
		t.Volume += c.strength[v]
	}
	return t
}

func (c *climber) surprise() float64 { return c.score.Surprise(c.tally()) }

// settle first repairs the size and the quotas, and then makes the best removal,
// addition or swap while there is one that gains.
func (c *climber) settle() {
	set, anything := c.Set, math.Inf(-1)
	for moved := true; moved && !c.Meter.Overdrawn(); {
		floor := c.surprise() + leastClimb
		switch {
		case set.Room() < 0:
			moved = c.shed(anything, set.Has) >= 0
		case set.HasQuotas() && slices.ContainsFunc(set.Members, set.Surplus) && c.bar(c.shed(anything, set.Surplus)):
		case !set.SizeFits():
			moved = c.add(anything) >= 0
		default:
			moved = len(set.Members) > c.in.LeastSize && c.shed(floor, set.Has) >= 0 ||
				set.Room() > 0 && c.add(floor) >= 0 || c.swap(floor)
		}
	}
}

// bar keeps a node that broke a quota from coming back. It reports whether there is one.
func (c *climber) bar(v int32) bool {
	if v >= 0 {
		c.makeTabu(v, forever)
	}
	return v >= 0
}

// bestMove returns the node whose joining (+1) or leaving (−1) gives the most
// surprise above the floor, and that surprise, or else -1 and the floor. In a large
// set it rates only the shortlist, so the node may give slightly less than the most.
func (c *climber) bestMove(nodes []int32, change int, floor float64, may func(int32) bool) (int32, float64) {
	t := c.tally()
	if c.Meter.Spend(4 * (len(nodes) + t.Size)); t.Size >= manyMembers {
		nodes = c.shortlist(t, nodes, change, may)
	}
	if v, surprise := c.rateEachMove(t, nodes, change, may); surprise > floor {
		return v, surprise
	}
	return -1, floor
}

// rateEachMove returns the best move and its surprise, or -1 and -Inf if no node may move.
func (c *climber) rateEachMove(t chance.Tally, nodes []int32, change int, may func(int32) bool) (int32, float64) {
	// Surprise rises with the weight inside and falls with the volume, so a move
	// that is worse on both counts than one already rated needs no logarithms.
	var top chance.Tally
	best, topSurprise := int32(-1), math.Inf(-1)
	for _, v := range nodes {
		next := c.after(t, v, change)
		if best >= 0 && next.Inside <= top.Inside && next.Volume >= top.Volume || !may(v) {
			continue
		}
		c.Meter.Spend(40)
		if surprise := c.score.Surprise(next); surprise > topSurprise {
			best, top, topSurprise = v, next, surprise
		}
	}
	return best, topSurprise
}

// after returns the tally once v has joined (+1) or left (−1).
func (c *climber) after(t chance.Tally, v int32, change int) chance.Tally {
	sign := float64(change)
	return chance.Tally{Inside: t.Inside + float64(sign*c.Set.Gain[v]), Volume: t.Volume + float64(sign*c.strength[v]), Size: t.Size + change}
}

// A node with less than one part in smallPart of a set's volume changes it so little that surprise
// is nearly linear in the node's weights. In a set of manyMembers most nodes are that small.
const smallPart, manyMembers = 16, 64

// shortlist returns the nodes that are not small, and the small one that the slopes of
// surprise favour. That saves the logarithms for all the others.
func (c *climber) shortlist(t chance.Tally, nodes []int32, change int, may func(int32) bool) (list []int32) {
	here, step := c.score.Surprise(t), float64(change)
	perInside := c.score.Surprise(chance.Tally{Inside: t.Inside + step, Volume: t.Volume, Size: t.Size}) - here
	perVolume := c.score.Surprise(chance.Tally{Inside: t.Inside, Volume: t.Volume + step, Size: t.Size}) - here
	c.Meter.Spend(3 * 40)
	best, steepest := int32(-1), math.Inf(-1)
	for _, v := range nodes {
		if smallPart*c.strength[v] >= t.Volume {
			list = append(list, v)
		} else if rise := float64(perInside*c.Set.Gain[v]) + float64(perVolume*c.strength[v]); rise > steepest && may(v) {
			best, steepest = v, rise
		}
	}
	if best >= 0 {
		list = append(list, best)
	}
	return list
}

// add makes the best addition above the floor, and returns it or -1.
func (c *climber) add(floor float64) int32 {
	v, _ := c.bestMove(c.Set.Frontier, +1, floor, func(v int32) bool { return !c.isTabu(v) && c.Set.Admits(v) })
	if v >= 0 {
		c.Set.Add(v)
	}
	return v
}

// shed makes the best removal above the floor, and returns it or -1. It may split
// the set, which lets a loose part go, unless that would cut off a required node.
func (c *climber) shed(floor float64, among func(int32) bool) int32 {
	var cuts []int32
	for !c.Meter.Overdrawn() {
		v, _ := c.bestMove(c.Set.Members, -1, floor, func(v int32) bool { return !c.Set.Requires(v) && among(v) && !slices.Contains(cuts, v) })
		if v < 0 {
			break
		}
		if c.Set.Remove(v); len(c.in.Required) == 0 || c.connected(c.Set.Members) {
			return v
		}
		c.Set.Add(v)
		cuts = append(cuts, v)
	}
	return -1
}

// swap exchanges a member of a set that is as large or as small as it may be.
func (c *climber) swap(floor float64) bool {
	if c.Set.Room() > 0 && len(c.Set.Members) > c.in.LeastSize {
		return false
	}
	added := c.add(math.Inf(-1))
	if added < 0 {
		return false
	}
	if c.shed(floor, c.Set.Has) >= 0 {
		return true
	}
	c.Set.Remove(added)
	return false
}

// leap adds a few nodes, keeps as many of them as gain most, and reports whether
// that is any.
func (c *climber) leap() bool {
	set, size := c.Set, len(c.Set.Members)
	kept, floor := size, c.surprise()+leastClimb
	for len(set.Members) < size+lookahead && set.Room() > 0 && !c.Meter.Overdrawn() && c.add(math.Inf(-1)) >= 0 {
		if surprise := c.surprise(); surprise > floor && set.Satisfied() {
			kept, floor = len(set.Members), surprise
		}
	}
	for len(set.Members) > kept {
		set.Remove(set.Members[len(set.Members)-1])
	}
	return kept > size
}

// keepBestComponent reports whether the set was in pieces.
func (c *climber) keepBestComponent() bool {
	components := c.Components()
	if len(components) < 2 {
		return false
	}
	best, bestSurprise := components[len(components)-1], math.Inf(-1)
	for _, part := range components {
		t := chance.Tally{Inside: part.worth / 2, Size: len(part.Members)}
		for _, v := range part.Members {
			t.Volume += c.strength[v]
		}
		if surprise := c.score.Surprise(t); surprise > bestSurprise && len(c.in.Required) == 0 {
			best, bestSurprise = part, surprise
		}
	}
	c.Become(best.Members)
	return true
}
