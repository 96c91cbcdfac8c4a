package main_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"densejob/finding"
	"densejob/internal/testkit/neotest"
)

const byRegion = relationships + "--partition-by region --k 5 --top 2 --effort fast "

// regions creates the partitions a to f, a heavy relationship between two of
// them, and a partition z that has no relationship inside.
func regions(t *testing.T, server *neotest.Server) map[string]dataset {
	t.Helper()
	inside := map[string]dataset{}
	all := dataset{{[]string{"a0", "b0"}, 1000}, {[]string{"a0", "z0"}, 1000}}
	for i, region := range strings.Fields("a b c d e f") {
		inside[region] = randomData(uint64(i), keys(region, 14), 40, 2)
		all = append(all, inside[region]...)
	}
	all.asRelationships(t, server)
	return inside
}

func published(t *testing.T, server *neotest.Server) []string {
	t.Helper()
	return lines(t, server, `MATCH (n:DenseMember)-[m:IN_DENSE_COMMUNITY]->(c:DenseCommunity)
		RETURN c.partition, c.rank, c.id, c.value, c.upperBound, n.key, m.contribution`)
}

// runShards runs the shards at the same time, and returns their exit codes in ascending order.
func runShards(t *testing.T, server *neotest.Server, count int, flags string) []int {
	t.Helper()
	codes := make([]int, count)
	var shards sync.WaitGroup
	for i := range codes {
		shards.Go(func() {
			o := densejob(t, server.Env(), runWith(byRegion+flags, fmt.Sprintf("--shard=%d/%d", i, count))...)
			codes[i] = o.code
			t.Log(o.stderr)
		})
	}
	shards.Wait()
	slices.Sort(codes)
	return codes
}

func TestShardsTogetherPublishWhatOneProcessWould(t *testing.T) {
	server := neotest.Shared(t)
	inside := regions(t, server)
	run := densejob(t, server.Env(), runWith(byRegion)...).found(t)
	for region, d := range inside {
		want := densejob(t, nil, runWith("--k 5 --top 2 --effort fast --hyperedge-name none --input", d.file(t))...).found(t).Communities
		got := slices.DeleteFunc(slices.Clone(run.Communities), func(c finding.Finding) bool { return *c.Partition != region })
		require.Len(t, got, 2)
		for i := range got {
			got[i].Partition, got[i].ID = nil, want[i].ID
		}
		require.Equal(t, want, got)
	}
	want := published(t, server)
	require.Len(t, want, len(inside)*2*5)

	for _, count := range []int{3, 8} { // with 8, some shards have nothing to do
		server = neotest.Shared(t)
		regions(t, server)
		require.Equal(t, make([]int, count), runShards(t, server, count, ""))
		require.Equal(t, want, published(t, server))
		require.Len(t, lines(t, server, "MATCH (:DenseCommunity {rank: 1})-[:FOUND_BY]->(r) RETURN r.runId"), len(inside))
	}
}

func TestAVanishedPartitionLosesItsResult(t *testing.T) {
	server := neotest.Shared(t)
	regions(t, server)
	densejob(t, server.Env(), runWith(byRegion)...).result(t)
	want := slices.DeleteFunc(published(t, server), func(line string) bool { return strings.ContainsAny(line[:1], "cde") })

	server.Exec(t, "MATCH (n:Item {region: 'c'}) DETACH DELETE n")
	server.Exec(t, "MATCH (n:Item {region: 'd'}) REMOVE n.region")
	server.Exec(t, "MATCH (:Item {region: 'e'})-[r:LINK]->() DELETE r")
	before := everything(t, server)
	densejob(t, server.Env(), runWith(byRegion+"--dry-run")...).result(t)
	require.Equal(t, before, everything(t, server))

	require.Equal(t, []int{0, 0}, runShards(t, server, 2, ""))
	require.Equal(t, want, published(t, server))
	require.Equal(t, []string{"a", "b", "f"}, lines(t, server, "MATCH (n:DenseMember) RETURN DISTINCT left(n.key, 1)"))
	require.Equal(t, []string{"a", "b", "f"}, lines(t, server, "MATCH (c:DenseCommunity) RETURN DISTINCT c.partition"))

	// When all of them vanish at once, a broken import is likelier than the truth.
	server.Exec(t, "MATCH (a)-[r:LINK]->(b) WHERE a.region = b.region DELETE r")
	require.Equal(t, []int{3, 3}, runShards(t, server, 2, ""))
	require.Equal(t, want, published(t, server))
	require.Equal(t, []int{0, 0}, runShards(t, server, 2, "--allow-empty"))
	require.Empty(t, lines(t, server, "MATCH (n:DenseMember|DenseCommunity) RETURN n"))
}

func TestBadDataInOnePartitionSparesTheOthers(t *testing.T) {
	server := neotest.Shared(t)
	regions(t, server)
	first := densejob(t, server.Env(), runWith(byRegion)...).result(t)
	want := published(t, server)

	server.Exec(t, "MATCH (:Item {region: 'c'})-[r:LINK]->() SET r.w = -1")
	densejob(t, server.Env(), runWith(byRegion)...).requireFailure(t, 3, `partitions failed and keep their last result; partition "c"`)
	require.Equal(t, want, published(t, server))
	require.Equal(t, []string{"c"}, lines(t, server, "MATCH (c:DenseCommunity {runId: '"+first.RunID+"'}) RETURN DISTINCT c.partition"))
}
