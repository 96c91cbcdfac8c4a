package model

import (
	"math"
	"testing"
)

func TestPowAgreesWithTheLibrary(t *testing.T) {
	for _, x := range []float64{1e-5, 0.1, 0.5, 2.0 / 3, 0.99999} {
		for _, p := range []float64{1, 1.1, 1.5, 2, math.Pi, 40.25, 1e300} {
			if got, want := pow(x, p), math.Pow(x, p); math.Abs(got-want) > 1e-13*want {
				t.Errorf("pow(%v, %v) = %v, want %v", x, p, got, want)
			}
		}
	}
}

func TestACutoffProvesItsValueAndNothingBelow(t *testing.T) {
	for _, p := range []Precision{{2e-12, true}, {2e-12, false}, {4e-8, true}, {4e-8, false}} {
		for _, value := range []float64{0, 1, 45, 1e6, 1e12, 1e17} {
			bound := p.Bound(p.Cutoff(value))
			if bound < value || !p.Meets(value, bound) || value > 0 && p.Meets(value*(1-1e-6), bound) {
				t.Errorf("%+v: the cutoff of %v gives the bound %v", p, value, bound)
			}
		}
	}
}

// Every guarantee and every bound rests on this.
func TestEveryRegisteredRewardIsConvexAndMonotone(t *testing.T) {
	for _, name := range RewardNames() {
		for _, exponent := range []float64{1, 1.5, 2, 7} {
			r := NewReward(name, exponent)
			for size := 2; size <= 40; size++ {
				for j, last := 1, 0.0; j <= size; j++ {
					if r.Step(j, size) < last-1e-12 {
						t.Fatalf("%s, exponent %v: member %d of %d adds %v, less than %v", name, exponent, j, size, r.Step(j, size), last)
					}
					last = r.Step(j, size)
				}
			}
		}
	}
}
