package tournament

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAgainstAPlainSlice(t *testing.T) {
	for seed, n := range []int{1, 2, 7, 8, 9, 63, 64, 65, 511, 512, 700} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		keys := make([]float64, n)
		for i := range keys {
			keys[i] = float64(random.IntN(20))
		}
		tree := New(n, func(into []float64) { copy(into, keys) })
		for step := range 3000 {
			i, j, amount := random.IntN(n), random.IntN(n), float64(random.IntN(4))
			switch random.IntN(4 + min(step/500, 1)) { // ranges join in later
			case 0:
				keys[i] = amount
				tree.Set(i, amount)
			case 1:
				i = slices.Index(keys, slices.Min(keys))
				keys[i] = Absent
				tree.Set(i, Absent)
			case 2:
				keys[i] -= amount
				tree.Lower(i, amount)
			case 3:
				keys[i] -= amount
				keys[j] -= amount
				tree.LowerEach([]uint32{uint32(i), uint32(j)}, amount)
			default:
				first, end := min(i, j), max(i, j)+1
				for p := first; p < end; p++ {
					keys[p] -= amount
				}
				tree.LowerRange(first, end, amount)
			}
			least := slices.Min(keys)
			if got, ok := tree.Min(); ok != (least < Absent) || ok && got != slices.Index(keys, least) || tree.Key(j) != keys[j] {
				t.Fatalf("n = %d, step %d: Min is %d, %v and key %d is %v in %v", n, step, got, ok, j, tree.Key(j), keys)
			}
		}
	}
}

func TestEmpty(t *testing.T) {
	for _, n := range []int{0, 100} {
		if _, ok := New(n, nil).Min(); ok {
			t.Errorf("a new queue of %d positions has a minimum", n)
		}
	}
}
