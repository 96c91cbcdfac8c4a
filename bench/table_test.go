package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestAMissIsReportedAsOne(t *testing.T) {
	const s = time.Second
	require.Equal(t, "| work | 2.00 s | peer | 9.00 s | 4.50× as fast | at least 5× | **missed** |",
		faster("work", 2*s, "peer", 9*s, 5).String())
	require.True(t, faster("", 2*s, "", 10*s, 5).met)
	require.True(t, within("", 6*s, "", 2*s, 3).met)
	require.False(t, within("", 7*s, "", 2*s, 3).met)
	require.True(t, fits("", 100, "", 100).met)
	require.False(t, fits("", 101, "", 100).met)
	require.True(t, near("", 75, 100).met)
	require.False(t, near("", 74, 100).met)
	require.False(t, near("", 126, 100).met)
}
