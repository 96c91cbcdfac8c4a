package fraud

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAveragePrecisionOfRanksAndTies(t *testing.T) {
	require.InDelta(t, (1+2.0/3)/2, precisionOf([]tie{{1, 1}, {1, 0}, {1, 1}, {5, 0}}), 1e-12)
	require.InDelta(t, 0.25, precisionOf([]tie{{8, 2}}), 1e-12)
}
