package job

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/config"
)

func TestShardsShareOutEveryPartitionOnceAndEvenly(t *testing.T) {
	var all []string
	for i := range 4000 {
		all = append(all, fmt.Sprint("tenant-", i))
	}
	var shared []string
	for index := range 4 {
		mine := share(config.Shard{Index: index, Count: 4}, slices.Concat(all, all))
		require.InDelta(t, 1000, len(mine), 100)
		shared = append(shared, mine...)
	}
	slices.Sort(all)
	slices.Sort(shared)
	require.Equal(t, all, shared)
}

// The digest of "abc" is the first example of FIPS 180-2, and starts with ba7816bf8f01cfea.
func TestAPartitionsShardNeverChanges(t *testing.T) {
	const count = 1009
	require.Equal(t, []string{"abc"}, share(config.Shard{Index: 0xba7816bf8f01cfea % count, Count: count}, []string{"abc"}))
}
