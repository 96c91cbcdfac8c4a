package bigarray

import (
	"runtime"
	"slices"
	"testing"
)

// The advice drops pages, so it must never reach a neighbour of the array.
func TestMakeGivesZerosAndSparesOtherArrays(t *testing.T) {
	var kept [][]byte
	for round, n := range []int{0, 1, hugePage - 1, hugePage, 2*hugePage - 1, 3*hugePage + 5, 2 * hugePage, 5 * hugePage / 2} {
		for i := range 3 {
			s := Make[byte](n)
			if len(s) != n || slices.ContainsFunc(s, func(b byte) bool { return b != 0 }) {
				t.Fatalf("round %d: the array is not %d zeros", round, n)
			}
			for j := range s {
				s[j] = 1
			}
			if i != 1 {
				kept = append(kept, s)
			}
		}
		runtime.GC() // so that the next round reuses memory between kept arrays
	}
	for i, s := range kept {
		if slices.Contains(s, 0) {
			t.Errorf("array %d lost its contents", i)
		}
	}
}
