package elementary

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestElementaryFunctionsAgreeWithPackageMath(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		power := (rng.Float64() - 0.5) * math.Pow(10, rng.Float64()*9-6) * 1.4
		x := math.Exp(power)
		if got, want := Ln(x), math.Log(x); math.Abs(got-want) > 1e-15*math.Abs(want) {
			t.Fatalf("ln(%v) = %v, want %v", x, got, want)
		}
		if got := Exp(power); math.Abs(got-x) > 1e-12*x {
			t.Fatalf("exp(%v) = %v, want %v", power, got, x)
		}
	}
	if got := Ln(0x1p-1060); math.Abs(got+1060*math.Ln2) > 1e-12 {
		t.Errorf("ln of a subnormal number = %v", got)
	}
}
