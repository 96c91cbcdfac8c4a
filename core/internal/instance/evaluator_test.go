package instance_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"densejob/connectivity"
	"densejob/core/internal/instance"
	"densejob/core/internal/instance/instancetest"
	"densejob/core/internal/work"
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
