package recovery

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"densejob/core"
)

func TestEachKindIsScoredInItsOwnWay(t *testing.T) {
	found := []core.Community{{Members: []node{1, 2, 3, 9}}, {Members: []node{5, 6}, Significant: true}}
	for kind, want := range map[string]float64{"groups": (0.75 + 1 + 0) / 3, "block": 1, "accounts": 3.0 / 300, "noise": 0} {
		c := testCase{kind: kind, top: 3, truth: [][]node{{4, 3, 2, 1}, {5, 6}}}
		assert.InDelta(t, want, c.score(found), 1e-12, kind)
		assert.Equal(t, []float64{1}, c.confirmations(found))
	}
}
