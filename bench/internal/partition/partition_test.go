package partition

import (
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/hypergraph"
)

func TestBCubed(t *testing.T) {
	truth := map[hypergraph.Node]string{0: "a", 1: "a", 2: "b", 3: "b"}
	require.InDelta(t, 1, bCubed([]int32{5, 5, 7, 7, 7}, truth), 1e-12)
	require.InDelta(t, 2./3, bCubed([]int32{0, 0, 0, 0}, truth), 1e-12, "the precision is a half, and the recall is whole")
}
