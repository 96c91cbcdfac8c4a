package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestEveryRatioIsOursOverTheirs(t *testing.T) {
	require.Equal(t, "| work | 2.00 s | peer | 8.00 s | 0.25 |", timeRow("work", 2*time.Second, "peer", 8*time.Second).String())
	require.Equal(t, "| work | 3 MiB | peer | 2 MiB | 1.50 |", memoryRow("work", 3<<20, "peer", 2<<20).String())
}
