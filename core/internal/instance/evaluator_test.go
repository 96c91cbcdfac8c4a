package instance_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"densejob/connectivity"
	"densejob/core/internal/instance"
	"densejob/core/internal/instance/instancetest"
	"densejob/core/internal/model"
	"densejob/core/internal/work"
	"densejob/internal/testkit/synth"
)

func TestAnInstanceValuesEverySetAsTheIndexDoes(t *testing.T) {
	for seed := range uint64(300) {
		p, in := instancetest.Random(t, rand.New(rand.NewPCG(seed, 0)), 8)
		evaluator := instance.NewEvaluator(in)
		instancetest.Subsets(in, func(set []int32) {
			value, feasible := evaluator.Evaluate(set, &work.Meter{})
			want, linked := p.Recount(in.Global(set)), p.Linked(connectivity.NewWalker(p.H, nil), in.Global(set))
			if math.Abs(value-want.Value) > 1e-9 || feasible != (linked && (len(set) == p.K || !p.ExactSize)) {
				t.Fatalf("seed %d: %v is rated %v, %v; want %+v", seed, set, value, feasible, want)
			}
		})
	}
}

// BenchmarkLinked times the evaluator, which values a set and tests its linking in
// one pass, and the walk of the index that would otherwise come on top of valuing.
// The set is the 50 nodes of highest degree, in an instance of 2000.
func BenchmarkLinked(b *testing.B) {
	for name, spec := range map[string]synth.Spec{"graph": synth.Graph(1e6), "hypergraph": synth.Hypergraph(1e6)} {
		h, err := spec.Index()
		if err != nil {
			b.Fatal(err)
		}
		p := &model.Problem{H: h, Constraints: model.Constraints{K: 50}}
		nodes := p.AvailableNodes()
		slices.SortStableFunc(nodes, func(u, v model.Node) int { return len(h.Incident(v)) - len(h.Incident(u)) })
		in := instance.NewExtractor(p).Extract(p, nodes[:2000])
		b.Run(name+"/evaluate", func(b *testing.B) {
			evaluator, set := instance.NewEvaluator(in), in.Local(nodes[:p.K])
			for b.Loop() {
				evaluator.Evaluate(set, &work.Meter{})
			}
		})
		b.Run(name+"/walk", func(b *testing.B) {
			walker := connectivity.NewWalker(h, nil)
			for b.Loop() {
				p.Linked(walker, nodes[:p.K])
			}
		})
	}
}
