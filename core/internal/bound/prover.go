package bound

import (
	"context"
	"slices"
	"sync/atomic"

	"densejob/core/internal/instance"
	"densejob/core/internal/work"
	"densejob/internal/parallel"
)

// Prover bounds the feasible sets of one instance.
type Prover struct {
	in     *instance.Instance
	root   *relaxation
	capped bool
	// balanced is the root with the balanced split, whether or not that is the best.
	balanced *relaxation
	// through bounds the sets that hold each node. It is nil until ChargeConnectors sets it.
	through []float64
	loads   []float64 // by the instance's numbers
	table   *Table
}

const (
	// rootSteps is the most steps that either way of splitting takes at the root.
	// Both converge slowly, so later steps cost the same and gain little.
	rootSteps = 160
	// gapLeft is the part of the gap that a stepwise proof aims to leave each time.
	// A proof's cost grows steeply as its target falls, so the steps are short.
	gapLeft = 0.7
	// A gap below 1/smallGap of the first bound is not worth steps, and is closed at once.
	smallGap = 1024
)

// NewProver looks for a good split in two ways, and keeps the better: balancing
// is all but exact where the caps do not bind, and subgradient descent heeds
// them. The descent stops once it reaches the cutoff of the given value.
func NewProver(ctx context.Context, in *instance.Instance, value float64, units int64, workers int) *Prover {
	balanced := relax(in, pairRoom(in), value)
	descended := *balanced
	descended.shares = slices.Clone(balanced.shares)
	splits, cutoff := [2]*relaxation{balanced, &descended}, in.Precision.Cutoff(value)
	var sums [2]float64
	var loads [2][]float64
	parallel.Each(workers, 2, func(i int) {
		meter := work.NewMeter(ctx, units/2)
		s := splitter{meter: &meter}
		if s.index(splits[i]); i == 0 {
			s.balance(splits[i], rootSteps)
		} else {
			s.descendFully(splits[i], cutoff)
		}
		sums[i], loads[i] = s.evaluate(splits[i], false), s.loads
	})

	best := 0
	if sums[1] < sums[0] {
		best = 1
	}
	p := &Prover{in: in, root: splits[best], capped: best == 1, balanced: balanced, loads: make([]float64, in.Nodes())}
	for v, node := range p.root.nodes {
		p.loads[node] = loads[best][v]
	}
	if len(in.Required) > 0 {
		p.loads[in.Required[0]] = p.root.fixed
	}
	p.table = NewTable(in.Components(), p.loads, in.Required, in.K)
	return p
}

// descendFully leaves the best split that a descent passes through.
func (s *splitter) descendFully(r *relaxation, cutoff float64) {
	best, shares := s.evaluate(r, true), slices.Clone(r.shares)
	for step := 0; step < rootSteps && best > cutoff && !s.meter.Empty(); step++ {
		s.descend(r, step)
		if sum := s.evaluate(r, true); sum < best {
			best = sum
			copy(shares, r.shares)
		}
	}
	r.shares = shares
}

func (p *Prover) query() Query { return Query{K: p.in.K, LeastSize: p.in.LeastSize} }

// Loads returns the load of each node.
func (p *Prover) Loads() []float64 { return p.loads }

// Bound returns the bound that the split gives, with any charge for connectors.
func (p *Prover) Bound() float64 {
	return p.in.Precision.Bound(min(p.table.Sum(p.query()), p.connectedSum()))
}

// Survivors returns the nodes that a set worth more than the value may hold.
func (p *Prover) Survivors(value float64) []int32 {
	cutoff := p.in.Precision.Cutoff(value)
	nodes := p.reachable(slices.Collect(p.table.Survivors(p.query(), cutoff)), cutoff)
	return slices.DeleteFunc(nodes, func(v int32) bool { return p.through != nil && p.through[v] <= cutoff })
}

// attempt is one task's try at a proof.
type attempt struct {
	in        *instance.Instance
	budget    work.Meter
	evaluator *instance.Evaluator
	best      instance.Answer
	cutoff    float64 // the engines look for sets above it
}

// offer keeps a set if it is feasible and the best so far.
func (a *attempt) offer(set []int32) {
	value, feasible := a.evaluator.Evaluate(set, &a.budget)
	if feasible && (instance.Answer{Value: value}).Beats(a.best) {
		a.best = instance.Answer{Members: a.in.Global(set), Value: value}
		a.cutoff = max(a.cutoff, a.in.Precision.Cutoff(value))
	}
}

// lower runs an engine, whose refute shows that no set lies above the cutoff.
// Each run aims to leave the given part of the gap, and the first that runs out
// of work ends the attempt. Leaving nothing is the direct proof.
func (a *attempt) lower(refute func() bool, bound, part float64) float64 {
	precision, small := a.in.Precision, bound/smallGap
	for !precision.Meets(a.best.Value, bound) {
		target := a.best.Value
		if gap := bound - target; gap > small {
			target += float64(gap * part)
		}
		if precision.Integral {
			target = max(a.best.Value, min(precision.Bound(target), bound-1))
		}
		if a.cutoff = precision.Cutoff(target); !refute() {
			break
		}
		bound = min(bound, precision.Bound(a.cutoff))
	}
	return bound
}

// An engine returns the refute function of one way to prove a bound.
type engine func(*attempt) (refute func() bool)

// engines returns branch and bound, after any engine that is made for such an instance.
func (p *Prover) engines(bound float64) []engine {
	general := func(a *attempt) func() bool { return newBrancher(a, p.root, p.capped).refute }
	if chainsApply(p.in) {
		return []engine{func(a *attempt) func() bool { return newChains(a, p.loads, bound).refute }, general}
	}
	if root := newHubRoot(p.root); root != nil {
		h := newHubs(&attempt{in: p.in}, root)
		if p.root.fixed+h.bound(root.terms, p.root.slots) < p.table.Sum(p.query()) {
			return []engine{func(a *attempt) func() bool { return newHubs(a, root).refute }, general}
		}
	}
	return []engine{general}
}

// Prove tries to lower a bound, and may find a better answer on the way. A
// direct proof gives nothing unless it ends, so other tasks lower the bound in
// steps.
func (p *Prover) Prove(ctx context.Context, best instance.Answer, bound float64, units int64, workers int) (instance.Answer, float64) {
	engines := p.engines(bound)
	tasks := 2 * len(engines)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var confirmed atomic.Bool
	answers, bounds := make([]instance.Answer, tasks), make([]float64, tasks)
	parallel.Each(workers, tasks, func(i int) {
		a := &attempt{in: p.in, budget: work.NewMeter(ctx, units/int64(tasks)), evaluator: instance.NewEvaluator(p.in), best: best}
		bounds[i] = a.lower(engines[i%len(engines)](a), bound, float64(i/len(engines))*gapLeft)
		answers[i] = a.best
		// Only a proof of the given answer may stop the other tasks. After any
		// other, the result would depend on which task ended first.
		if !a.best.Beats(best) && p.in.Precision.Meets(best.Value, bounds[i]) {
			confirmed.Store(true)
			cancel()
		}
	})
	if confirmed.Load() {
		return best, p.in.Precision.Bound(p.in.Precision.Cutoff(best.Value))
	}
	for _, answer := range answers {
		if answer.Beats(best) {
			best = answer
		}
	}
	return best, slices.Min(bounds)
}
